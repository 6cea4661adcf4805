package crosswalk

import (
	"encoding/xml"
	"fmt"
	"strings"

	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// Standard is an XML format, whose document has one record for each rubbing.
type Standard struct {
	// root is the name of the document element, and attributes are written into its tag as they are.
	root, attributes string
	record           node
	// prepare, if it is not nil, gives the view the shape that this standard wants.
	prepare func(rubbing metadata.Record) metadata.Record
}

// Header returns what comes before the records of a document.
func (s Standard) Header() string {
	return xml.Header + startTag(s.root, s.attributes) + "\n"
}

// Footer returns what comes after the records of a document.
func (s Standard) Footer() string {
	return "</" + s.root + ">\n"
}

// Record returns the XML for the view of a rubbing, and the names of the required elements that it lacks.
func (s Standard) Record(rubbing metadata.Record) (record []byte, lacking []string) {
	out, lacking := s.write(rubbing)
	return out.Bytes(), lacking
}

// Spellings lists the texts that the record of a rubbing spells in pinyin, each once.
func (s Standard) Spellings(rubbing metadata.Record) []Spelling {
	out, _ := s.write(rubbing)
	return out.spellings
}

func (s Standard) write(rubbing metadata.Record) (out *output, lacking []string) {
	if s.prepare != nil {
		rubbing = s.prepare(rubbing)
	}
	out = &output{rubbing: rubbing}
	return out, s.record.write(out, rubbing, recordDepth)
}

// recordDepth is the depth of a record in its document.
const recordDepth = 1

// node says how an XML element is made from a view.
type node struct {
	name string
	// attributes are written into the element's tag as they are.
	attributes string
	// from is read within the group of the node's parent.
	from     view.Paths
	children []node

	// prefix stands before each text of a leaf.
	prefix string
	// fallback, if it is not nil, is the text of a leaf that has none.
	fallback *string
	// textsAt and typeAt are set for a leaf whose paths lead to entries. They lead on to each one's text and type.
	textsAt, typeAt view.Paths
	// condition, if it is not nil, must lead to a text for a group to be written.
	condition view.Paths

	isRequired, joinsTexts, hasPinyin bool
}

// leaf is an element that is written once for each text at some paths.
func leaf(name, from string) node {
	return node{name: name, from: view.Parse(from)}
}

// each is an element that is written once for each group at some paths, unless it would be empty.
// The paths of its children are read within that group.
func each(name, from string, children ...node) node {
	return node{name: name, from: view.Parse(from), children: children}
}

// wrap is an element that is written once around its children, unless it would be empty.
func wrap(name string, children ...node) node {
	return each(name, ".", children...)
}

// typedLeaf is a leaf for each entry of a group, whose attribute "type" says of what sort the entry is.
func typedLeaf(name, entries, textsAt, typeAt string) node {
	return node{name: name, from: view.Parse(entries), textsAt: view.Parse(textsAt), typeAt: view.Parse(typeAt)}
}

// labelled has a leaf say what its texts are, where the standard gathers many things in one element.
func (n node) labelled(label string) node {
	n.prefix = label + "："
	return n
}

// or has a leaf write a text, which may be empty, if it has no other.
func (n node) or(text string) node {
	n.fallback = &text
	return n
}

// onlyWith passes over each group that has no text at some paths.
func (n node) onlyWith(paths string) node {
	n.condition = view.Parse(paths)
	return n
}

// required has a record say that it lacks the element, if there is nothing to write.
func (n node) required() node {
	n.isRequired = true
	return n
}

// joined has a leaf write all of its texts in one element.
func (n node) joined() node {
	n.joinsTexts = true
	return n
}

// withPinyin has a leaf spell its Chinese texts in an attribute.
func (n node) withPinyin() node {
	n.hasPinyin = true
	return n
}

func (n node) withAttributes(attributes ...string) node {
	n.attributes = strings.Join(attributes, " ")
	return n
}

// write writes the node's elements for one group, and returns the names of the required ones that are missing.
func (n node) write(out *output, scope metadata.Record, depth int) (lacking []string) {
	start := out.Len()
	if n.children == nil {
		n.writeTexts(out, scope, depth)
	} else {
		for _, group := range n.from.Groups(scope) {
			if n.condition == nil || n.condition.Text(group) != "" {
				lacking = append(lacking, n.writeGroup(out, group, depth)...)
			}
		}
	}

	wroteNothing := out.Len() == start
	if n.isRequired && wroteNothing && len(lacking) == 0 {
		return []string{n.name}
	}
	return lacking
}

// writeTexts writes the elements of a leaf.
func (n node) writeTexts(out *output, scope metadata.Record, depth int) {
	if n.textsAt != nil {
		for _, entry := range n.from.Groups(scope) {
			n.writeText(out, n.textsAt.Text(entry), attribute("type", n.typeAt.Text(entry)), depth)
		}
		return
	}

	texts := n.from.Texts(scope)
	if n.joinsTexts && len(texts) > 1 {
		texts = []string{strings.Join(texts, textSeparator)}
	}
	if len(texts) == 0 && n.fallback != nil {
		texts = []string{*n.fallback}
	}
	for _, text := range texts {
		n.writeText(out, text, "", depth)
	}
}

func (n node) writeText(out *output, text, typeAttribute string, depth int) {
	var spelling string
	if n.hasPinyin {
		spelling = attribute("pinyin", out.spell(text))
	}
	tag := startTag(n.name, n.attributes, typeAttribute, spelling)
	fmt.Fprintf(out, "%s%s%s</%s>\n", indent(depth), tag, escape(n.prefix+text), n.name)
}

// attribute returns "" if the value is empty.
func attribute(name, value string) string {
	if value == "" {
		return ""
	}
	return name + `="` + escape(value) + `"`
}

// writeGroup writes one element around the node's children.
// It returns the names of the required ones that are missing.
func (n node) writeGroup(out *output, group metadata.Record, depth int) (lacking []string) {
	start := out.Len()
	fmt.Fprintf(out, "%s%s\n", indent(depth), startTag(n.name, n.attributes))

	contentStart := out.Len()
	for _, child := range n.children {
		for _, name := range child.write(out, group, depth+1) {
			if depth > recordDepth {
				name = n.name + "/" + name
			}
			lacking = append(lacking, name)
		}
	}
	if out.Len() == contentStart {
		// The element would be empty, so its start tag is taken back.
		out.Truncate(start)
		return lacking
	}

	if depth == recordDepth {
		for _, name := range lacking {
			fmt.Fprintf(out, "%s<lacks element=\"%s\"/>\n", indent(depth+1), name)
		}
	}
	fmt.Fprintf(out, "%s</%s>\n", indent(depth), n.name)
	return lacking
}

// startTag returns the tag that opens an element. It passes over attributes that are empty.
func startTag(name string, attributes ...string) string {
	tag := "<" + name
	for _, attribute := range attributes {
		if attribute != "" {
			tag += " " + attribute
		}
	}
	return tag + ">"
}

func indent(depth int) string {
	return strings.Repeat("  ", depth)
}

func escape(text string) string {
	// Escaping cannot fail, because it writes to memory.
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}
