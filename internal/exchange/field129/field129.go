// Package field129 encodes and decodes subfield $a of CMARC field 129, the seven characters that describe a rubbing.
package field129

import (
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

// Length is the number of characters in the field.
const Length = 7

// blankCode is the key of the code that is written as a blank. It means 陰文 in the layout.
const blankCode = "blank"

// position is one part of the field.
type position struct {
	// key is the element of a rubbing's cmarc group that holds the part's code.
	key string
	// fallback is written if the code is neither given nor inferred. Its length is that of the part.
	fallback string
	// rules infer the code from the rubbing's description. The first rule that applies wins.
	rules []rule
}

// positions lists the parts of the field, in order.
var positions = []position{
	{key: element.Form, fallback: "a", rules: formRules},
	{key: element.Method, fallback: "a", rules: methodRules},
	{key: element.Type, fallback: "uu", rules: typeRules},
	{key: element.Script, fallback: "u", rules: scriptRules},
	{key: element.Layout, fallback: "u", rules: layoutRules},
	{key: element.Ink, fallback: "u", rules: inkRules},
}

// Lineage returns the key of a code in a list, followed by the keys of its ancestors.
type Lineage func(list, key string) []string

// Encode returns the field for a rubbing and its original, which may be nil.
// What the rubbing's cmarc group does not give is inferred from its description.
func Encode(rubbing, original metadata.Record, lineage Lineage) string {
	given := rubbing.Group(element.CMARC)
	words := describingWords(rubbing, original, lineage)

	var field strings.Builder
	for _, p := range positions {
		code := given.Text(p.key)
		if code == "" {
			code = p.infer(words[p.key])
		}
		field.WriteString(p.format(code))
	}
	return field.String()
}

// describingWords returns the words from which each position's code is inferred, by the position's key.
func describingWords(rubbing, original metadata.Record, lineage Lineage) map[string][]string {
	scriptList := metadata.Rubbings.Element(element.Inscriptions + "." + element.Script).Codes
	var scripts, layouts []string
	for _, inscription := range rubbing.Groups(element.Inscriptions) {
		scripts = append(scripts, lineage(scriptList, inscription.Text(element.Script))...)
		layouts = append(layouts, inscription.Texts(element.Direction)...)
		layouts = append(layouts, inscription.Texts(element.Making)...)
	}

	return map[string][]string{
		element.Form:   rubbing.Texts(element.Mounting),
		element.Method: rubbing.Texts(element.Edition),
		element.Type:   typeWords(rubbing, original, lineage),
		element.Script: scripts,
		element.Layout: layouts,
		element.Ink:    inkWords(rubbing),
	}
}

// inkWords returns the words of the ink's rules that the description has. The Han cataloguing rules leave
// the ink empty where it is black, so that is what it is unless the technique or the edition names a colour.
func inkWords(rubbing metadata.Record) []string {
	description := rubbing.Text(element.Ink)
	if description == "" {
		description = rubbing.Text(element.Technique) + " " + rubbing.Text(element.Edition) + " 墨拓"
	}

	var words []string
	for _, r := range inkRules {
		for _, word := range r.words {
			if strings.Contains(description, word) {
				words = append(words, word)
			}
		}
	}
	return words
}

// typeWords returns the words that say what sort of object was rubbed, with the broader terms of each.
func typeWords(rubbing, original metadata.Record, lineage Lineage) []string {
	typeList := metadata.Rubbings.Element(element.Types).Codes
	materialList := metadata.Originals.Element(element.Material).Codes

	words := rubbing.Texts(element.Collection)
	for _, key := range rubbing.Texts(element.Types) {
		words = append(words, lineage(typeList, key)...)
	}
	return append(words, lineage(materialList, original.Text(element.Material))...)
}

// infer returns the code of the first rule that has one of some words, or the fallback.
func (p position) infer(words []string) string {
	for _, r := range p.rules {
		for _, word := range r.words {
			if slices.Contains(words, word) {
				return r.code
			}
		}
	}
	return p.fallback
}

// format returns the characters that stand for a code at this position.
func (p position) format(code string) string {
	code = strings.Replace(code, blankCode, " ", 1)
	width := len(p.fallback)
	switch {
	case len(code) == width:
		return code
	case len(code) == 1 && width == 2:
		// One letter is a group of types, so the type within the group is unknown.
		return code + "u"
	default:
		// Staff added this code, and the field has no room for it.
		return p.fallback
	}
}

// Decode returns the codes in a field by the keys of the cmarc group. It reports false if the field's length is wrong.
func Decode(field string) (map[string]string, bool) {
	if len(field) != Length {
		return nil, false
	}

	codes := map[string]string{}
	for _, p := range positions {
		width := len(p.fallback)
		if code := p.parse(field[:width]); code != "" {
			codes[p.key] = code
		}
		field = field[width:]
	}
	return codes, true
}

// parse returns the code that some characters stand for at this position, or "".
// Cataloguers write # for a blank, and | where they did not try to code a position.
func (p position) parse(characters string) string {
	if p.key == element.Layout && (characters == " " || characters == "#") {
		return blankCode
	}
	return strings.Trim(characters, " #|")
}
