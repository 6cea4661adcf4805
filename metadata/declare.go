package metadata

import (
	"strings"

	"tapian/metadata/internal/search"
)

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

func degrees(key, names string, most float64) *Element {
	e := element(Number, key, names)
	e.degrees = most
	return e
}

func coded(key, names, list string) *Element {
	e := element(Coded, key, names)
	e.Codes = list
	return e
}

func link(key, names string, targets ...string) *Element {
	e := element(Link, key, names)
	e.Targets = targets
	return e
}

func group(key, names string, children ...*Element) *Element {
	e := element(Group, key, names)
	e.Children = children
	return e
}

// person is a name that is searched, and linked to the name authority.
func person(key, names string) *Element { return text(key, names).searched(search.Name).linked("name") }

func (e *Element) required() *Element             { e.Required = true; return e }
func (e *Element) repeatable() *Element           { e.Repeatable = true; return e }
func (e *Element) readOnly() *Element             { e.ReadOnly = true; return e }
func (e *Element) restricted() *Element           { e.Restricted = true; return e }
func (e *Element) orFreeText() *Element           { e.Free = true; return e }
func (e *Element) under(key string) *Element      { e.Under = key; return e }
func (e *Element) specialist() *Element           { e.Specialist = true; return e }
func (e *Element) or(value string) *Element       { e.fallback = value; return e }
func (e *Element) orSetting(key string) *Element  { e.setting = key; return e }
func (e *Element) inTable(name string) *Element   { e.table = name; return e.repeatable() }
func (e *Element) readAs(expr string) *Element    { e.expr = expr; return e.readOnly() }
func (e *Element) computed() *Element             { e.derived = true; return e.readOnly() }
func (e *Element) fromMaster() *Element           { e.ofMaster = true; return e }
func (e *Element) faceted(name string) *Element   { e.facet = name; return e }
func (e *Element) linked(service string) *Element { e.service = service; return e }

// preset gives an element its code list's default.
func (e *Element) preset() *Element { e.listDefault = true; return e }

func (e *Element) searched(weight search.Weight) *Element { e.weight = &weight; return e }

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

// access, in a group, keeps each entry from the public until it is opened.
func access() *Element {
	return coded("access", "使用限制|使用限制|Access", "access").or(accessRestricted)
}

func collection() *Element {
	return coded("collection", "資料庫類別|数据库类别|Collection", "collection")
}

func remarks() *Element { return longText("remarks", "備註|备注|Remarks") }

// box is a rectangle of an image's pixels.
func box() []*Element {
	return []*Element{
		integer("x", "左|左|Left").required(), integer("y", "上|上|Top").required(),
		integer("width", "寬|宽|Width").required(), integer("height", "高|高|Height").required(),
	}
}

// cited points into a reference.
func cited(key, names string) *Element {
	return group(key, names,
		text("title", "書名／篇名|书名／篇名|Title").linked("book"),
		link("reference", "書目|书目|Reference", "reference"),
		text("volume", "冊別|册别|Volume"),
		text("page", "頁碼／圖版編號|页码／图版编号|Page or plate"),
	)
}

// backlinks lists the records of a kind that link to this one.
func backlinks(key, names, kind string) *Element {
	e := link(key, names, kind).repeatable().computed()
	e.backlinks = true
	return e
}
