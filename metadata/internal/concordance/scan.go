package concordance

import (
	"cmp"
	"slices"
	"strings"
	"unique"

	"tapian/metadata/internal/media"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/search"
)

// A scan answers one request from the index, which must not change meanwhile.
type scan struct {
	*contents
	asked    *request
	withheld map[int32]bool
	// isAsked says of each form whether the text asks for it, and isChosen whether the filter leaves it too.
	isAsked, isChosen []bool
	// mayFind is set if any form that is asked for has a box.
	mayFind bool

	tallies    map[unique.Handle[traits]]*tally
	formCounts []int
}

// tally is for the texts that have the same traits.
type tally struct {
	// codes has, by facet, the codes that they are filed under and the ancestors of those.
	codes map[string][]string
	// passes says that the filters leave them.
	passes bool
	count  int
}

func newScan(index *contents, asked *request, withheld map[int32]bool) *scan {
	count := len(index.forms.texts)
	s := &scan{
		contents: index, asked: asked, withheld: withheld,
		isAsked: make([]bool, count), isChosen: make([]bool, count), formCounts: make([]int, count),
		tallies: map[unique.Handle[traits]]*tally{},
	}
	for _, id := range index.forms.askedBy(asked) {
		s.isAsked[id] = true
		s.mayFind = s.mayFind || index.forms.boxes[id] > 0
		s.isChosen[id] = asked.form == "" || asked.form == index.forms.texts[id]
	}
	return s
}

func (f *forms) askedBy(asked *request) []formID {
	var ids []formID
	switch {
	case asked.isForAll:
		for _, some := range f.byNormal {
			ids = append(ids, some...)
		}
	case asked.isExact:
		for _, character := range asked.characters {
			if id, isKnown := f.byText[character]; isKnown {
				ids = append(ids, id)
			}
		}
	default:
		for _, normal := range asked.normalForms() {
			ids = append(ids, f.byNormal[normal]...)
		}
	}
	return ids
}

// page counts all occurrences, and gives some of them with what the index knows.
func (s *scan) page(offset, limit int) (total int, items []Occurrence) {
	if !s.mayFind {
		return 0, nil
	}
	for _, stone := range s.stones {
		count := 0
		for _, t := range stone.texts {
			count += s.count(t)
		}
		from, to := max(offset-total, 0), min(offset+limit-total, count)
		if from < to {
			items = append(items, s.occurrencesOn(stone, from, to)...)
		}
		total += count
	}
	return total, items
}

// count adds a text's occurrences to the tallies, and returns how many it has.
func (s *scan) count(t *text) int {
	if !s.admits(t) {
		return 0
	}
	count := 0
	for position, id := range t.forms {
		if !s.isAsked[id] || !t.hasBox(position) {
			continue
		}
		s.formCounts[id]++
		if s.isChosen[id] {
			count++
		}
	}
	if count > 0 {
		s.tallyOf(t).count += count
	}
	return count
}

func (s *scan) admits(t *text) bool {
	return !s.isWithheld(t) && (len(s.asked.codes) == 0 || s.tallyOf(t).passes)
}

func (s *scan) isWithheld(t *text) bool { return len(s.withheld) > 0 && s.withheld[t.rubbing.number] }

func (s *scan) tallyOf(t *text) *tally {
	if known := s.tallies[t.traits]; known != nil {
		return known
	}
	own := t.traits.Value()
	filed := &tally{passes: true, codes: map[string][]string{
		dynastyFacet:    s.withAncestors(dynastyFacet, strings.Split(own.dynasties, "\n")...),
		scriptFacet:     s.withAncestors(scriptFacet, own.script),
		collectionFacet: s.withAncestors(collectionFacet, own.collection),
	}}
	for facet, key := range s.asked.codes {
		filed.passes = filed.passes && slices.Contains(filed.codes[facet], key)
	}
	s.tallies[t.traits] = filed
	return filed
}

func (s *scan) withAncestors(list string, keys ...string) []string {
	var all []string
	for _, key := range keys {
		for _, code := range s.asked.words.Lineage(list, key) {
			if !slices.Contains(all, code.Key) {
				all = append(all, code.Key)
			}
		}
	}
	return all
}

// spot is a character of a text, and the place on the stone that it stands for.
type spot struct {
	text     *text
	position int
	place    int32
}

// occurrencesOn gives some of a stone's occurrences. They are in the order of their places, and then of the impressions.
func (s *scan) occurrencesOn(stone *stone, from, to int) []Occurrence {
	places := stone.placesBy(&s.forms, s.asked.words.Folder)
	var hits []spot
	for i, t := range stone.texts {
		if !s.admits(t) {
			continue
		}
		for position, id := range t.forms {
			if s.isChosen[id] && t.hasBox(position) {
				hits = append(hits, spot{text: t, position: position, place: places.of(i, position)})
			}
		}
	}
	slices.SortStableFunc(hits, func(a, b spot) int { return cmp.Compare(a.place, b.place) })
	hits = hits[from:to]

	impressions := s.impressionsAt(stone, places, hits)
	items := make([]Occurrence, len(hits))
	for i, hit := range hits {
		items[i] = s.occurrenceAt(hit.text, hit.position)
		if all := impressions[hit.place]; len(all) > 1 {
			items[i].Impressions = all
		}
	}
	return items
}

// impressionsAt has all boxes at the places of some hits, by place. Of the filters, only the collection holds for them.
func (s *scan) impressionsAt(stone *stone, places *places, hits []spot) map[int32][]Occurrence {
	if len(stone.rubbings) == 1 {
		return nil
	}
	impressions := map[int32][]Occurrence{}
	for _, hit := range hits {
		impressions[hit.place] = nil
	}
	collection := s.asked.codes[collectionFacet]
	for i, t := range stone.texts {
		if s.isWithheld(t) || collection != "" && !slices.Contains(s.tallyOf(t).codes[collectionFacet], collection) {
			continue
		}
		for position := range t.forms {
			place := places.of(i, position)
			if others, isWanted := impressions[place]; isWanted && t.hasBox(position) {
				impressions[place] = append(others, s.occurrenceAt(t, position))
			}
		}
	}
	return impressions
}

// contextLength is how many characters are given on either side.
const contextLength = 4

// occurrenceAt lacks what show adds. Its picture only says which one the box was read for.
func (s *scan) occurrenceAt(t *text, position int) Occurrence {
	b, date := t.boxes[position], t.rubbing.date
	p := t.pictures[b.picture]
	image := schema.IDOf(schema.Images, int(p.image))
	dynasty, _, _ := strings.Cut(t.traits.Value().dynasties, "\n")
	return Occurrence{
		Character:     s.forms.texts[t.forms[position]],
		Before:        s.forms.join(t.forms[max(position-contextLength, 0):position]),
		After:         s.forms.join(t.forms[position+1 : min(position+1+contextLength, len(t.forms))]),
		Rubbing:       schema.IDOf(schema.Rubbings, int(t.rubbing.number)),
		Collection:    t.traits.Value().collection,
		Script:        t.traits.Value().script,
		Original:      t.rubbing.original,
		Date:          date.typed,
		Dynasty:       dynasty,
		YearFrom:      date.yearFrom,
		YearTo:        date.yearTo,
		Transcription: t.id,
		Position:      position,
		Image:         image,
		Page:          int(p.page),
		X:             int(b.x),
		Y:             int(b.y),
		Width:         int(b.width),
		Height:        int(b.height),
		Picture:       media.Picture{Image: image, Page: int(p.page), Rotation: int(p.rotation), Width: int(p.width), Height: int(p.height)},
	}
}

// mostForms bounds the forms that are listed, which for a query without a text are all characters.
const mostForms = 200

// facets gives what page has counted.
func (s *scan) facets() map[string][]search.FacetValue {
	facets := map[string][]search.FacetValue{}
	for _, facet := range codedFacets {
		counts := map[string]int{}
		for _, filed := range s.tallies {
			for _, key := range filed.codes[facet] {
				counts[key] += filed.count
			}
		}
		facets[facet] = s.commonest(facet, counts, len(counts))
	}

	counts := map[string]int{}
	for id, count := range s.formCounts {
		if count > 0 {
			counts[s.forms.texts[id]] = count
		}
	}
	facets[formFacet] = s.commonest("", counts, mostForms)
	return facets
}

// commonest labels up to so many of the counted keys of a code list. A key that is no code is its own label.
func (s *scan) commonest(list string, counts map[string]int, most int) []search.FacetValue {
	var keys []string
	for key, count := range counts {
		if count > 0 {
			keys = append(keys, key)
		}
	}
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })

	values := []search.FacetValue{}
	for _, key := range keys[:min(len(keys), most)] {
		code := s.asked.words.Code(list, key)
		values = append(values, search.FacetValue{Value: key, Label: code.Label, Parent: code.Parent, Count: counts[key]})
	}
	return values
}
