package metadata

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func (f fixture) history(viewer Viewer, id string) (changes []Change, summary []string) {
	f.t.Helper()
	changes, err := f.History(f.ctx, viewer, id, 0)
	f.must(nil, err)
	for _, c := range changes {
		summary = append(summary, fmt.Sprint(c.User, " ", c.Action, " ", c.Before["title"], "→", c.After["title"]))
	}
	return changes, summary
}

func TestHistoryAndRestore(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		curator := staff(Curator, "bronze")
		id := f.create(Rubbings, `{"accession_no":"1","title":"甲","collection":"bronze","access":"open","holding":{"city":"臺北"}}`).ID()
		f.must(f.Update(f.ctx, curator, Rubbings, id, 1, parse(`{"title":"乙","access":"restricted","edition":"初拓","holding":{"city":null,"grade":"一"}}`)))
		refused(t, errorOf(f.Update(f.ctx, admin, Rubbings, id, 0, parse(`{"title":"lost","version":1}`))), Stale, "")
		refused(t, errorOf(f.Update(f.ctx, admin, Rubbings, id, 0, parse(`{"title":"lost","mounting":"none"}`))), Invalid, "mounting")
		same(t, "preview", f.must(f.Preview(f.ctx, admin, Rubbings, id, Record{"title": "丙"}))["title"], "丙")

		changes, summary := f.history(curator, id)
		same(t, "history", summary, "[curator-bronze update 甲→乙 admin create <nil>→甲]")
		restored := f.must(f.Revert(f.ctx, curator, Rubbings, id, 2, changes[1].Number))
		same(t, "restored", []any{restored["title"], restored["edition"], restored["holding"], restored["access"], restored["version"]}, "[甲 <nil> map[city:臺北] restricted 3]")
		refused(t, errorOf(f.History(f.ctx, staff(Curator, "han-stone"), id, 0)), NotFound, "")
		refused(t, errorOf(f.History(f.ctx, staff(Reader, "bronze"), id, 0)), Forbidden, "")
		refused(t, errorOf(f.History(f.ctx, curator, "", 0)), Forbidden, "")
	})
}

func TestTrashAndPurge(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		curator, id := staff(Curator, "bronze"), f.rubbing("1", "bronze", "open")
		own := f.image(id, "own", "open")
		for _, rubbing := range []string{id, f.rubbing("2", "bronze", "open")} {
			f.must(f.add(admin, "shared", "", Record{"rubbing": rubbing, "file_name": "s"}))
		}
		f.create(Series, `{"title":"s","collection":"bronze","members":["R0001","R0002"]}`)
		var erased []string
		erase := func(r Remains) error { erased = append(erased, fmt.Sprint(r.Master != "", r.Pyramids)); return nil }
		refused(t, f.Purge(f.ctx, admin, Rubbings, id, erase), NotFound, "")

		f.must(nil, f.Delete(f.ctx, curator, Rubbings, id, 0))
		same(t, "trash", []string{f.ids(curator, Rubbings, Query{Trash: true}), f.ids(staff(Curator, "han-stone"), Rubbings, Query{Trash: true}), f.ids(staff(Reader, "bronze"), Rubbings, Query{Trash: true})}, "[R0001  ]")
		same(t, "series meanwhile", f.patch(Series, "SR0001", `{"title":"t","members":["R0002"]}`)["members"], "[R0002]")
		usurper := f.rubbing("1", "bronze", "open")
		refused(t, errorOf(f.Undelete(f.ctx, curator, Rubbings, id)), Conflict, "accession_no")
		f.patch(Rubbings, usurper, `{"accession_no":"3"}`)
		same(t, "series afterwards", f.must(f.Undelete(f.ctx, curator, Rubbings, id))["series"], "[SR0001]")
		same(t, "images afterwards", f.shown(Viewer{}, id), own)

		f.must(nil, f.Delete(f.ctx, curator, Rubbings, id, 0))
		refused(t, f.Purge(f.ctx, curator, Rubbings, id, erase), Forbidden, "")
		f.must(nil, f.Purge(f.ctx, admin, Rubbings, id, erase))
		same(t, "erased", erased, "[true [p/I0001] false []]")
		refused(t, errorOf(f.Undelete(f.ctx, admin, Rubbings, id)), NotFound, "")
		changes, _ := f.history(admin, "")
		for _, change := range changes {
			if (change.Record == id || change.Record == own) && (change.Before != nil || change.After != nil) {
				t.Errorf("the history keeps %v", change)
			}
		}
	})
}

func TestPurgeSparesBytesThatAnUploadIsStoring(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		old := f.must(f.add(admin, "bytes", "", Record{"file_name": "a"}))
		f.must(nil, f.Delete(f.ctx, admin, Images, old.ID(), 0))
		var erased []Remains
		_, _, err := f.AddImage(f.ctx, admin, NewImage{Fields: Record{"file_name": "b"}, SHA256: old.Text("sha256"), Size: 1}, func() error {
			return f.Purge(f.ctx, admin, Images, old.ID(), func(r Remains) error { erased = append(erased, r); return nil })
		})
		same(t, "erased", []any{erased, err}, "[[{ []}] <nil>]")
	})
}

func TestRestoringAVersionPublishesNoImage(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		open, restricted := f.rubbing("1", "bronze", "open"), f.rubbing("2", "bronze", "restricted")
		id := f.must(f.add(admin, "x", "", Record{"file_name": "a", "rubbing": open, "access": "open", "caption": "early"})).ID()
		f.patch(Images, id, `{"caption":"late","rubbing":"`+restricted+`"}`)
		changes, _ := f.history(admin, id)
		restored := f.must(f.Revert(f.ctx, admin, Images, id, 0, changes[1].Number))
		same(t, "restored", []any{restored["caption"], restored["rubbing"]}, []any{"early", restricted})
	})
}

func TestPurgedTextLeavesTheSQLiteFile(t *testing.T) {
	file := testenv.SQLite(t)
	f := open(t, file)
	id := f.rubbing("1", "bronze", "restricted")
	f.patch(Rubbings, id, `{"remarks":"`+strings.Repeat("機密", 9000)+`"}`)
	f.must(nil, f.Delete(f.ctx, admin, Rubbings, id, 0))
	f.must(nil, f.Purge(f.ctx, admin, Rubbings, id, nil))
	f.must(nil, f.Close())
	if content, err := os.ReadFile(file); err != nil || bytes.Contains(content, []byte("機密")) {
		t.Error("it is still there", err)
	}
}

func TestRestoringAVersionPublishesNoText(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		const early = `{"inscriptions":[{"transcriptions":[{"text":"甲","access":"open"},{"text":"乙","access":"open"}]}]}`
		for i, c := range []struct{ name, now, want string }{
			{"restricted since", `[{"text":"甲"},{"text":"乙","access":"open"}]`, "[乙]"},
			{"restricted and moved", `[{"text":"乙","access":"open"},{"text":"甲"}]`, "[乙]"},
			{"restricted and reworded", `[{"text":"丙"},{"text":"乙","access":"open"}]`, "[乙]"},
			{"removed", `[{"text":"乙","access":"open"}]`, "[乙]"},
			{"only reworded", `[{"text":"丙","access":"open"},{"text":"乙","access":"open"}]`, "[甲 乙]"},
		} {
			id := f.rubbing(fmt.Sprint(i), "bronze", "open")
			f.patch(Rubbings, id, early)
			f.patch(Rubbings, id, `{"inscriptions":[{"transcriptions":`+c.now+`}]}`)
			changes, _ := f.history(admin, id)
			restored := f.must(f.Revert(f.ctx, admin, Rubbings, id, 0, changes[1].Number))
			same(t, c.name+", for staff", len(restored.Groups("inscriptions")[0].Groups("transcriptions")), 2)
			var public []string
			for _, entry := range f.get(Viewer{}, id).Groups("inscriptions")[0].Groups("transcriptions") {
				public = append(public, entry.Text("text"))
			}
			same(t, c.name, public, c.want)
		}
	})
}
