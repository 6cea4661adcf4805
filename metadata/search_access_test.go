package metadata

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/store"
)

// collectionWithSecret fills a catalogue in which all that only the bronze staff may search depends on a secret.
func collectionWithSecret(t *testing.T, secret string, year int, status string) fixture {
	f := openFixture(t, testenv.SQLite(t))
	create := func(kind *Kind, fields string) {
		t.Helper()
		f.create(kind, strings.NewReplacer("SECRET", secret, "YEAR", fmt.Sprint(year), "STATUS", status).Replace(fields))
	}
	create(Originals, `{"title":"鼎","collection":"bronze","western_date":"151","condition":{"description":"SECRET"}}`)
	create(Originals, `{"title":"SECRET","collection":"bronze","western_date":"YEAR"}`)
	create(References, `{"title":"SECRET","collection":"bronze"}`)
	create(Seals, `{"title":"SECRET","collection":"bronze"}`)
	create(Knowledge, `{"title":"SECRET","collection":"bronze"}`)
	const hidden = `"original":"SU0001","seals":[{"seal":"SE0001","position":"SECRET"}],"knowledge":["KC0001"]`
	create(Rubbings, `{"accession_no":"1","title":"甲鼎","collection":"bronze","access":"open",`+hidden+`,
		"holding":{"shelf_mark":"SECRET YEAR"},"condition":{"notes":"SECRET"},"exhibition":{"status":"STATUS","notes":"SECRET"},
		"inscriptions":[{"transcriptions":[{"text":"SECRET","source":{"reference":"B0001"}},{"text":"永寶用","access":"open"}]}]}`)
	create(Rubbings, `{"accession_no":"2","title":"乙鼎","collection":"han-stone","access":"open","remarks":"祕藏之物",`+hidden+`}`)
	create(Rubbings, `{"accession_no":"YEAR","title":"SECRET鼎","collection":"bronze","original":"SU0002"}`)
	create(Series, `{"title":"SECRET","collection":"bronze","members":["R0001","R0002"]}`)
	return f
}

func TestSearchTellsNothingOfWhatIsRestricted(t *testing.T) {
	one := collectionWithSecret(t, "祕藏之物", 500, "借展")
	other := collectionWithSecret(t, "別有它故", 90, "未展覽")

	queries := []Query{filteredBy("year_from", "400"), filteredBy("year_to", "100")}
	for _, name := range strings.Fields("釋文 銘刻 排架號 典藏資訊 保存狀況 展覽 印記 叢拓 知識單元 原件 書目 年代 題名") {
		for _, word := range []string{"祕藏", `"祕藏之物"`, "祕?之", "????", "500", "借展"} {
			queries = append(queries, Query{Text: name + ":" + word}, Query{Text: "-" + name + ":" + word})
		}
	}
	for _, text := range []string{"祕藏", "-祕藏", "鼎 OR 祕藏", "鼎 OR -祕藏", "祕□之", `"祕"`, "micang", "500", "借展", `"祕藏`, "SE0001"} {
		for _, sort := range []string{"", "title", "-accession_no", "year"} {
			queries = append(queries, Query{Text: text, Sort: sort})
		}
	}

	// An item has the times at which it was made, and ids of entries that are random.
	answer := func(f fixture, viewer Viewer, query Query) Hits {
		hits := f.search(viewer, query)
		for i, item := range hits.Items {
			hits.Items[i] = Record{"id": item.ID()}
		}
		return hits
	}
	for _, query := range queries {
		for _, viewer := range []Viewer{public, staff(Curator, "han-stone")} {
			what := fmt.Sprintf("%+v for %q", query, viewer.Name)
			testenv.Equal(t, what, answer(one, viewer, query), answer(other, viewer, query))
		}
	}
	one.finds(public, map[string]string{"印記:祕藏": ""})
	one.finds(staff(Reader, "bronze"), map[string]string{"叢拓:祕藏": "R0001 R0002", "保存狀況:祕藏": "R0001 R0002"})
}

func TestSearchAfterMoreChangesThanItWaitsFor(t *testing.T) {
	const many = 1600
	f := openFixture(t, testenv.SQLite(t))
	f.create(Originals, `{"title":"石","collection":"bronze","dynasties":["北魏"],"condition":{"description":"斷裂","access":"open"}}`)
	f.check(f.store.Write(f.ctx, admin, func(s *store.Session) error {
		for n := range many {
			fields := Record{"accession_no": fmt.Sprint(n), "title": "碑", "collection": "bronze", "access": "open", "original": "SU0001"}
			if _, err := s.Create(Rubbings, history.Create, store.Typed, fields); err != nil {
				return err
			}
		}
		return nil
	}))
	total := func(text string) int {
		hits, err := f.Search(f.ctx, public, Query{Text: text, Limit: 1})
		f.check(err)
		return hits.Total
	}
	exported := func(text string) int {
		var ids []string
		f.check(f.Each(f.ctx, public, Rubbings, Query{Text: text}, func(some []Record) error {
			ids = append(ids, recordIDs(some)...)
			return nil
		}))
		return len(slices.Compact(ids))
	}
	testenv.Equal(t, "the first search", total("斷裂"), many)

	f.patch("SU0001", `{"condition":{"access":"restricted"}}`)
	testenv.Equal(t, "what has become restricted", total("斷裂"), 0)

	f.patch("SU0001", `{"title":"摩崖"}`)
	f.patch("R1500", `{"title":"墓誌"}`)
	testenv.Equal(t, "a small edit after a large one", total("墓誌"), 1)
	testenv.Equal(t, "an export", exported("摩崖"), many)

	f.check(f.trySaveCode(admin, "dynasty", "北魏", `{"label":{"zh-Hant":"拓跋"}}`))
	testenv.Equal(t, "while a code's new name is indexed", total("摩崖"), many)
	testenv.Equal(t, "an export by the new name", exported("拓跋"), many)
}
