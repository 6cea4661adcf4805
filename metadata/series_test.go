package metadata

import (
	"fmt"
	"testing"
)

func TestSeriesNestOnlySoDeep(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		around := func(member string) Record { return Record{"title": "s", "collection": "bronze", "members": member} }
		outer := f.rubbing("1", "bronze", "open")
		for range maxSeriesDepth {
			outer = f.must(f.Create(f.ctx, admin, Series, around(outer))).ID()
		}
		same(t, "sheets", f.get(admin, outer)["sheet_count"], 1)
		refused(t, errorOf(f.Create(f.ctx, admin, Series, around(outer))), Invalid, "members")
		loose := f.must(f.Create(f.ctx, admin, Series, around("R0001"))).ID()
		refused(t, errorOf(f.Update(f.ctx, admin, Series, "SR0001", 0, around(loose))), Invalid, "members")
		f.patch(Series, outer, `{"members":["SR0009","SR0001"]}`)
	})
}

func TestAnImportedChainOfSeriesIsRefused(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		rows := make([]Row, 300)
		for i := range rows {
			rows[i] = Row{Kind: Series, Number: i + 1, Whole: Record{"id": Series.id(i + 1), "title": "s", "collection": "bronze"}}
			if i > 0 {
				rows[i].Whole["members"] = []any{Series.id(i)}
			}
		}
		outcomes, err := f.Import(f.ctx, admin, Import{Rows: rows})
		f.must(nil, err)
		same(t, "refusal", outcomes[1].Refusal, fmt.Sprintf("members: Series can be nested at most %d deep.", maxSeriesDepth))
		same(t, "series", f.ids(admin, Series, Query{}), "")
	})
}
