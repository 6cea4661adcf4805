// Package schema declares the kinds of record and their elements, and has the Record that holds them.
// It knows nothing of SQL or of who is asking.
//
// The package metadata gives its types public names, so their exported fields and methods are promised
// for good. What only the catalogue needs is therefore a function here, and not a method.
package schema

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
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

	details Details
}

// Details is the part of an element's declaration that only the catalogue reads.
type Details struct {
	// An element is kept in its record's JSON description unless one of the next four fields is set.

	// InColumn keeps it in a column, or a group's children in columns named group_child.
	InColumn bool
	// Table names the table of a repeatable group that has one of its own.
	Table string
	// Inherited elements are read from the rubbing or seal that the record belongs to.
	Inherited bool
	// Computed elements are filled in each time that the record is read.
	Computed bool

	// ListDefault gives an element that is not sent its code list's default. That happens only within
	// an entry that is sent, or where a value is required.
	ListDefault bool
	// FormDefault offers the code list's default in a form, and gives it to nothing that is sent.
	FormDefault bool
	// TopLevel lets a coded element take only the codes at the top of its list.
	TopLevel bool
	// Fallback is the value of an element that is empty.
	Fallback string
	// Setting is the key of the setting that fills the element in a new record.
	Setting string

	// Backlinks marks an element that lists the records which link to this one.
	Backlinks bool
	// Degrees, if set, lets a Number lie between this and its negative.
	Degrees float64
	// QuarterTurns limits an Integer to 0, 90, 180 and 270. It is stored as empty when it is 0.
	QuarterTurns bool
	// Searched says how much a match in the element counts.
	Searched SearchWeight
	// SearchedThroughLinks says how much a match counts for a rubbing that is linked with the element's record.
	SearchedThroughLinks SearchWeight
	// WholeNumbers keeps a search for 12 from finding 120.
	WholeNumbers bool
	// SearchedByOwners keeps others from searching by the element or what is below it, though they may be shown it.
	SearchedByOwners bool
	// Facet is the key of the facet that the element counts towards.
	Facet string
	// Service is the outside service that the element's text links to.
	Service string
	// OfMaster marks what belongs to one file, and does not pass to a re-scan.
	OfMaster bool
	// FilePath marks a Text that is read by ReadPath.
	FilePath bool
	// Listed says that one text may list several of a repeatable element's values, and of what sort they are.
	Listed Listing
	// TypedIn is the key of the element beside a Coded one that keeps the words which were typed for its code.
	TypedIn string
	// Refinement says what validation checks and understands of a group as a whole.
	Refinement Refinement
}

// DetailsOf returns the rest of an element's declaration, which must not be changed.
func DetailsOf(e *Element) *Details { return &e.details }

// SearchWeight says how much a match in an element counts.
type SearchWeight int

// The weights, best first after NotSearched.
const (
	NotSearched SearchWeight = iota
	AsTitle
	AsName
	AsBody
	// AsReading counts like AsBody, and passes over punctuation and editors' marks.
	AsReading
	// AsAside is found only by a search that names the element.
	AsAside
)

// Listing says what a text may list. Any repeatable Coded element may list its codes.
type Listing int

// The listings.
const (
	// NotListed is for prose and titles, which are never divided.
	NotListed Listing = iota
	// Names are names or terms.
	Names
	// Numbers are identifiers, within which a comma may stand.
	Numbers
	// Credits are the entries of a group whose first element is a name, which may be written with its role.
	Credits
)

// Refinement names what a group stands for, where that gives it rules of its own.
type Refinement int

// The refinements.
const (
	Unrefined Refinement = iota
	// Measured groups gain their height and width in centimetres.
	Measured
	// Dated groups gain their years.
	Dated
	// DynastySpan groups must not end before they begin.
	DynastySpan
	// Located groups have both coordinates or neither.
	Located
	// PhotoArchiveCode groups gain their album.
	PhotoArchiveCode
)

// Kind is a kind of record.
type Kind struct {
	Key string
	// Plural names the kind in URLs.
	Plural string
	// Prefix begins each id.
	Prefix   string
	Label    Label
	Elements []*Element
}

// Kinds lists every kind of record.
func Kinds() []*Kind {
	return []*Kind{Rubbings, Images, Originals, Series, References, Seals, Knowledge, Highlights}
}

// KindOf returns the kind that an id belongs to, or nil.
func KindOf(id string) *Kind {
	for _, kind := range Kinds() {
		if IsID(kind, id) {
			return kind
		}
	}
	return nil
}

// KindByKey returns the kind with a key such as "rubbing", which must exist.
func KindByKey(key string) *Kind {
	kinds := Kinds()
	return kinds[slices.IndexFunc(kinds, func(k *Kind) bool { return k.Key == key })]
}

// IDOf gives the id that has a number, such as R0001 for 1.
func IDOf(kind *Kind, number int) string { return fmt.Sprintf("%s%04d", kind.Prefix, number) }

// NumberOf gives the number in an id.
func NumberOf(kind *Kind, id string) int {
	number, _ := strconv.Atoi(strings.TrimPrefix(id, kind.Prefix))
	return number
}

// IsID reports whether a text is written exactly as an id of the kind is.
func IsID(kind *Kind, id string) bool {
	if !strings.HasPrefix(id, kind.Prefix) {
		return false
	}
	number := NumberOf(kind, id)
	return number > 0 && number < 1e9 && IDOf(kind, number) == id
}

// IDsOfKind picks the ids of one kind.
func IDsOfKind(kind *Kind, ids []string) []string {
	var picked []string
	for _, id := range ids {
		if IsID(kind, id) {
			picked = append(picked, id)
		}
	}
	return picked
}

// HasHolder reports whether the records of a kind belong to a rubbing or a seal, and take its collection.
func HasHolder(kind *Kind) bool { return kind == Images || kind == Highlights }

// HasEntryIDs reports whether an element is a repeatable group whose entries are stored, and so have ids.
func HasEntryIDs(e *Element) bool { return e.Type == Group && e.Repeatable && !e.details.Computed }

// Element finds an element by a path such as creators.name or creators.0.name, or returns nil.
func (k *Kind) Element(path string) *Element {
	found := &Element{Children: k.Elements}
	for key := range strings.SplitSeq(path, ".") {
		if found.Repeatable && strings.Trim(key, "0123456789") == "" {
			continue
		}
		found = Find(found.Children, key)
		if found == nil {
			return nil
		}
	}
	return found
}

// Find returns the element with a key, or nil.
func Find(elements []*Element, key string) *Element {
	for _, e := range elements {
		if e.Key == key {
			return e
		}
	}
	return nil
}
