package schema

import "strings"

// This file has the words in which the kind_*.go files declare the schema.

// ParseLabel reads "Traditional|Simplified|English".
func ParseLabel(names string) Label {
	parts := strings.Split(names, "|")
	return Label{Hant: parts[0], Hans: parts[1], En: parts[2]}
}

func newElement(t Type, key, names string) *Element {
	return &Element{Key: key, Label: ParseLabel(names), Type: t}
}

func text(key, names string) *Element     { return newElement(Text, key, names) }
func longText(key, names string) *Element { return newElement(LongText, key, names) }
func integer(key, names string) *Element  { return newElement(Integer, key, names) }
func number(key, names string) *Element   { return newElement(Number, key, names) }

func degrees(key, names string, most float64) *Element {
	e := newElement(Number, key, names)
	e.details.Degrees = most
	return e
}

func quarterTurns(key, names string) *Element {
	e := integer(key, names)
	e.details.QuarterTurns = true
	return e
}

func coded(key, names, list string) *Element {
	e := newElement(Coded, key, names)
	e.Codes = list
	return e
}

func link(key, names string, targets ...string) *Element {
	e := newElement(Link, key, names)
	e.Targets = targets
	return e
}

func group(key, names string, children ...*Element) *Element {
	e := newElement(Group, key, names)
	e.Children = children
	return e
}

// person is a name that is searched, and linked to the name authority.
func person(key, names string) *Element { return text(key, names).searched(AsName).linked("name") }

// required refuses a record or entry in which the element is empty.
func (e *Element) required() *Element {
	e.Required = true
	return e
}

// repeatable lets the element hold a list of values. The entries of a group get ids.
func (e *Element) repeatable() *Element {
	e.Repeatable = true
	if e.Type == Group && !e.details.Computed {
		e.Children = append(e.Children, text("id", "識別碼|识别码|Id").readOnly())
	}
	return e
}

// readOnly leaves the element to the system.
func (e *Element) readOnly() *Element {
	e.ReadOnly = true
	return e
}

// restricted keeps the element from the public.
func (e *Element) restricted() *Element {
	e.Restricted = true
	return e
}

// orFreeText lets a coded element hold other text too.
func (e *Element) orFreeText() *Element {
	e.Free = true
	return e
}

// under picks a code among the children of a neighbouring element's code.
func (e *Element) under(key string) *Element {
	e.Under = key
	return e
}

// specialist offers a group only in the collections that name it.
func (e *Element) specialist() *Element {
	e.Specialist = true
	return e
}

// preset gives the element its code list's default.
func (e *Element) preset() *Element {
	e.details.ListDefault = true
	return e
}

// presetInForms offers the code list's default in a form only.
func (e *Element) presetInForms() *Element {
	e.details.FormDefault = true
	return e
}

// topLevel takes only the codes at the top of the list.
func (e *Element) topLevel() *Element {
	e.details.TopLevel = true
	return e
}

// or gives the element a value whenever it is empty.
func (e *Element) or(value string) *Element {
	e.details.Fallback = value
	return e
}

// orSetting fills the element of a new record from a setting.
func (e *Element) orSetting(key string) *Element {
	e.details.Setting = key
	return e
}

// inTable keeps a repeatable group in a table of its own.
func (e *Element) inTable(name string) *Element {
	e.details.Table = name
	return e.repeatable()
}

// inherited reads the element from the record's rubbing or seal.
func (e *Element) inherited() *Element {
	e.details.Inherited = true
	return e.readOnly()
}

// computed fills the element in when the record is read. It must come before repeatable.
func (e *Element) computed() *Element {
	e.details.Computed = true
	return e.readOnly()
}

// fromMaster keeps the element from passing to a re-scan.
func (e *Element) fromMaster() *Element {
	e.details.OfMaster = true
	return e
}

// filePath marks a text as a file's name with its folders.
func (e *Element) filePath() *Element {
	e.details.FilePath = true
	return e
}

// faceted counts the element towards a facet.
func (e *Element) faceted(name string) *Element {
	e.details.Facet = name
	return e
}

// linked links the element's text to an outside service.
func (e *Element) linked(service string) *Element {
	e.details.Service = service
	return e
}

// listed lets one text give several values.
func (e *Element) listed(listing Listing) *Element {
	e.details.Listed = listing
	return e
}

// typedIn keeps the words that were typed for a code in a neighbouring element.
func (e *Element) typedIn(key string) *Element {
	e.details.TypedIn = key
	return e
}

// refinedAs gives a group the rules of what it stands for.
func (e *Element) refinedAs(refinement Refinement) *Element {
	e.details.Refinement = refinement
	return e
}

// columns gives a column to each element that has no other place.
func columns(elements ...*Element) []*Element {
	for _, e := range elements {
		e.details.InColumn = e.details.Table == "" && !e.details.Inherited && !e.details.Computed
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
	return coded("access", "使用限制|使用限制|Access", "access").or("restricted")
}

func collection() *Element {
	return coded("collection", "資料庫類別|数据库类别|Collection", "collection")
}

func remarks() *Element { return longText("remarks", "備註|备注|Remarks") }

// cautions names what staff should look at in a record.
func cautions() *Element {
	return text("cautions", "注意事項|注意事项|Cautions").repeatable().computed().restricted()
}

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
	e.details.Backlinks = true
	return e
}
