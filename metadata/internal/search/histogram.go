package search

import (
	"tapian/internal/element"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/vocabulary"
)

// YearCount is how many hits the search would have with From and To as its years.
type YearCount struct {
	From  int `json:"from"`
	To    int `json:"to"`
	Count int `json:"count"`
}

// maxBars is as many as a finger can tell apart on a phone.
const maxBars = 15

// barWidths are round numbers of years. The widest covers all that the index counts.
var barWidths = []int{1, 2, 5, 10, 25, 50, 100, 200, 250, 500, 1000}

// histogramOf keeps the bars within the years of the search's filters, so that none finds more than it counts.
func histogramOf(words *vocabulary.Snapshot, counts *fulltext.YearCounts, filters map[string]string) ([]YearCount, error) {
	earliest, latest := fulltext.CountedYears()
	if typed := filters[element.YearFrom]; typed != "" {
		from, _, err := readYears(words, element.YearFrom, typed)
		if err != nil {
			return nil, err
		}
		earliest = max(earliest, from)
	}
	if typed := filters[element.YearTo]; typed != "" {
		_, to, err := readYears(words, element.YearTo, typed)
		if err != nil {
			return nil, err
		}
		latest = min(latest, to)
	}
	return barsWithin(counts, earliest, latest), nil
}

// barsWithin divides the years of the hits into bars, as far as they lie between two years.
func barsWithin(counts *fulltext.YearCounts, earliest, latest int) []YearCount {
	bars := []YearCount{}
	first, last, ok := counts.Span()
	if !ok || earliest > latest {
		return bars
	}
	first = min(max(first, earliest), latest)
	last = min(max(last, earliest), latest)

	var width int
	for _, width = range barWidths {
		if barNumber(last, width)-barNumber(first, width) < maxBars {
			break
		}
	}
	for number := barNumber(first, width); number <= barNumber(last, width); number++ {
		from, to := barYears(number, width)
		from, to = max(from, earliest), min(to, latest)
		if from <= to {
			bars = append(bars, YearCount{From: from, To: to, Count: counts.Overlapping(from, to)})
		}
	}
	return bars
}

// barNumber counts bars as centuries are counted, without a year 0: bar 0 begins in AD 1, and bar -1 ends in 1 BC.
func barNumber(year, width int) int {
	if year < 0 {
		return -((-year-1)/width + 1)
	}
	return max(year-1, 0) / width
}

func barYears(number, width int) (from, to int) {
	if number < 0 {
		return number * width, (number+1)*width - 1
	}
	return number*width + 1, (number + 1) * width
}
