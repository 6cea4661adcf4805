package metadata

import (
	"fmt"
	"strings"
	"testing"

	"tapian/internal/carved"
	"tapian/internal/testenv"
)

// carve adds an open rubbing with an image and an open transcription, whose characters all have accepted boxes.
// The fields are those of the rubbing. It returns the rubbing's id.
func (f fixture) carve(number, text, script string, fields Record) string {
	f.t.Helper()
	inscription := Record{"script": script, "transcriptions": []any{Record{"text": text, "access": "open"}}}
	all := Record{"accession_no": number, "title": "題" + number, "collection": "bronze", "access": "open", "inscriptions": []any{inscription}}
	for key, value := range fields {
		all[key] = value
	}
	rubbing := f.create(Rubbings, toJSON(all))
	f.boxAll(rubbing, 0, f.image(rubbing.ID(), number, "open"))
	return rubbing.ID()
}

// boxAll gives the character at position n of an inscription's first transcription an accepted box at (n, 2).
func (f fixture) boxAll(rubbing Record, inscription int, image string) {
	f.t.Helper()
	transcription := rubbing.Groups("inscriptions")[inscription].Groups("transcriptions")[0]
	set := BoxSet{Transcription: transcription.ID(), Image: image}
	for position := range carved.Split(transcription.Text("text")) {
		set.Boxes = append(set.Boxes, CharacterBox{Position: position, X: position, Y: 2, Width: 4, Height: 3, Accepted: true})
	}
	f.check(errorOf(f.SaveBoxSet(f.ctx, admin, rubbing.ID(), set)))
}

func (f fixture) concord(query Query) Concordance {
	f.t.Helper()
	found, err := f.Concordance(f.ctx, admin, query)
	f.check(err)
	return found
}

// spots lists occurrences like 之R0001.3.
func spots(occurrences []Occurrence) string {
	var all []string
	for _, o := range occurrences {
		all = append(all, fmt.Sprintf("%s%s.%d", o.Character, o.Rubbing, o.Position))
	}
	return strings.Join(all, " ")
}

func (f fixture) occurrences(text string) string {
	f.t.Helper()
	return spots(f.concord(Query{Text: text}).Items)
}

func countsOf(values []FacetValue) map[string]int {
	counts := map[string]int{}
	for _, value := range values {
		counts[value.Value] = value.Count
	}
	return counts
}

func TestConcordanceOrdersNarrowsAndPages(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	f.carve("undated", "之", "", nil)
	tang := f.create(Originals, `{"title":"多寶塔碑","collection":"bronze","chinese_date":"唐天寶十一載"}`).ID()
	han := f.create(Originals, `{"title":"曹全碑","collection":"bronze","chinese_date":"東漢中平二年"}`).ID()
	f.carve("tang", "諸佛之祕藏，㞢也", "楷書", Record{"original": tang, "collection": "han-stone"})
	rubbing := f.get(admin, f.carve("han", "人也，其先蓋周之胄（注），武王秉乾之機", "隸書", Record{"original": han}))
	heading := Record{"script": "篆書", "transcriptions": []any{Record{"text": "曹君之碑", "access": "open"}}}
	rubbing = f.patch(rubbing.ID(), toJSON(Record{"inscriptions": append(rubbing.Values("inscriptions"), heading)}))
	f.boxAll(rubbing, 1, "I0003")
	f.boxAll(rubbing, 0, f.image(rubbing.ID(), "part", "open"))

	found := f.concord(Query{Text: "之"})
	testenv.Equal(t, "in order", spots(found.Items), "之R0003.6 之R0003.12 之R0003.2 之R0002.2 㞢R0002.5 之R0001.0")
	first := found.Items[0]
	testenv.Equal(t, "its picture", first.Picture.Pyramid, "p/I0003")
	testenv.Equal(t, "the first", []any{first.Before, first.After, first.Title, first.Date, first.Dynasty, first.YearFrom, first.X, first.Width},
		[]any{"其先蓋周", "胄武王秉", "題han", "東漢中平二年", "東漢", 185, 6, 4})
	testenv.Equal(t, "dynasties", countsOf(found.Facets["dynasty"]), map[string]int{"漢": 3, "東漢": 3, "唐": 2})
	testenv.Equal(t, "scripts", countsOf(found.Facets["script"]), map[string]int{"隸書": 2, "篆書": 1, "楷書": 2})
	testenv.Equal(t, "forms", countsOf(found.Facets["form"]), map[string]int{"之": 5, "㞢": 1})

	for _, c := range []struct{ key, value, want string }{
		{"dynasty", "汉", "之R0003.6 之R0003.12 之R0003.2"},
		{"script", "篆書", "之R0003.2"},
		{"collection", "han-stone", "之R0002.2 㞢R0002.5"},
		{"form", "㞢", "㞢R0002.5"},
		{"dynasty", "清", ""},
	} {
		narrowed := f.concord(Query{Text: "之", Filters: map[string]string{c.key: c.value}})
		testenv.Equal(t, c.value, spots(narrowed.Items), c.want)
		testenv.Equal(t, c.value+": total", narrowed.Total, len(strings.Fields(c.want)))
	}
	page := f.concord(Query{Text: "之", Offset: 2, Limit: 2})
	testenv.Equal(t, "a page", []any{page.Total, spots(page.Items)}, []any{6, "之R0003.2 之R0002.2"})
	testenv.Equal(t, "all characters", f.concord(Query{}).Total, 1+7+14+4)
	refused(t, errorOf(f.Concordance(f.ctx, public, filteredBy("type", "碑"))), Invalid, "type")

	f.patch(tang, `{"chinese_date":"秦始皇二十八年"}`)
	testenv.Equal(t, "dated anew", f.occurrences("也"), "也R0002.6 也R0003.1")
}

func TestConcordanceReadsEveryKindOfCharacter(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	f.carve("1", "為爲𠀋葛\U000E0100葛⿰金會□[又/口]\uF900嵩會", "", nil)
	for _, c := range []struct{ text, want string }{
		{"为", "為R0001.0 爲R0001.1"},
		{`"爲"`, "爲R0001.1"},
		{"“为”", ""},
		{"𠀋", "𠀋R0001.2"},
		{"葛", "葛\U000E0100R0001.3 葛R0001.4"},
		{"\"葛\U000E0100\"", "葛\U000E0100R0001.3"},
		{"⿰金會", "⿰金會R0001.5"},
		{"會", "會R0001.10"},
		{"[又/口]", "[又/口]R0001.7"},
		{"\u8C48", "\uF900R0001.8"},
		{"嵩，𠀋", "𠀋R0001.2 嵩R0001.9"},
		{"□", ""},
		{"。", ""},
		{"夆", ""},
	} {
		testenv.Equal(t, c.text, f.occurrences(c.text), c.want)
		isThere, err := f.InConcordance(f.ctx, c.text)
		f.check(err)
		testenv.Equal(t, c.text+" is there", isThere, c.want != "")
	}
	testenv.Equal(t, "the hint for □", f.concord(Query{Text: "□"}).Hints[0].Code, "no_character")
	f.check(errorOf(f.AddVariants(f.ctx, admin, "嵩夆")))
	testenv.Equal(t, "a declared variant", f.occurrences("夆"), "嵩R0001.9")
}

func TestConcordancePutsImpressionsTogether(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	stone := Record{"original": f.create(Originals, `{"title":"曹全碑","collection":"bronze"}`).ID()}
	late := f.carve("late", "蓋周□胄武王秉乾之機", "", Record{"original": stone["original"], "making": Record{"date": "民國十年"}})
	f.carve("early", "其先蓋周之胄武王秉乾之機", "", Record{"original": stone["original"], "edition": "明拓", "making": Record{"date": "明萬曆十年"}})
	f.carve("back", "處士河東之人", "", stone)
	f.carve("copy", "其先蓋周之胄", "", nil)

	found := f.concord(Query{Text: "之"})
	testenv.Equal(t, "occurrences", spots(found.Items), "之R0002.4 之R0002.10 之R0001.8 之R0003.4 之R0004.4")
	var groups []string
	for _, o := range found.Items {
		groups = append(groups, spots(o.Impressions))
	}
	testenv.Equal(t, "impressions", groups, []string{"之R0002.4 □R0001.2", "之R0002.10 之R0001.8", "之R0002.10 之R0001.8", "", ""})
	pair := found.Items[0].Impressions
	testenv.Equal(t, "their names", []string{pair[0].Impression, pair[1].Impression}, []string{"明拓", "民國十年"})

	f.patch(late, `{"access":"restricted"}`)
	testenv.Equal(t, "beside a restricted one", spots(f.concord(Query{Text: "之"}).Items[0].Impressions), "")
	f.patch(late, `{"access":"open","original":null}`)
	testenv.Equal(t, "beside one of another original", spots(f.concord(Query{Text: "之"}).Items[0].Impressions), "")
}

func TestConcordanceFollowsEveryWithdrawalInAnotherProcess(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		f, reader, unbuilt := openFixture(t, location), openFixture(t, location), openFixture(t, location)
		set := f.boxed("君諱全")
		elsewhere := f.rubbing("2", "bronze", "open")
		want := func(what string, total int) {
			t.Helper()
			found := reader.concord(Query{Text: "諱"})
			testenv.Equal(t, what, []int{found.Total, len(found.Items), len(found.Facets["collection"])}, []int{total, total, total})
			for _, asked := range []fixture{reader, unbuilt} {
				for _, text := range []string{"", "讳"} {
					isThere, err := asked.InConcordance(f.ctx, text)
					f.check(err)
					testenv.Equal(t, what+": is there", isThere, total > 0)
				}
			}
		}
		accept := func(accepted bool) func() {
			return func() {
				for i := range set.Boxes {
					set.Boxes[i].Accepted = accepted
				}
				f.saveBoxes(set)
			}
		}
		patch := func(id, patch string) func() { return func() { f.patch(id, patch) } }
		untrash := func(id string) func() { return func() { f.must(f.Undelete(f.ctx, admin, KindOf(id), id)) } }
		want("without boxes", 0)

		for _, c := range []struct {
			what       string
			hide, show func()
		}{
			{"unaccepted", accept(false), accept(true)},
			{"no longer accepted", accept(false), accept(true)},
			{"a restricted text", func() { f.editTranscription("access", "restricted") }, func() { f.editTranscription("access", "open") }},
			{"a restricted rubbing", patch("R0001", `{"access":"restricted"}`), patch("R0001", `{"access":"open"}`)},
			{"a restricted image", patch("I0001", `{"access":"restricted"}`), patch("I0001", `{"access":"open"}`)},
			{"not for browsing", patch("I0001", `{"display_order":0}`), patch("I0001", `{"display_order":1}`)},
			{"a moved image", patch("I0001", `{"rubbing":"`+elsewhere+`"}`), patch("I0001", `{"rubbing":"R0001"}`)},
			{"a trashed image", func() { f.trash("I0001") }, untrash("I0001")},
			{"a trashed rubbing", func() { f.trash("R0001") }, untrash("R0001")},
		} {
			c.hide()
			want(c.what, 0)
			c.show()
			want(c.what+", shown again", 1)
		}

		f.patch("I0001", `{"rotation":90}`)
		f.tile("I0001", 300, 200)
		turned := reader.concord(Query{Text: "諱"}).Items[0]
		testenv.Equal(t, "turned", []any{turned.Picture.ID(), turned.X, turned.Y}, []any{"I0001-r90", 150, 1})
		f.rescan("second", "I0001", Record{"file_name": "a", "rotation": 0})
		f.tile("I0002", 400, 600)
		testenv.Equal(t, "re-scanned", reader.concord(Query{Text: "諱"}).Items[0].Image, "I0002")
		f.editTranscription("text", "君諱金")
		testenv.Equal(t, "corrected", reader.occurrences("全金"), "金R0001.2")

		// The page's own check holds even if the history says nothing.
		f.DB().MustExec("UPDATE images SET access = 'restricted'")
		testenv.Equal(t, "restricted behind the index's back", reader.occurrences("諱"), "")
	})
}

func TestAPublicBoxIsFoundBehindManyRestrictedOnes(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	for n := range 21 {
		f.carve(fmt.Sprint(n), "之", "", Record{"access": "restricted"})
	}
	f.carve("open", "之", "", nil)
	isThere, err := f.InConcordance(f.ctx, "之")
	f.check(err)
	testenv.Equal(t, "is there", isThere, true)
}
