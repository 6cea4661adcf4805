package exchange

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"
	"unicode"

	"tapian/metadata"
)

// node maps a view to an XML element. A leaf is written once for each text at its paths. A node
// with children is written once for each group at its paths, or once if it has none, unless it is empty.
type node struct {
	name, from, attributes string
	children               []node
	// mandatory nodes are reported if they are missing, single leaves join their texts, and spelt ones carry pinyin.
	mandatory, single, spelt bool
}

func leaf(name, from string) node             { return node{name: name, from: from} }
func wrap(name string, children ...node) node { return node{name: name, children: children} }
func each(name, from string, children ...node) node {
	return node{name: name, from: from, children: children}
}

func (n node) required() node              { n.mandatory = true; return n }
func (n node) once() node                  { n.single = true; return n }
func (n node) withPinyin() node            { n.spelt = true; return n }
func (n node) with(attributes string) node { n.attributes = " " + attributes; return n }

// standard is an XML format: a document element around one record for each rubbing.
type standard struct {
	document, attributes string
	record               node
}

func (s standard) write(x *export) error {
	fmt.Fprintf(x.out, "%s<%s%s>\n", xml.Header, s.document, s.attributes)
	err := x.eachView(func(view metadata.Record) error {
		var record bytes.Buffer
		lacking := s.record.render(&record, view, 1)
		if x.Lacking != nil && lacking != nil {
			x.Lacking(texts(view, "accession_no")[0], lacking)
		}
		_, err := x.out.Write(record.Bytes())
		return err
	})
	fmt.Fprintf(x.out, "</%s>\n", s.document)
	return err
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

// render returns the names of the mandatory elements that are missing. A record lists them at its end.
func (n node) render(out *bytes.Buffer, scope any, depth int) (lacking []string) {
	indent, start := strings.Repeat("  ", depth), out.Len()
	if n.children == nil {
		values := texts(scope, n.from)
		if n.single && len(values) > 1 {
			values = []string{strings.Join(values, "; ")}
		}
		for _, text := range values {
			attributes := n.attributes
			if n.spelt && strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Han, r) }) {
				attributes += ` pinyin="` + escape(spell(text)) + `"`
			}
			fmt.Fprintf(out, "%s<%s%s>%s</%[2]s>\n", indent, n.name, attributes, escape(text))
		}
	} else {
		for _, entry := range pick(scope, cmp.Or(n.from, ".")) {
			lacking = append(lacking, n.renderGroup(out, entry, depth)...)
		}
	}
	if n.mandatory && out.Len() == start && lacking == nil {
		lacking = []string{n.name}
	}
	return lacking
}

func (n node) renderGroup(out *bytes.Buffer, entry any, depth int) (lacking []string) {
	indent, before := strings.Repeat("  ", depth), out.Len()
	fmt.Fprintf(out, "%s<%s%s>\n", indent, n.name, n.attributes)
	opened := out.Len()
	for _, child := range n.children {
		for _, name := range child.render(out, entry, depth+1) {
			if depth > 1 {
				name = n.name + "/" + name
			}
			lacking = append(lacking, name)
		}
	}
	if out.Len() == opened {
		out.Truncate(before)
		return lacking
	}
	for i := 0; depth == 1 && i < len(lacking); i++ {
		fmt.Fprintf(out, "%s  <lacks element=\"%s\"/>\n", indent, lacking[i])
	}
	fmt.Fprintf(out, "%s</%s>\n", indent, n.name)
	return lacking
}
