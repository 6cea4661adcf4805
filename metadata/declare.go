package metadata

import "strings"

// The vocabulary in which the kind_*.go files declare the schema.

// label reads "Traditional|Simplified|English".
func label(names string) Label {
	parts := strings.Split(names, "|")
	return Label{Hant: parts[0], Hans: parts[1], En: parts[2]}
}

func element(t Type, key, names string) *Element {
	return &Element{Key: key, Label: label(names), Type: t}
}

func text(key, names string) *Element     { return element(Text, key, names) }
func longText(key, names string) *Element { return element(LongText, key, names) }
func integer(key, names string) *Element  { return element(Integer, key, names) }
func number(key, names string) *Element   { return element(Number, key, names) }

func coded(key, names, list string) *Element {
	e := element(Coded, key, names)
	e.Codes = list
	return e
}

func link(key, names, target string) *Element {
	e := element(Link, key, names)
	e.Target = target
	return e
}

func group(key, names string, children ...*Element) *Element {
	e := element(Group, key, names)
	e.Children = children
	return e
}

func (e *Element) required() *Element           { e.Required = true; return e }
func (e *Element) repeatable() *Element         { e.Repeatable = true; return e }
func (e *Element) readOnly() *Element           { e.ReadOnly = true; return e }
func (e *Element) restricted() *Element         { e.Restricted = true; return e }
func (e *Element) or(value string) *Element     { e.Default = value; return e }
func (e *Element) inTable(name string) *Element { e.table = name; return e.repeatable() }
func (e *Element) readAs(expr string) *Element  { e.expr = expr; return e.readOnly() }
func (e *Element) computed() *Element           { e.derived = true; return e.readOnly() }
func (e *Element) fromMaster() *Element         { e.ofMaster = true; return e }

func (e *Element) refinedBy(refine func(*session, string, Record) error) *Element {
	e.refine = refine
	return e
}

// columns gives a column to each element that has no other place.
func columns(elements ...*Element) []*Element {
	for _, e := range elements {
		e.column = e.table == "" && e.expr == "" && !e.derived
	}
	return elements
}

// envelope is what every record has.
func envelope() []*Element {
	return columns(
		text("id", "識別碼|识别码|Id").readOnly(),
		integer("version", "版次|版次|Version").readOnly(),
		text("created_at", "建檔時間|建档时间|Created").readOnly(),
		text("updated_at", "更新時間|更新时间|Updated").readOnly(),
	)
}

func access() *Element {
	return coded("access", "使用限制|使用限制|Access", "access").or(accessRestricted)
}
