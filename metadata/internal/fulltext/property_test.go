package fulltext

import (
	"cmp"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"tapian/internal/testenv"
	"tapian/metadata/internal/hanzi"
)

// The readings that the drawn queries can reach, written out so that the reference owes nothing to the tables.
var testReadings = map[rune]string{'武': "wu", '西': "xi", '安': "an", '先': "xian"}

// naiveRead reports whether word spells the start of text, and whether it spells all of it.
func naiveRead(text []rune, word string) (start, all bool) {
	if word == "" {
		return true, len(text) == 0
	}
	if len(text) == 0 || testReadings[text[0]] == "" || !strings.HasPrefix(word, testReadings[text[0]]) {
		return false, false
	}
	return naiveRead(text[1:], word[len(testReadings[text[0]]):])
}

// ways lists every text that a transcription may be read as. The drawn glosses have one character.
func ways(text []rune) []string {
	if len(text) == 0 {
		return []string{""}
	}
	starts, length := []string{string(text[:1])}, 1
	switch {
	case len(text) >= 4 && text[1] == '(' && text[0] != ')':
		starts, length = []string{string(text[0]), string(text[2]), string(text[0]) + string(text[2])}, 4
	case text[0] == '(':
		starts, length = []string{"", string(text[1])}, 3
	}
	var all []string
	for _, rest := range ways(text[length:]) {
		for _, start := range starts {
			all = append(all, start+rest)
		}
	}
	return all
}

// A naiveTerm is drawn in parts, so that the reference parses nothing.
type naiveTerm struct {
	word                 string
	quoted, not, inTitle bool
}

func (n naiveTerm) String() string {
	text := n.word
	if n.quoted {
		text = `"` + text + `"`
	}
	if n.inTitle {
		text = "title:" + text
	}
	if n.not {
		text = "-" + text
	}
	return text
}

var (
	withoutMarks = strings.NewReplacer(" ", "", ",", "")
	withVariants = strings.NewReplacer("誌", "[誌志]", "志", "[誌志]", "?", "[^ ]")
)

func (n naiveTerm) score(text Text) (best int) {
	w, word, values := text.Weight, n.word, []string{string(hanzi.Normalize(nil, text.Value, nil))}
	if n.inTitle && text.Element != "title" || !n.inTitle && w == Aside {
		return noMatch
	}
	if w == Reading {
		word, values = withoutMarks.Replace(word), ways([]rune(withoutMarks.Replace(values[0])))
	}
	scoreOf := (&term{isCharacter: len([]rune(n.word)) == 1}).scoreOf
	expressions := map[bool]string{true: strings.ReplaceAll(word, "?", "[^ ]")}
	if !n.quoted {
		expressions[false] = withVariants.Replace(word)
	}
	for isExact, expression := range expressions {
		if slices.ContainsFunc(values, regexp.MustCompile(expression).MatchString) {
			best = max(best, scoreOf(placeOfWeight[w], isExact))
		}
		if w == Title && regexp.MustCompile("^"+expression+"$").MatchString(values[0]) {
			best = max(best, scoreOf(wholeTitle, isExact))
		}
	}
	for i := range values[0] {
		start, all := naiveRead([]rune(values[0][i:]), word)
		switch {
		case n.quoted || w > Name:
		case all && i == 0 && w == Title:
			best = max(best, scoreOf(pinyinWholeTitle, false))
		case start:
			best = max(best, scoreOf([]int{pinyinInTitle, pinyinInName}[w], false))
		}
	}
	return best
}

func naiveClause(clause []naiveTerm, d Document, covered bool) (best int, holds bool) {
	for _, n := range clause {
		score := noMatch
		for _, text := range d.Texts {
			if covered || !text.Restricted {
				score = max(score, n.score(text))
			}
		}
		holds = holds || n.not == (score == noMatch)
		if !n.not {
			best = max(best, score)
		}
	}
	return best, holds
}

func naiveSearch(clauses [][]naiveTerm, documents map[int]Document, q Query) Result {
	scores, counts, years := map[int]int{}, map[Facet]int{}, new(YearCounts)
	for _, d := range documents {
		covered := q.Covers(d.Collection)
		ok := (covered || d.Public) &&
			(q.From == nil || d.Years != nil && d.Years[1] >= *q.From) && (q.To == nil || d.Years != nil && d.Years[0] <= *q.To)
		for _, filter := range q.Filters {
			ok = ok && slices.Contains(d.Facets, filter)
		}
		sum := 0
		for _, clause := range clauses {
			best, holds := naiveClause(clause, d, covered)
			ok, sum = ok && holds, sum+best
		}
		if ok {
			scores[d.Number] = sum
			if d.Years != nil {
				years.add([2]int32{int32(d.Years[0]), int32(d.Years[1])})
			}
			for i, facet := range d.Facets {
				if !slices.Contains(d.Facets[:i], facet) {
					counts[facet]++
				}
			}
		}
	}
	numbers := slices.Sorted(maps.Keys(scores))
	if q.Newest {
		slices.Reverse(numbers)
	}
	slices.SortStableFunc(numbers, func(a, b int) int { return scores[b] - scores[a] })
	result := Result{Total: len(numbers), Facets: map[string][]Count{}, Years: years}
	result.Numbers = append(result.Numbers, numbers[min(q.Offset, len(numbers)):min(q.Offset+q.Limit, len(numbers))]...)
	for facet, n := range counts {
		result.Facets[facet.Name] = append(result.Facets[facet.Name], Count{facet.Value, n})
	}
	for _, list := range result.Facets {
		slices.SortFunc(list, func(a, b Count) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Value, b.Value)) })
	}
	return result
}

func drawString(t *rapid.T, most int) string {
	pieces := []string{"武", "wu", "西", "安", "xi", "an", "先", " ", "誌", "志", "𠀀", "□", "〔", "\n", "\uFE00", "，", "（先）", "（志）"}
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, most).Draw(t, "pieces"), "")
}

func drawClauses(t *rapid.T) (clauses [][]naiveTerm, query string) {
	words := []string{"武", "wu", "西安", "xian", "先", "誌", "志", "𠀀", "武,先", "西?", "?志", "武?安", "先志", "安先志"}
	rarely := rapid.SampledFrom([]bool{false, false, false, true})
	for range rapid.IntRange(0, 2).Draw(t, "clauses") {
		var clause []naiveTerm
		var typed []string
		for range rapid.IntRange(1, 2).Draw(t, "terms") {
			n := naiveTerm{rapid.SampledFrom(words).Draw(t, "word"), rarely.Draw(t, "quoted"), rarely.Draw(t, "not"), rarely.Draw(t, "in title")}
			clause, typed = append(clause, n), append(typed, n.String())
		}
		clauses, query = append(clauses, clause), query+" "+strings.Join(typed, " OR ")
	}
	return clauses, query
}

func drawDocument(t *rapid.T) Document {
	d := Document{
		Number:     rapid.IntRange(0, 15).Draw(t, "number"),
		Collection: rapid.SampledFrom([]string{"a", "b"}).Draw(t, "collection"),
		Public:     rapid.IntRange(0, 3).Draw(t, "public") < 3,
		Facets:     rapid.SliceOfN(rapid.SampledFrom(testFacets), 0, 4).Draw(t, "facets"),
	}
	for range rapid.IntRange(1, 5).Draw(t, "texts") {
		d.Texts = append(d.Texts, Text{
			Value: drawString(t, 6), Element: rapid.SampledFrom([]string{"title", "other"}).Draw(t, "element"),
			Weight:     Weight(rapid.IntRange(0, int(Reading)).Draw(t, "weight")),
			Restricted: rapid.Bool().Draw(t, "restricted"), Shared: rapid.Bool().Draw(t, "shared"),
		})
	}
	if year := rapid.IntRange(-3, 3).Draw(t, "year"); year != 0 {
		d.Years = &[2]int{year, year + 1}
	}
	return d
}

var testFacets = []Facet{{"x", "1"}, {"x", "2"}, {"y", "1"}}

func drawQuery(t *rapid.T) Query {
	q := Query{
		Newest: rapid.Bool().Draw(t, "newest"),
		Offset: rapid.IntRange(0, 2).Draw(t, "offset"), Limit: rapid.IntRange(1, 8).Draw(t, "limit"),
	}
	if rapid.IntRange(0, 3).Draw(t, "narrow") == 3 {
		year := rapid.Ptr(rapid.IntRange(-3, 3), true)
		q.From, q.To = year.Draw(t, "from"), year.Draw(t, "to")
		q.Filters = rapid.SliceOfN(rapid.SampledFrom(testFacets), 0, 2).Draw(t, "filters")
	}
	return q
}

func isSame(a, b Result) bool {
	return a.Total == b.Total && slices.Equal(a.Numbers, b.Numbers) && reflect.DeepEqual(a.Facets, b.Facets) && *a.Years == *b.Years
}

func TestAgainstNaiveSearch(t *testing.T) {
	testenv.SeedProperties(t)
	f := hanzi.NewFolder(nil)
	rapid.Check(t, func(t *rapid.T) {
		// redacted never receives what a searcher who covers only collection a may not see.
		x, redacted, documents := NewIndex(f), NewIndex(f), map[int]Document{}
		for range 40 {
			d := drawDocument(t)
			redacted.Remove(d.Number)
			if rapid.IntRange(0, 5).Draw(t, "remove") == 5 {
				x.Remove(d.Number)
				delete(documents, d.Number)
			} else {
				x.Put(d)
				documents[d.Number] = d
				if d.Collection != "a" {
					d.Texts = slices.DeleteFunc(slices.Clone(d.Texts), func(text Text) bool { return text.Restricted })
				}
				if d.Collection == "a" || d.Public {
					redacted.Put(d)
				}
			}

			q := drawQuery(t)
			clauses, typed := drawClauses(t)
			q.Expression = parse(typed)
			q.Covers = func(collection string) bool { return collection == "a" }
			got := x.Search(q)
			if want := naiveSearch(clauses, documents, q); !isSame(got, want) {
				t.Fatalf("%q in %+v: got %+v, want %+v", typed, documents, got, want)
			}
			for _, number := range got.Numbers {
				if typed != "" && !strings.Contains(typed, "-") && len(q.Expression.Snippets(documents[number].Texts, 2)) == 0 {
					t.Fatalf("%q has no snippet in %v", typed, documents[number].Texts)
				}
			}
			q.Covers = func(string) bool { return true }
			if want := redacted.Search(q); !isSame(got, want) {
				t.Fatalf("%q: hidden text changed %+v to %+v", typed, want, got)
			}
		}
	})
}

// FuzzQuery fails on a panic, and if a transcription is not found by any stretch of itself, as it would be when pasted.
func FuzzQuery(f *testing.F) {
	f.Add("皇后／萬歲」千秋[無]极（極）樂？⿰金會(鐀)廿", `題名:"?極" OR -(□`, uint8(3), uint8(40))
	f.Fuzz(func(t *testing.T, value, query string, start, length uint8) {
		all := []Text{{Element: "title", Value: value, Weight: Reading}, {Element: "title", Value: value}}
		x := indexOf(all[:1], all[1:])
		x.Search(Query{Expression: parse(query)})
		parse(query).Snippets(all, 3)

		runes := []rune(string(hanzi.Normalize(nil, value, nil)))
		runes = runes[min(int(start), len(runes)):]
		pasted := string(runes[:min(int(length), len(runes))])
		isPlain := !strings.ContainsAny(pasted, `-"“”`) && len(strings.Fields(pasted)) <= 1 && norm.NFKC.IsNormalString(pasted)
		if found := x.Search(Query{Expression: parse(pasted)}); isPlain && found.Total != 2 {
			t.Fatalf("%+q finds %v in %+q", pasted, found.Numbers, value)
		}
	})
}
