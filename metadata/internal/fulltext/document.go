package fulltext

// Weight says how a text is matched, and how much a match in it counts.
type Weight int

// The weights, best first. The last three count alike.
const (
	// Title is for titles and numbers. They, and names, are also found by pinyin.
	Title Weight = iota
	// Name is for names, places and subjects.
	Name
	// Body is for descriptions.
	Body
	// Aside is found only by a term that names its element, or that looks like an id.
	Aside
	// Reading is for transcriptions, in which punctuation and the editors' marks are passed over.
	Reading

	weights
)

// weightSet has a bit for each weight.
type weightSet uint8

const everyWeight weightSet = 1<<weights - 1

// Text is one searchable value. A Restricted one exists only for searchers who cover the document's collection.
type Text struct {
	// Field is the text's own path, which a snippet names. Element is the same without the numbers of entries.
	Field, Element string
	Value          string
	Weight         Weight
	Restricted     bool
	// WholeNumbers keeps 12 from finding 120, as for a year or a shelf mark.
	WholeNumbers bool
	// IsAlias marks another name for a value, which the record does not show. A term in quotes does not find it,
	// nor does one character find a longer one. It must be Shared.
	IsAlias bool
	// Shared marks a text that many documents have, such as a code's label. The index keeps it once, and for good.
	Shared bool
	// Collection, if it is set, must be covered by the searcher, whatever the document's own is. The text must be Shared.
	Collection string
}

// IsFor reports whether a text of a document in some collection exists for a searcher.
func (t Text) IsFor(covers func(collection string) bool, collection string) bool {
	return (!t.Restricted || covers(collection)) && (t.Collection == "" || covers(t.Collection))
}

// weight takes an unknown weight for Body.
func (t Text) weight() Weight {
	if t.Weight < 0 || t.Weight >= weights {
		return Body
	}
	return t.Weight
}

func (t Text) field() field { return field{t.Element, t.weight(), t.WholeNumbers, t.IsAlias} }

// Facet is a value to count and filter by, compared exactly. Whoever sees a document sees all its facets.
type Facet struct{ Name, Value string }

// Orders is the number of ways in which documents can be sorted, besides by rank and by Number.
const Orders = 3

// Document is what the index knows of a record. Years are its first and last year, if it has any.
type Document struct {
	Number     int
	Collection string
	Public     bool
	Texts      []Text
	Facets     []Facet
	Years      *[2]int
	// SortKeys are compared as bytes. A document whose key is empty comes last in both directions.
	SortKeys [Orders]string
}
