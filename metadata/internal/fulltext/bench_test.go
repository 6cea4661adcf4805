package fulltext

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"tapian/metadata/internal/hanzi"

	"github.com/mozillazg/go-pinyin"
)

// corpus draws text from 6,000 characters with Zipf's distribution; the commonest is about 5% of it.
type corpus struct {
	random *rand.Rand
	zipf   *rand.Zipf
}

func (c corpus) text(n int) string {
	runes := make([]rune, n)
	for i := range runes {
		runes[i] = 0x4E00 + rune(c.zipf.Uint64()*7919%20902)
	}
	return string(runes)
}

// transcription has 280 characters, with punctuation, lost characters and glosses.
func (c corpus) transcription() string {
	var body strings.Builder
	for range 56 {
		body.WriteString(c.text(5))
		body.WriteString([]string{"，", "，", "，", "，", "。", "。", "／", "\n", "□", "□□"}[c.random.IntN(10)])
		if c.random.IntN(15) == 0 {
			body.WriteString(c.text(1) + "（" + c.text(1) + "）")
		}
	}
	return body.String()
}

func (c corpus) document(number int) Document {
	d := Document{Number: number, Collection: strconv.Itoa(number % 4), Public: number%10 > 0, Years: &[2]int{number % 1900, 1900}}
	d.SortKeys[0] = c.text(10)
	d.Texts = slices.Concat(texts(Title, d.SortKeys[0], fmt.Sprintf("%06d-01", number)), texts(Name, c.text(3), c.text(3), c.text(4)),
		[]Text{{Element: "text", Value: c.transcription(), Weight: Reading, Restricted: number%5 == 0}})
	for i := range 12 {
		d.Facets = append(d.Facets, Facet{strconv.Itoa(i), strconv.Itoa(c.random.IntN(2 << i))})
	}
	return d
}

// BenchmarkSearch reports the 95th percentile of each kind of query and of the mix. Run it with -benchtime 40x.
func BenchmarkSearch(b *testing.B) {
	for _, size := range []int{40_000, 400_000} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			c := corpus{random, rand.NewZipf(random, 1.05, 3, 5999)}
			x := NewIndex(hanzi.NewFolder(nil))
			var putting time.Duration
			for number := range size {
				d := c.document(number)
				start := time.Now()
				x.Put(d)
				putting += time.Since(start)
			}
			runtime.GC()
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)

			spelt := func(gap string) string { return strings.Join(pinyin.LazyConvert(c.text(3), nil), gap) }
			times := map[string][]time.Duration{}
			for b.Loop() {
				for _, q := range [][2]string{
					{"single", c.text(1)}, {"pair", c.text(2)}, {"phrase", c.text(4)}, {"words", c.text(1) + " " + c.text(1)},
					{"number", strconv.Itoa(random.IntN(size))}, {"pinyin", spelt("")}, {"spaced", spelt(" ")}, {"empty", ""},
					{"wildcard", c.text(1) + "?" + c.text(1)}, {"or", c.text(1) + " OR " + c.text(2) + " -" + c.text(1)},
				} {
					start := time.Now()
					x.Search(Query{Expression: parse(q[1]), Covers: func(string) bool { return true }, Limit: 20})
					took := time.Since(start)
					times[q[0]], times["mix"] = append(times[q[0]], took), append(times["mix"], took)
				}
			}
			for kind, all := range times {
				slices.Sort(all)
				b.ReportMetric(all[len(all)*95/100].Seconds()*1000, kind+"-p95-ms")
			}
			b.ReportMetric(float64(putting.Microseconds())/float64(size), "µs/put")
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "heap-MB")
		})
	}
}

// BenchmarkWorst times the hardest queries that are within the limits, on 40,000 documents. Times grow in step with the documents.
func BenchmarkWorst(b *testing.B) {
	const size = 40_000
	random := rand.New(rand.NewPCG(1, 2))
	c := corpus{random, rand.NewZipf(random, 1.05, 3, 5999)}
	x := NewIndex(hanzi.NewFolder(nil))
	for number := range size {
		x.Put(c.document(number))
	}

	common := func(rank int) string { return string(rune(0x4E00 + rank*7919%20902)) }
	words := func(count int, between string, word func(i int) string) string {
		var all []string
		for i := range count {
			all = append(all, word(i))
		}
		return strings.Join(all, between)
	}
	gap := func(length int) func(int) string {
		return func(i int) string {
			return common(0) + strings.Repeat("?", length) + common(i+1) + "?" + common(i+2)
		}
	}
	pair := func(i int) string { return common(i%2) + common(i/2) }
	triple := func(i int) string { return pair(i) + common(i%2) }
	syllables := strings.Fields("yi shi ji zhi xian yu li qi fu wei xi jian yan wu ju zhu")
	for _, hard := range []struct{ name, query string }{
		{"characters", words(16, " OR ", common)},
		{"pairs", words(16, " OR ", pair)},
		{"phrases", words(16, " OR ", triple)},
		{"exclusions", words(16, " OR ", func(i int) string { return "-" + pair(i) })},
		{"elements", words(16, " OR ", func(i int) string { return "text:" + pair(i) })},
		{"other-element", words(16, " OR ", func(i int) string { return "none:" + pair(i) })},
		{"digits", words(16, " OR ", strconv.Itoa)},
		{"pinyin", words(16, " OR ", func(i int) string { return syllables[i] })},
		{"long-pinyin", words(16, " OR ", func(i int) string { return syllables[i] + syllables[i/2] })},
		{"wildcards", words(4, " OR ", gap(2)) + " OR " + words(12, " OR ", pair)},
		{"long-wildcards", words(4, " OR ", gap(longestGap)) + " OR " + words(12, " OR ", triple)},
		{"leading-wildcards", words(4, " OR ", func(i int) string { return strings.Repeat("?", longestGap) + common(i) })},
		{"only-wildcards", words(4, " OR ", func(i int) string { return "text:" + strings.Repeat("?", longestGap-i) })},
		{"deep-page", ""},
	} {
		b.Run(hard.name, func(b *testing.B) {
			query := Query{Covers: func(string) bool { return true }, Limit: 500}
			query.Expression = Parse(x.folder, hard.query, func(name string) []string { return []string{name} })
			if hard.query == "" {
				query.Order = &Order{}
				query.Offset = size - 1000
			}
			for b.Loop() {
				x.Search(query)
			}
		})
	}
}
