package iiif

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"tapian/iiif/internal/describe"
	"tapian/metadata"
)

const searchContext = "http://iiif.io/api/search/2/context.json"

const (
	// maxSearchLength is the limit on q in characters, and is the same as in the catalogue's search.
	maxSearchLength = 500
	// maxSearchWords bounds how often a search reads through each text.
	maxSearchWords = 16
	// maxHighlights bounds the matches that are marked in one transcription and have no boxes.
	maxHighlights = 100
	// quoteContext is the number of characters that are quoted on either side of a match.
	quoteContext = 12
	// searchPageBytes is about the most that a page of results takes, unless one hit alone takes more.
	searchPageBytes = 250_000
	// annotationBytes is about what an annotation takes in JSON, apart from its text and the query.
	annotationBytes = 500
)

// hit is a match on characters that have boxes, or else a transcription of which the query is true.
type hit struct {
	// annotations has one for each column that such a match runs through, or else the one of the transcription.
	annotations []annotation
	// matches are the stretches of the text that are marked, as pairs of byte offsets.
	matches [][2]int
	isBoxed bool
}

// search is Content Search 2.0 within one manifest.
func (r documentRequest) search(id string) (object, error) {
	results, number, err := r.findResults(id, r.searchURL(id))
	if err != nil {
		return nil, err
	}

	document := results.page(number)
	if ignored := ignoredParameters(r.query); len(ignored) > 0 {
		document["ignored"] = ignored
	}
	return document, nil
}

// findResults searches a rubbing for either version of the service. It also returns the number of the page that is asked for.
func (r documentRequest) findResults(id, service string) (searchResults, int, error) {
	rubbing, pictures, err := r.rubbing(id)
	if err != nil {
		return searchResults{}, 0, err
	}
	words, err := searchWords(r.query.Get("q"))
	if err != nil {
		return searchResults{}, 0, err
	}
	number, err := searchPageNumber(r.query.Get("page"))
	if err != nil {
		return searchResults{}, 0, err
	}

	var hits []hit
	if admitsTranscriptions(r.query.Get("motivation")) {
		hits, err = r.findHits(strings.Join(words, " "), rubbing, pictures)
		if err != nil {
			return searchResults{}, 0, err
		}
	}

	query := url.Values{"q": {strings.Join(words, " ")}}.Encode()
	results := searchResults{
		address: service + "?" + query,
		pages:   divideIntoPages(hits, len(query)),
	}
	if number > len(results.pages) {
		return searchResults{}, 0, errNoRoute
	}
	return results, number, nil
}

func (r documentRequest) searchURL(rubbing string) string { return r.base + "/iiif/search/" + rubbing }

// searchWords splits q. A run of spaces counts as one character, as it does in the catalogue's search.
func searchWords(q string) ([]string, error) {
	words := strings.Fields(q)
	length := utf8.RuneCountInString(strings.Join(words, " "))
	if length > maxSearchLength {
		return nil, metadata.Errorf(metadata.Invalid, "q",
			"The text has %d characters; the limit is %d.", length, maxSearchLength)
	}
	// As in the catalogue, OR is not counted as a word.
	count := len(slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == "OR" }))
	if count > maxSearchWords {
		return nil, metadata.Errorf(metadata.Invalid, "q",
			"There are %d entries; the limit is %d.", count, maxSearchWords)
	}
	return words, nil
}

func searchPageNumber(typed string) (int, error) {
	if typed == "" {
		return 1, nil
	}
	number, err := strconv.Atoi(typed)
	if err != nil || number < 1 {
		return 0, metadata.Errorf(metadata.Invalid, "page", "Pages are numbered from 1.")
	}
	return number, nil
}

// admitsTranscriptions reports whether the motivation parameter is empty, or names one that transcriptions have.
func admitsTranscriptions(parameter string) bool {
	wanted := strings.Fields(parameter)
	for _, motivation := range wanted {
		if slices.Contains(motivations, motivation) || motivation == "non-painting" {
			return true
		}
	}
	return len(wanted) == 0
}

// ignoredParameters lists those of the request's parameters that the specification has and this service lacks.
func ignoredParameters(query url.Values) []string {
	var ignored []string
	for _, name := range []string{"date", "user"} {
		if query.Has(name) {
			ignored = append(ignored, name)
		}
	}
	return ignored
}

// findHits picks the annotations in which the catalogue marks something. Without a query, it takes them all.
func (r documentRequest) findHits(query string, rubbing metadata.Record, pictures []metadata.Picture) ([]hit, error) {
	annotations, err := r.annotations(rubbing, pictures)
	if err != nil {
		return nil, err
	}
	if query == "" {
		annotations = r.byLeaf(annotations)
	}
	found, err := r.catalogue.MatchingInscriptions(r.ctx, r.viewer, query, rubbing)
	if err != nil {
		return nil, err
	}
	ranges := map[string][][2]int{}
	for _, match := range found {
		ranges[match.Field] = match.Ranges
	}

	var hits []hit
	for _, a := range annotations {
		var unboxed [][2]int
		for _, match := range ranges[a.field] {
			if pieces := a.boxed.Pieces(match[0], match[1]); len(pieces) > 0 {
				hits = append(hits, hit{annotations: r.piecesOf(a, pieces), matches: [][2]int{match}, isBoxed: true})
			} else if len(unboxed) < maxHighlights {
				unboxed = append(unboxed, match)
			}
		}
		if len(unboxed) > 0 || query == "" {
			hits = append(hits, hit{annotations: []annotation{a}, matches: unboxed})
		}
	}
	return hits, nil
}

// matchesIn gives what is marked in one of a hit's annotations.
func (h hit) matchesIn(a annotation) [][2]int {
	if h.isBoxed {
		return [][2]int{a.span}
	}
	return h.matches
}

// divideIntoPages divides hits by size, since one may be a word and another a book. It always returns a first page.
func divideIntoPages(hits []hit, queryBytes int) [][]hit {
	var pages [][]hit
	var page []hit
	used := 0
	for _, h := range hits {
		size := h.estimatedBytes(queryBytes)
		if len(page) > 0 && used+size > searchPageBytes {
			pages = append(pages, page)
			page = nil
			used = 0
		}
		page = append(page, h)
		used += size
	}
	return append(pages, page)
}

// estimatedBytes is about what a hit adds to a reply. The id of each of its highlights holds the query.
func (h hit) estimatedBytes(queryBytes int) int {
	size := 0
	for _, a := range h.annotations {
		size += annotationBytes + a.span[1] - a.span[0]
		for _, match := range h.matchesIn(a) {
			size += annotationBytes + queryBytes + match[1] - match[0]
		}
	}
	return size
}

// searchResults is all hits of a search, by page.
type searchResults struct {
	// address is that of the search, without a page number.
	address string
	pages   [][]hit
}

// page is the reply for a page, numbered from 1. The only page of a search has nothing about paging.
func (s searchResults) page(number int) object {
	paged := len(s.pages) > 1
	address := s.address
	if paged {
		address = s.pageURL(number)
	}

	items := []object{}
	highlights := []object{}
	for _, h := range s.pages[number-1] {
		for _, a := range h.annotations {
			items = append(items, a.object())
			for _, match := range h.matchesIn(a) {
				id := fmt.Sprintf("%s#match-%d", address, len(highlights)+1)
				highlights = append(highlights, a.highlight(id, match))
			}
		}
	}

	document := object{
		"id":          address,
		"type":        "AnnotationPage",
		"items":       items,
		"annotations": []object{{"type": "AnnotationPage", "items": highlights}},
	}
	if paged {
		s.addPaging(document, number)
	}
	return document
}

func (s searchResults) addPaging(document object, number int) {
	last := len(s.pages)
	document["partOf"] = object{
		"id":    s.address,
		"type":  "AnnotationCollection",
		"total": countAnnotations(s.pages),
		"first": s.pageReference(1),
		"last":  s.pageReference(last),
	}
	document["startIndex"] = countAnnotations(s.pages[:number-1])
	if number > 1 {
		document["prev"] = s.pageReference(number - 1)
	}
	if number < last {
		document["next"] = s.pageReference(number + 1)
	}
}

func (s searchResults) pageURL(number int) string { return s.address + "&page=" + strconv.Itoa(number) }

func (s searchResults) pageReference(number int) object {
	return object{"id": s.pageURL(number), "type": "AnnotationPage"}
}

func countAnnotations(pages [][]hit) int {
	count := 0
	for _, h := range slices.Concat(pages...) {
		count += len(h.annotations)
	}
	return count
}

// highlight is the annotation that marks one match within another's text.
func (a annotation) highlight(id string, match [2]int) object {
	prefix, exact, suffix := a.quote(match)
	selector := object{"type": "TextQuoteSelector", "prefix": prefix, "exact": exact, "suffix": suffix}
	return object{
		"id":         id,
		"type":       "Annotation",
		"motivation": "highlighting",
		"target":     object{"type": "SpecificResource", "source": a.id, "selector": []object{selector}},
	}
}

// quote returns a match with some of the text on either side.
func (a annotation) quote(match [2]int) (prefix, exact, suffix string) {
	start, end := match[0], match[1]
	prefix = lastCharacters(a.text[:start], quoteContext)
	suffix = firstCharacters(a.text[end:], quoteContext)
	return describe.PlainBody(prefix), describe.PlainBody(a.text[start:end]), describe.PlainBody(suffix)
}

func firstCharacters(text string, count int) string {
	end := 0
	for range count {
		_, size := utf8.DecodeRuneInString(text[end:])
		end += size
	}
	return text[:end]
}

func lastCharacters(text string, count int) string {
	start := len(text)
	for range count {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	return text[start:]
}
