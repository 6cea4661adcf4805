package metadata

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"tapian/internal/testenv"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
	"tapian/metadata/internal/vocabulary"
)

// epitaphs writes text in which characters are as unevenly common as in real
// inscriptions (Zipf, over 6,000), and set phrases recur.
type epitaphs struct {
	*rand.Rand
	zipf       *rand.Zipf
	characters []rune
}

var setPhrases = strings.Fields("嗚呼哀哉 春秋六十有三 其辭曰 葬於洛陽 君諱 刺史 將軍 夫人 造像一區 七世父母 子子孫孫永寶用")

func newEpitaphs() *epitaphs {
	e := &epitaphs{Rand: rand.New(rand.NewPCG(151, 498))}
	e.characters = []rune("之年以有於月不而大人日其為公子君十王德州二三中天曰軍將長太無也夫元世生道祖山南字諱明高文武國史氏安東祠")
	for r := rune(0x4e00); len(e.characters) < 6000; r += 3 {
		e.characters = append(e.characters, r)
	}
	e.zipf = rand.NewZipf(e.Rand, 1.1, 8, 5999)
	return e
}

func (e *epitaphs) text(length int) string {
	var runes []rune
	for len(runes) < length {
		if runes = append(runes, e.characters[e.zipf.Uint64()]); length > 20 && e.IntN(60) == 0 {
			runes = append(runes, []rune(setPhrases[e.IntN(len(setPhrases))]+"。")...)
		}
	}
	return string(runes)
}

// transcription has a mark after about every fifth character, a lost character in thirty and a gloss in a hundred.
func (e *epitaphs) transcription(length int) string {
	var text strings.Builder
	for i, r := range []rune(e.text(length)) {
		if i > 0 && e.IntN(30) == 0 {
			r = '□'
		}
		text.WriteRune(r)
		if e.IntN(100) == 0 {
			text.WriteString("（" + e.text(1) + "）")
		}
		if e.IntN(5) == 0 {
			text.WriteString([]string{"，", "，", "。", "／"}[e.IntN(4)])
		}
	}
	return text.String()
}

func fillForSearch(b *testing.B, c *Catalogue, from, to int) {
	e := newEpitaphs()
	code := func(list string) string {
		codes := vocabulary.BuiltIn().Codes(list)
		return codes[e.IntN(len(codes))].Key
	}
	last := map[*Kind]int{Rubbings: from, Originals: from / 4}
	for start := from; start < to; start += 2000 {
		err := c.store.Write(b.Context(), admin, func(s *store.Session) error {
			// Rows are written without checks or history, which would take most of the time.
			put := func(kind *Kind, record Record) string {
				last[kind]++
				record["id"] = schema.IDOf(kind, last[kind])
				record["version"] = 1
				record["created_at"] = database.Now()
				record["updated_at"] = database.Now()
				record["collection"] = code("collection")
				err := errors.Join(
					s.Insert("ids", database.Cells{"id": record.ID(), "kind": kind.Key, "number": last[kind]}),
					table.Insert(s.Conn, kind, record, ""),
				)
				if err != nil {
					b.Fatal(err)
				}
				return record.ID()
			}
			var original string
			for n := start; n < start+2000; n++ {
				if n%4 == 0 {
					original = put(Originals, Record{"title": e.text(5), "dynasties": []any{Record{"from": code("dynasty")}}, "material": code("material"),
						"find_spot": Record{"province": code("province"), "county": e.text(2)}})
				}
				put(Rubbings, Record{
					"accession_no": fmt.Sprintf("%06d", n), "title": e.text(5) + []string{"墓誌", "畫象", "造像記", "碑"}[n%4], "original": original,
					"access": []string{"open", "restricted"}[n%10/9], "types": []any{code("classification")}, "subjects": []any{code("han-subject")},
					"inscriptions": []any{Record{"script": code("script"), "authors": []any{Record{"name": e.text(3)}},
						"transcriptions": []any{Record{"text": e.transcription(30 + int(e.ExpFloat64()*270)), "access": []string{"open", "restricted"}[n%7/6]}}}},
				})
			}
			return nil
		})
		if err != nil {
			b.Fatal(err)
		}
	}
}

// hardQueries are the slowest kinds that BenchmarkWorst of the package fulltext has found.
func hardQueries(size int) []Query {
	var wildcards, phrases, exclusions []string
	for _, r := range "年以有於月不而大人日其為公子君十" {
		wildcards = append(wildcards, "之??????????"+string(r)+"?年")
		phrases = append(phrases, "之"+string(r)+"之")
		exclusions = append(exclusions, "-之"+string(r))
	}
	return []Query{
		{Text: strings.Join(slices.Concat(wildcards[:4], phrases[:12]), " OR ")},
		{Text: strings.Join(exclusions, " ")},
		{Text: strings.Join(strings.Fields("yi shi ji zhi xian yu li qi fu wei xi jian yan wu ju zhu"), " OR ")},
		{Text: "之", Sort: "title", Offset: size * 7 / 10},
	}
}

// afterRename gives the longest of the first searches after a code's rename, and then waits until all is indexed again.
func afterRename(b *testing.B, c *Catalogue, timed func(Query) time.Duration) (longest time.Duration) {
	f := fixture{Catalogue: c, ctx: b.Context()}
	if err := f.trySaveCode(admin, "dynasty", "北魏", fmt.Sprintf(`{"label":{"en":"Wei %d"}}`, rand.Int())); err != nil {
		b.Fatal(err)
	}
	for range 20 {
		longest = max(longest, timed(Query{Text: "之"}))
	}
	if _, err := c.index.IDs(c.store.Read(b.Context(), admin), Rubbings, Query{Text: "龘"}); err != nil {
		b.Fatal(err)
	}
	return longest
}

// BenchmarkSearch reports the 95th percentile of whole searches (36 records, snippets
// and all facets), beside SQL's LIKE merely counting one word. Run it with -benchtime 300x.
func BenchmarkSearch(b *testing.B) {
	queries := []Query{{}, {Filters: map[string]string{"dynasty": "漢", "year_to": "100"}}, {Text: "之", Offset: 3600}}
	for _, text := range []string{"之", "祠", "之年", "画像", "墓志", "將軍", "嗚呼哀哉", "七世父母", "刺史 洛陽 夫人", "012345", "muzhi", "zao xiang", "龘"} {
		queries = append(queries, Query{Text: text})
	}
	for _, text := range []string{"之?年", `"之"`, "將軍 OR 刺史", "之 -夫人", "-之", "題名:碑 之", "釋文:之□", "書體:隸"} {
		queries = append(queries, Query{Text: text})
	}
	for _, sort := range []string{"title", "-accession_no", "year"} {
		queries = append(queries, Query{Sort: sort}, Query{Text: "之 OR 年", Sort: sort})
	}
	for name, location := range map[string]func(testing.TB) string{"sqlite": testenv.SQLite, "postgres": testenv.Postgres} {
		b.Run(name, func(b *testing.B) {
			address, filled := location(b), 0
			for _, size := range []int{40_000, 400_000} {
				b.Run(fmt.Sprint(size), func(b *testing.B) {
					c, err := Open(context.Background(), address)
					if err != nil {
						b.Fatal(err)
					}
					defer c.Close()
					fillForSearch(b, c, filled, size)
					filled = size
					c.DB().MustExec("ANALYZE")
					timed := func(query Query) time.Duration {
						started := time.Now()
						query.Limit = 36
						if _, err := c.Search(b.Context(), Viewer{}, query); err != nil {
							b.Fatal(err)
						}
						return time.Since(started)
					}
					first := timed(Query{})
					var took []time.Duration
					for b.Loop() {
						took = append(took, timed(queries[len(took)%len(queries)]))
					}
					slices.Sort(took)
					var worst time.Duration
					for _, query := range hardQueries(size) {
						worst = max(worst, timed(query))
					}
					b.ReportMetric(worst.Seconds()*1e3, "worst-ms")
					b.ReportMetric(afterRename(b, c, timed).Seconds()*1e3, "renamed-ms")
					started, found := time.Now(), 0
					if err := c.DB().Get(&found, "SELECT count(*) FROM rubbings WHERE description LIKE '%嗚呼哀哉%'"); err != nil {
						b.Fatal(err)
					}
					like, p95 := time.Since(started), took[len(took)*95/100]
					var memory runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&memory)
					for unit, value := range map[string]float64{"p95-ms": p95.Seconds() * 1e3, "like-ms": like.Seconds() * 1e3, "p95/like": p95.Seconds() / like.Seconds(),
						"index-s": first.Seconds(), "heap-MB": float64(memory.HeapAlloc) / 1e6} {
						b.ReportMetric(value, unit)
					}
				})
			}
		})
	}
}
