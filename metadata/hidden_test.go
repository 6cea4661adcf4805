package metadata

import (
	"strings"
	"testing"
)

// trashing runs an edit while some records are in the trash, and brings them back.
func (f fixture) trashing(ids []string, edit func()) {
	f.t.Helper()
	for _, id := range ids {
		f.must(nil, f.Delete(f.ctx, admin, KindOf(id), id, 0))
	}
	edit()
	for _, id := range ids {
		f.must(f.Undelete(f.ctx, admin, KindOf(id), id))
	}
}

func TestLinksToTheTrashSurviveAnEdit(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.image(f.rubbing("1", "bronze", "open"), "a", "open")
		f.create(Originals, `{"title":"鼎","collection":"bronze"}`)
		f.create(References, `{"title":"甲","collection":"bronze"}`)
		f.create(Seals, `{"title":"印","collection":"bronze"}`)
		const whole = `{"original":"SU0001","holding":{"city":"臺北","source":{"reference":"B0001"}},"seals":[{"seal":"SE0001","position":"左下"}],
			"citations":[{"title":"乙","page":"1"},{"reference":"B0001","page":"2"}],
			"inscriptions":[{"lines":"1","transcriptions":["子"]},
				{"lines":"2","transcriptions":["孫",{"text":"永","source":{"reference":"B0001"}}],"region":{"image":"I0001","x":0,"y":0,"width":5,"height":5}}]}`
		const (
			others = "original=SU0001 seals.0.seal=SE0001 holding.source.reference=B0001"
			cited  = " citations.1.reference=B0001"
			second = " inscriptions.1.transcriptions.1.source.reference=B0001 inscriptions.1.region.image=I0001"
			first  = " inscriptions.0.transcriptions.1.source.reference=B0001 inscriptions.0.region.image=I0001"
		)
		for _, c := range []struct{ name, patch, want string }{
			{"empty fields, as a form sends them", `{"original":"","seals":null,"holding":{"city":"臺南","source":{"reference":""}}}`, second + cited},
			{"a group cleared", `{"holding":null}`, second + cited},
			{"a neighbour edited", `{"inscriptions":[{"lines":"9","transcriptions":["子"]},{"lines":"2","transcriptions":["孫","永"]}]}`, second + cited},
			{"the entries edited", `{"citations":[{"title":"乙","page":"1"},{"page":"3"}],"inscriptions":[{"lines":"1"},{"lines":"2","transcriptions":["孫","永寶"]}]}`, second + cited},
			{"moved and edited", `{"inscriptions":[{"lines":"3","transcriptions":["孫","永"]},{"lines":"1","transcriptions":["子"]}]}`, first + cited},
			{"a neighbour removed", `{"inscriptions":[{"lines":"2","transcriptions":["孫","永"]}]}`, first + cited},
			{"the entries removed", `{"citations":[{"title":"乙","page":"1"}],"inscriptions":[{"lines":"1","transcriptions":["子"]}]}`, ""},
			{"the links sent too", whole, second + cited},
		} {
			f.patch(Rubbings, "R0001", whole)
			f.trashing([]string{"I0001", "SU0001", "B0001", "SE0001"}, func() { f.patch(Rubbings, "R0001", c.patch) })
			got, want := map[string]bool{}, map[string]bool{}
			walk(Rubbings.Elements, f.get(admin, "R0001"), func(v visit) {
				if id, _ := v.Value.(string); v.Type == Link {
					got[v.Path+"="+id] = true
				}
			})
			for link := range strings.FieldsSeq(others + c.want) {
				want[link] = true
			}
			same(t, c.name, got, want)
		}
	})
}

func TestARecordSentBackAsShownIsUnchanged(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.create(References, `{"title":"甲","collection":"bronze"}`)
		f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"bronze",
			"inscriptions":[{"direction":"","transcriptions":[{"text":"永","source":{"reference":"B0001"}}]}]}`)
		f.trashing([]string{"B0001"}, func() {
			same(t, "version", f.patch(Rubbings, "R0001", encodeJSON(f.get(admin, "R0001")))["version"], 1)
			outcomes, err := f.Import(f.ctx, admin, Import{Rows: []Row{{Kind: Rubbings, Cells: map[string]string{"accession_no": "1", "inscriptions.0.lines": "4"}}}})
			same(t, "import", []any{outcomes[0].Changed, err}, "[[inscriptions] <nil>]")
		})
		same(t, "citing", f.ids(admin, Rubbings, Query{Filters: map[string]string{"linked": "B0001"}}), "R0001")
	})
}

func TestAHiddenLinkThatNoLongerFitsBlocksNoEdit(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.image(f.rubbing("1", "bronze", "open"), "a", "open")
		f.rubbing("2", "bronze", "open")
		f.create(Highlights, `{"rubbing":"1","image":"I0001"}`)
		f.create(Series, `{"title":"s","collection":"bronze","members":["1"]}`)
		f.create(Series, `{"title":"s","collection":"bronze","members":["SR0001"],"best_version":"1"}`)
		f.trashing([]string{"I0001"}, func() { f.patch(Highlights, "H0001", `{"rubbing":"2","image":""}`) })
		f.trashing([]string{"R0001"}, func() { f.patch(Series, "SR0002", `{"members":["2"],"best_version":""}`) })
		same(t, "links", []any{f.get(admin, "H0001")["image"], f.get(admin, "SR0002")["best_version"]}, "[<nil> <nil>]")
	})
}
