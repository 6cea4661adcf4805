package metadata

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tapian/metadata/internal/search"
)

// Label is one name in each of the three languages.
type Label struct {
	Hant string `json:"zh-Hant"`
	Hans string `json:"zh-Hans"`
	En   string `json:"en"`
}

// In returns the label for "zh-Hant", "zh-Hans" or "en".
func (l Label) In(language string) string {
	switch language {
	case "zh-Hant":
		return l.Hant
	case "zh-Hans":
		return l.Hans
	}
	return l.En
}

// Type is the kind of value that an element holds.
type Type string

// The types, and how a Record holds each.
const (
	Text     Type = "text"      // a string of one line
	LongText Type = "long-text" // a string
	Integer  Type = "integer"   // an int64, not negative
	Number   Type = "number"    // a float64 above zero
	Coded    Type = "code"      // the key of a Code
	Link     Type = "link"      // the id of another record
	Group    Type = "group"     // a Record of the element's children
)

// Element is one field of a record. It is declared once, and validation,
// storage, forms and display all read that declaration.
type Element struct {
	Key   string
	Label Label
	Type  Type
	// Codes names the code list of a Coded element.
	Codes string
	// Free lets a Coded element hold other text too.
	Free bool
	// Under names the element beside this one among whose children its code is picked.
	Under string
	// Targets are the keys of the kinds that a Link may point to.
	Targets []string
	// Specialist parts are offered by the collections that name them.
	Specialist bool
	Required   bool
	// Repeatable elements hold a []any of values.
	Repeatable bool
	// ReadOnly elements are written by the system.
	ReadOnly bool
	// Restricted elements are left out for the public.
	Restricted bool
	Children   []*Element

	// An element is kept in its record's JSON description unless one of these is set.
	column  bool   // in a column; a group's children in columns named group_child
	table   string // a repeatable group in a table of its own
	expr    string // not kept, but read by this SQL expression
	derived bool   // not kept, but filled in by the kind's finish

	// What is not sent takes the code list's default, the fallback or the setting.
	// The first applies only within an entry that is sent, or where a value is required.
	listDefault       bool
	fallback, setting string

	backlinks bool
	degrees   float64 // if set, a Number lies between this and its negative
	weight    *search.Weight
	facet     string
	service   string // that it links outward to
	// ofMaster marks what belongs to one file, and does not pass to a re-scan.
	ofMaster bool
	// refine adds to a valid group what can be understood from it.
	refine func(s *session, path string, entry Record) error
}

// Kind is a kind of record.
type Kind struct {
	Key string
	// Plural names the kind in URLs.
	Plural string
	// Prefix begins each id.
	Prefix   string
	Label    Label
	Elements []*Element

	// join is added to the FROM clause, in which the kind's table is t.
	join string
	// keys gives the columns that exist only for comparing.
	keys func(Record) map[string]any
	// check refuses a record that clashes with others.
	check func(s *session, before, after Record) error
	// saved updates what depends on a record. Before is nil for a new one.
	saved func(s *session, before, after Record) error
	// finish fills in the derived elements of records that were just read.
	finish func(s *session, records []Record) error
}

// Kinds lists every kind of record.
func Kinds() []*Kind {
	return []*Kind{Rubbings, Images, Originals, Series, References, Seals, Knowledge, Highlights}
}

// KindOf returns the kind that an id belongs to, or nil.
func KindOf(id string) *Kind {
	for _, kind := range Kinds() {
		if kind.isID(id) {
			return kind
		}
	}
	return nil
}

func (k *Kind) id(number int) string { return fmt.Sprintf("%s%04d", k.Prefix, number) }

func (k *Kind) number(id string) int {
	number, _ := strconv.Atoi(strings.TrimPrefix(id, k.Prefix))
	return number
}

func (k *Kind) isID(id string) bool {
	return strings.HasPrefix(id, k.Prefix) && k.number(id) > 0 && k.number(id) < 1e9 && k.id(k.number(id)) == id
}

func (k *Kind) table() string {
	if k.Key == "reference" {
		return "bibliography" // SQL reserves the plural
	}
	return k.Plural
}

// from is the kind's FROM clause.
func (k *Kind) from() string { return k.table() + " t " + k.join }

// sqlOf is the SQL for an element that has a column or an expression.
func (k *Kind) sqlOf(key string) string {
	return selectList([]column{{name: key, element: k.Element(key)}})
}

func kindByKey(key string) *Kind {
	kinds := Kinds()
	return kinds[slices.IndexFunc(kinds, func(k *Kind) bool { return k.Key == key })]
}

// Element finds an element by a path such as creators.name or creators.0.name, or returns nil.
func (k *Kind) Element(path string) *Element {
	found := &Element{Children: k.Elements}
	for key := range strings.SplitSeq(path, ".") {
		if found.Repeatable && strings.Trim(key, "0123456789") == "" {
			continue
		}
		if found = findElement(found.Children, key); found == nil {
			return nil
		}
	}
	return found
}

func findElement(elements []*Element, key string) *Element {
	if i := slices.IndexFunc(elements, func(e *Element) bool { return e.Key == key }); i >= 0 {
		return elements[i]
	}
	return nil
}
