package search

import (
	"strings"

	"tapian/metadata/internal/syntax"

	"tapian/internal/element"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// TextMatch is one of a rubbing's texts, with the places where a query's words stand in it.
type TextMatch struct {
	// Field is a path, like that of a Snippet.
	Field, Text string
	// Ranges are pairs of byte offsets, in order.
	Ranges [][2]int
}

// Matches finds every occurrence of a query's words in some rubbings that were read for the viewer, by their ids.
func Matches(s *store.Session, words string, rubbings []schema.Record) (map[string][]TextMatch, error) {
	query, err := listing.CheckQuery(listing.Query{Text: words})
	if err != nil || query.Text == "" {
		return nil, err
	}
	texts, err := searchedTexts(s, rubbings)
	if err != nil {
		return nil, err
	}

	expression := syntax.Parse(s.Vocabulary, query.Text)
	matches := map[string][]TextMatch{}
	for id, ofRubbing := range texts {
		// A code has a text for each of its names, and is one occurrence however many of them match.
		isFound := map[string]bool{}
		for _, text := range ofRubbing {
			if isFound[text.Field] {
				continue
			}
			if ranges := expression.Find(text); ranges != nil {
				matches[id] = append(matches[id], TextMatch{Field: text.Field, Text: text.Value, Ranges: ranges})
				isFound[text.Field] = true
			}
		}
	}
	return matches, nil
}

// MatchingInscriptions lists the transcriptions and standard forms by which a query would find a rubbing if each were its only one.
// The rubbing must have been read for the viewer.
func MatchingInscriptions(s *store.Session, words string, rubbing schema.Record) ([]TextMatch, error) {
	query, err := listing.CheckQuery(listing.Query{Text: words})
	if err != nil {
		return nil, err
	}
	texts, err := searchedTexts(s, []schema.Record{rubbing})
	if err != nil {
		return nil, err
	}
	var readings, others []fulltext.Text
	for _, text := range texts[rubbing.ID()] {
		if text.Weight == fulltext.Reading && strings.HasPrefix(text.Field, element.Inscriptions+".") {
			readings = append(readings, text)
		} else {
			others = append(others, text)
		}
	}

	expression := syntax.Parse(s.Vocabulary, query.Text)
	var matches []TextMatch
	for i, holds := range expression.HoldsInEach(readings, others) {
		if holds {
			matches = append(matches, TextMatch{Field: readings[i].Field, Text: readings[i].Value, Ranges: expression.Find(readings[i])})
		}
	}
	return matches, nil
}
