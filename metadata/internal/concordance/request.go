package concordance

import (
	"maps"
	"slices"
	"strings"

	"tapian/internal/carved"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/syntax"
	"tapian/metadata/internal/vocabulary"
)

// The facets. All but the form are named like their code lists.
const (
	dynastyFacet    = "dynasty"
	scriptFacet     = "script"
	collectionFacet = "collection"
	formFacet       = "form"
)

var codedFacets = []string{dynastyFacet, scriptFacet, collectionFacet}

// mostCharacters is how many characters one query looks up.
const mostCharacters = 16

// request is a checked query.
type request struct {
	words *vocabulary.Snapshot
	// isForAll is set for a query without a text.
	isForAll   bool
	characters []string
	isExact    bool
	hints      []syntax.Hint
	// codes has the key that was chosen for a facet, and form the character.
	codes         map[string]string
	form          string
	offset, limit int
}

func newRequest(words *vocabulary.Snapshot, query listing.Query) (*request, error) {
	query, err := listing.CheckQuery(query)
	if err != nil {
		return nil, err
	}
	r := &request{words: words, isForAll: query.Text == "", codes: map[string]string{}, offset: query.Offset, limit: query.Limit}
	if query.Sort != "" {
		return nil, fault.Errorf(fault.Invalid, "sort", "The concordance is always in order of date.")
	}
	for _, key := range slices.Sorted(maps.Keys(query.Filters)) {
		switch {
		case key == formFacet:
			r.form = query.Filters[key]
		case slices.Contains(codedFacets, key):
			r.codes[key] = words.FiledUnder(key, query.Filters[key])
		default:
			return nil, fault.Errorf(fault.Invalid, key, "There is no filter of this name.")
		}
	}
	if !r.isForAll {
		r.readText(query.Text)
	}
	return r, nil
}

// quotationMarks are those that keyboards put round a word.
const quotationMarks = `"＂“”`

func (r *request) readText(text string) {
	r.isExact = strings.ContainsAny(text, quotationMarks)
	for _, character := range carved.Split(text) {
		// A description in brackets is stored without its spaces.
		form := strings.ReplaceAll(character.Text, " ", "")
		if !character.IsLost() && !slices.Contains(r.characters, form) {
			r.characters = append(r.characters, form)
		}
	}

	if len(r.characters) == 0 {
		message := fault.Errorf(fault.Invalid, "q", "Type a character, such as 之. Punctuation and □ cannot be looked up.")
		r.hints = []syntax.Hint{{Code: "no_character", Words: text, Message: message}}
	}
	if len(r.characters) > mostCharacters {
		message := fault.Errorf(fault.Invalid, "q", "Only the first %d characters were looked up.", mostCharacters)
		r.hints = []syntax.Hint{{Code: "too_many_characters", Words: strings.Join(r.characters[mostCharacters:], ""), Message: message}}
		r.characters = r.characters[:mostCharacters]
	}
}

// normalForms lists the characters and their variants, as normalize gives them.
func (r *request) normalForms() []string {
	var forms []string
	for _, character := range r.characters {
		normal := []rune(normalize(character))
		if len(normal) != 1 {
			forms = append(forms, string(normal))
			continue
		}
		for _, variant := range r.words.Folder.Forms(normal[0]) {
			forms = append(forms, string(variant))
		}
	}
	return forms
}

// normalize takes a variation selector off a character, and gives a compatibility ideograph its usual code point.
func normalize(character string) string { return string(hanzi.Normalize(nil, character, nil)) }
