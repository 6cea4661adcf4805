package fulltext

// Years beyond these count as these, as does the open end of "before 500".
const (
	earliestYear = -5000
	latestYear   = 3000
)

// YearCounts counts the hits that have years, by their first year and by their last.
type YearCounts struct {
	firsts, lasts [latestYear - earliestYear + 1]int32
}

func yearPlace(year int) int { return min(max(year, earliestYear), latestYear) - earliestYear }

func (c *YearCounts) add(years [2]int32) {
	c.firsts[yearPlace(int(years[0]))]++
	c.lasts[yearPlace(int(years[1]))]++
}

func (c *YearCounts) merge(other *YearCounts) {
	for i := range c.firsts {
		c.firsts[i] += other.firsts[i]
		c.lasts[i] += other.lasts[i]
	}
}

// Span gives the earliest and the latest year that any hit names. An open end names none.
func (c *YearCounts) Span() (first, last int, ok bool) {
	for i := 1; i < len(c.firsts)-1; i++ {
		if c.firsts[i] == 0 && c.lasts[i] == 0 {
			continue
		}
		if !ok {
			first, ok = i+earliestYear, true
		}
		last = i + earliestYear
	}
	return first, last, ok
}

// Overlapping is how many hits would be left by a Query's From and To.
func (c *YearCounts) Overlapping(from, to int) int {
	count := 0
	for _, begun := range c.firsts[:yearPlace(to)+1] {
		count += int(begun)
	}
	for _, ended := range c.lasts[:yearPlace(from)] {
		count -= int(ended)
	}
	return count
}

// CountedYears gives the first and the last year for which Overlapping is exact.
func CountedYears() (first, last int) { return earliestYear + 1, latestYear - 1 }
