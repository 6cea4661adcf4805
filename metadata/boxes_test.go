package metadata

import (
	"fmt"
	"image"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

// boxed makes an open R0001 with a transcription, and an open I0001 of 300 by 200 pixels. It returns a set, not yet saved,
// in which the character at position n has an accepted box at (n, 20).
func (f fixture) boxed(text string) BoxSet {
	f.rubbing("1", "bronze", "open")
	f.upload("first", Record{"rubbing": "R0001", "file_name": "a", "access": "open"})
	f.tile("I0001", 300, 200)
	rubbing := f.patch("R0001", `{"inscriptions":[{"transcriptions":[{"access":"open","text":"`+text+`"}]}]}`)

	set := BoxSet{Transcription: rubbing.Groups("inscriptions")[0].Groups("transcriptions")[0].ID(), Image: "I0001"}
	for position := range len([]rune(text)) {
		set.Boxes = append(set.Boxes, CharacterBox{Position: position, X: position % 250, Y: 20, Width: 40, Height: 30, Accepted: true})
	}
	return set
}

func (f fixture) saveBoxes(set BoxSet) BoxSet {
	f.t.Helper()
	saved, err := f.SaveBoxSet(f.ctx, admin, "R0001", set)
	f.check(err)
	return saved
}

func (f fixture) boxSets(viewer Viewer) []BoxSet {
	f.t.Helper()
	sets, err := f.BoxSets(f.ctx, viewer, "R0001")
	f.check(err)
	return sets
}

// boxedCharacters lists each box that a viewer sees, as its character and its x.
func (f fixture) boxedCharacters(viewer Viewer) string {
	f.t.Helper()
	var boxes []string
	for _, set := range f.boxSets(viewer) {
		for _, box := range set.Boxes {
			boxes = append(boxes, fmt.Sprint(box.Character, box.X))
		}
	}
	return strings.Join(boxes, " ")
}

func (f fixture) editTranscription(key, value string) {
	f.t.Helper()
	inscriptions := f.get(admin, "R0001").Groups("inscriptions")
	inscriptions[0].Groups("transcriptions")[0][key] = value
	f.patch("R0001", toJSON(Record{"inscriptions": inscriptions}))
}

func TestBoxesObeyTheirTranscriptionAndImage(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		set := f.boxed("君諱全")
		set.Boxes[2].Accepted = false
		f.saveBoxes(set)
		ours, theirs := staff(Reader, "bronze"), staff(Curator, "han-stone")
		testenv.Equal(t, "the public's", f.boxedCharacters(public), "君0 諱1")
		testenv.Equal(t, "another collection's", f.boxedCharacters(theirs), "君0 諱1")

		for _, c := range []struct {
			what       string
			hide, show func()
		}{
			{"a restricted text", func() { f.editTranscription("access", "restricted") }, func() { f.editTranscription("access", "open") }},
			{"a restricted image", func() { f.patch("I0001", `{"access":"restricted"}`) }, func() { f.patch("I0001", `{"access":"open"}`) }},
			{"an image not for browsing", func() { f.patch("I0001", `{"display_order":0}`) }, func() { f.patch("I0001", `{"display_order":1}`) }},
		} {
			c.hide()
			testenv.Equal(t, c.what, len(f.boxSets(public))+len(f.boxSets(theirs)), 0)
			testenv.Equal(t, c.what+", to its staff", f.boxedCharacters(ours), "君0 諱1 全2")
			c.show()
			testenv.Equal(t, c.what+", shown again", f.boxedCharacters(public), "君0 諱1")
		}

		for _, viewer := range []Viewer{ours, theirs, staff(Digitizer, "bronze")} {
			refused(t, errorOf(f.SaveBoxSet(f.ctx, viewer, "R0001", set)), Forbidden, "")
			refused(t, errorOf(f.BoxHistory(f.ctx, viewer, "R0001", 0)), Forbidden, "")
		}
		f.patch("I0001", `{"rubbing":"`+f.rubbing("2", "bronze", "open")+`"}`)
		testenv.Equal(t, "on an image that has gone to another rubbing", len(f.boxSets(admin)), 0)
		f.patch("R0001", `{"access":"restricted"}`)
		refused(t, errorOf(f.BoxSets(f.ctx, public, "R0001")), NotFound, "")
	})
}

func TestBoxesFollowCorrectionsTurnsAndRescans(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.saveBoxes(f.boxed("君□全字景完"))
		f.editTranscription("text", "漢君諱全，字（注）完。")
		testenv.Equal(t, "corrected", f.boxedCharacters(public), "君0 諱1 全2 字3 完5")
		f.editTranscription("text", "君諱全字景完")
		testenv.Equal(t, "with a character put back", f.boxedCharacters(public), "君0 諱1 全2 字3 景4 完5")

		written := f.history(admin, "R0001")[0].Number
		f.patch("R0001", `{"inscriptions":null}`)
		testenv.Equal(t, "without the transcription", len(f.boxSets(admin)), 0)
		f.must(f.Revert(f.ctx, admin, Rubbings, "R0001", 0, written))

		wantSecond := func(what, id string, want image.Rectangle) {
			t.Helper()
			set := f.boxSets(admin)[0]
			testenv.Equal(t, what+": image", set.Image, id)
			testenv.Equal(t, what, set.Boxes[1].Rectangle(), want)
		}
		wantSecond("restored", "I0001", image.Rect(1, 20, 41, 50))
		f.patch("I0001", `{"rotation":90}`)
		f.tile("I0001", 300, 200)
		wantSecond("turned", "I0001", image.Rect(150, 1, 180, 41))
		f.rescan("second", "I0001", Record{"file_name": "a", "rotation": 0})
		f.tile("I0002", 400, 600)
		wantSecond("re-scanned upright", "I0002", image.Rect(300, 2, 360, 82))
		f.trash("I0002")
		wantSecond("with the first scan back", "I0001", image.Rect(150, 1, 180, 41))
	})
}

func TestBadBoxesAreRefused(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	set := f.boxed("君諱")
	set.Version = 1
	good := f.saveBoxes(set)
	elsewhere := f.image(f.rubbing("2", "bronze", "open"), "b", "open")

	for _, c := range []struct {
		spoil  func(*BoxSet)
		reason Reason
		field  string
	}{
		{func(s *BoxSet) { s.Version = 1 }, Stale, ""},
		{func(s *BoxSet) { s.Picture.Rotation = 90 }, Stale, ""},
		{func(s *BoxSet) { s.Transcription = "nothing\x00" }, Invalid, "transcription"},
		{func(s *BoxSet) { s.Image = elsewhere }, Invalid, "image"},
		{func(s *BoxSet) { s.Page = 2 }, Invalid, "page"},
		{func(s *BoxSet) { s.Boxes[1].Position = 2 }, Invalid, "boxes.1"},
		{func(s *BoxSet) { s.Boxes[1] = s.Boxes[0] }, Invalid, "boxes.1"},
		{func(s *BoxSet) { s.Boxes[1].Character = "全" }, Conflict, "boxes.1"},
		{func(s *BoxSet) { s.Boxes[1].X = 261 }, Invalid, "boxes.1"},
		{func(s *BoxSet) { s.Boxes[1].Height = -5 }, Invalid, "boxes.1"},
	} {
		bad := f.boxSets(admin)[0]
		c.spoil(&bad)
		refused(t, errorOf(f.SaveBoxSet(f.ctx, admin, "R0001", bad)), c.reason, c.field)
	}
	testenv.Equal(t, "the version after saving the same again", f.saveBoxes(good).Version, good.Version)
}

func TestTheHistoryOfBoxesIsSmallAndRestores(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		var text []rune
		for i := range 1000 {
			text = append(text, rune(0x4E00+i))
		}
		first := f.saveBoxes(f.boxed(string(text)))
		versions := len(f.history(admin, "R0001"))
		f.editTranscription("text", "漢"+string(text))
		nudged := f.boxSets(admin)[0]
		nudged.Boxes[7].Y++
		f.saveBoxes(nudged)
		nudged.Version, nudged.Boxes = 0, nudged.Boxes[1:]
		f.saveBoxes(nudged)

		changes, err := f.BoxHistory(f.ctx, admin, "R0001", 0)
		f.check(err)
		testenv.Equal(t, "changes", len(changes), 3)
		var kept string
		f.check(f.DB().Get(&kept, f.DB().Rebind("SELECT state_after FROM history WHERE number = ?"), changes[1].Number))
		testenv.Equal(t, "a nudge keeps one box", strings.Contains(kept, `"changed":"7,7,21,40,30,1"`), true)
		testenv.Equal(t, "versions of the rubbing", len(f.history(admin, "R0001")), versions+1)

		restored, err := f.RestoreBoxSet(f.ctx, admin, "R0001", changes[2].Number)
		f.check(err)
		first.Boxes[0].Accepted = false
		for i := range first.Boxes {
			first.Boxes[i].Position++
		}
		testenv.Equal(t, "restored", restored.Boxes, first.Boxes)
		refused(t, errorOf(f.RestoreBoxSet(f.ctx, admin, "R0001", 1)), NotFound, "")

		f.trash("R0001")
		f.check(f.Purge(f.ctx, admin, Rubbings, "R0001", func(Remains) error { return nil }))
		var left int
		f.check(f.DB().Get(&left, `SELECT (SELECT count(*) FROM boxed_texts) + (SELECT count(*) FROM box_sets)
			+ (SELECT count(*) FROM history WHERE record = 'boxes:R0001' AND state_after IS NOT NULL)`))
		testenv.Equal(t, "rows left by a purge", left, 0)
	})
}

func TestBoxesFollowPagesThatACorrectionRenumbers(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		set := f.boxed("君諱全")
		f.markReady("I0001", pagesOf("I0001", 200, 100, 300))
		for i, box := range set.Boxes {
			box.X = 10
			f.saveBoxes(BoxSet{Transcription: set.Transcription, Image: "I0001", Page: i + 1, Boxes: []CharacterBox{box}})
		}

		// The second page was a small copy of the first.
		_, err := f.DB().Exec("UPDATE images SET old_reading = 'unchecked'")
		f.check(err)
		corrected := pagesOf("I0001", 200, 300)
		corrected.Corrections = []Correction{{Page: 1}, {Page: 1}, {Page: 2}}
		for range 2 {
			f.markReady("I0001", corrected)
			sets := f.boxSets(public)
			testenv.Equal(t, "boxes", f.boxedCharacters(public), "君10 諱20 全10")
			testenv.Equal(t, "pages", []int{len(sets), sets[0].Page, len(sets[0].Boxes), sets[1].Page}, []int{2, 1, 2, 2})
		}

		rescan := f.rescanAs("I0001", 400)
		testenv.Equal(t, "on a re-scan with one page", f.boxedCharacters(admin), "君20 諱40")
		testenv.Equal(t, "cautions", f.get(admin, rescan).Texts("cautions"), []string{"boxes-scaled", "boxes-without-page"})
		f.trash(rescan)
		testenv.Equal(t, "with the first scan back", f.boxedCharacters(public), "君10 諱20 全10")
	})
}

func TestBoxesFollowARescanThatCameOnItsSide(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	f.saveBoxes(f.boxed("君諱"))
	f.rescan("second", "I0001", Record{"file_name": "a"})
	f.tile("I0002", 200, 300)
	testenv.Equal(t, "on its side", f.boxedCharacters(public), "")
	f.patch("I0002", `{"rotation":90}`)
	f.tile("I0002", 200, 300)
	testenv.Equal(t, "set right", f.boxedCharacters(public), "君0 諱1")
	f.rescan("third", "I0002", Record{"file_name": "a", "rotation": 0})
	f.tile("I0003", 600, 400)
	testenv.Equal(t, "on a third scan", f.boxedCharacters(public), "君0 諱2")
}

// BenchmarkRecordWithBoxes reads the same record before and after it has 10,000 boxes, and measures what they take.
func BenchmarkRecordWithBoxes(b *testing.B) {
	const count, side = 10_000, 12_000
	must := func(_ any, err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	ctx := b.Context()
	c, err := Open(ctx, testenv.SQLite(b))
	must(nil, err)
	defer c.Close()

	var text []rune
	set := BoxSet{Image: "I0001"}
	for i := range count {
		text = append(text, rune(0x4E00+i))
		set.Boxes = append(set.Boxes, CharacterBox{Position: i, X: i / 100 * 120, Y: i % 100 * 120, Width: 110, Height: 110, Accepted: true})
	}
	rubbing, err := c.Create(ctx, admin, Rubbings, fromJSON(`{"accession_no":"1","title":"碑","collection":"bronze","access":"open",
		"inscriptions":[{"transcriptions":[{"access":"open","text":"`+string(text)+`"}]}]}`))
	must(nil, err)
	set.Transcription = rubbing.Groups("inscriptions")[0].Groups("transcriptions")[0].ID()
	master := NewImage{Fields: Record{"rubbing": "R0001", "file_name": "a", "access": "open"}, SHA256: strings.Repeat("0", 64), Size: 1, Format: "TIFF"}
	_, _, err = c.AddImage(ctx, admin, master, func() error { return nil })
	must(nil, err)
	must(nil, MarkReady(ctx, c, "I0001", Processed{Pages: onePage(side, side, "p")}))

	readRecord := func(b *testing.B) {
		for b.Loop() {
			must(c.Get(ctx, public, Rubbings, "R0001"))
		}
	}
	usedBytes := func() (used float64) {
		must(nil, c.DB().Get(&used, "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size"))
		return used
	}
	b.Run("record without boxes", readRecord)
	empty := usedBytes()
	must(c.SaveBoxSet(ctx, admin, "R0001", set))
	filled := usedBytes()
	b.Run("record with boxes", readRecord)
	b.Run("boxes", func(b *testing.B) {
		for b.Loop() {
			must(c.BoxSets(ctx, public, "R0001"))
		}
		b.ReportMetric((filled-empty)/count, "stored-B/box")
	})
	b.Run("nudge", func(b *testing.B) {
		for b.Loop() {
			set.Boxes[count/2].Y ^= 1
			must(c.SaveBoxSet(ctx, admin, "R0001", set))
		}
		b.ReportMetric((usedBytes()-filled)/float64(b.N), "stored-B/op")
	})
}
