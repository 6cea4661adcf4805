package search

import (
	"strconv"

	"tapian/internal/pages/render"
	"tapian/metadata"
)

// histogram shows how the hits spread over the years.
type histogram struct {
	Bars []bar
	// AllYearsURL is the search without its years. It is empty if the search has none.
	AllYearsURL string
}

type bar struct {
	// Start names the first year, and Years all of them.
	Start, Years string
	Count        int
	// Height is in pixels.
	Height int
	// URL is the search narrowed to the bar's years. It is empty if that would find nothing.
	URL string
}

// The heights of bars. The least keeps one hit in sight beside thousands.
const (
	leastBarHeight = 2
	fullBarHeight  = 56
)

// newHistogram returns nil if there is nothing to choose between and no choice to take back.
func newHistogram(r *render.Request, counts []metadata.YearCount) *histogram {
	h := &histogram{}
	if r.Query(render.YearFromFilter) != "" || r.Query(render.YearToFilter) != "" {
		h.AllYearsURL = r.Here.With(render.YearFromFilter, "", render.YearToFilter, "", pageParameter, "")
	}
	if len(counts) == 0 || len(counts) == 1 && h.AllYearsURL == "" {
		return nil
	}

	tallest := 0
	for _, count := range counts {
		tallest = max(tallest, count.Count)
	}
	for _, count := range counts {
		from, to := strconv.Itoa(count.From), strconv.Itoa(count.To)
		b := bar{Start: yearLabel(r, from), Years: yearsLabel(r, from, to), Count: count.Count}
		if count.Count > 0 {
			b.Height = max(fullBarHeight*count.Count/tallest, leastBarHeight)
			b.URL = r.Here.With(render.YearFromFilter, from, render.YearToFilter, to, pageParameter, "")
		}
		h.Bars = append(h.Bars, b)
	}
	return h
}

// yearsLabel names a span of years, of which one end may be empty.
func yearsLabel(r *render.Request, from, to string) string {
	if from == to {
		return yearLabel(r, from)
	}
	return yearLabel(r, from) + "～" + yearLabel(r, to)
}

// yearLabel words a negative year as one BC. Any other text, such as 乾隆, stays as it was typed.
func yearLabel(r *render.Request, typed string) string {
	if year, err := strconv.Atoi(typed); err == nil && year < 0 {
		return r.Language.T("%d BC", -year)
	}
	return typed
}
