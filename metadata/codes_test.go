package metadata

import (
	"testing"

	"tapian/internal/testenv"
)

func TestStaffMaintainCodes(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		curator := staff(Curator, "bronze")
		const framed = `{"label":{"zh-Hant":"鏡框","en":"Framed"},"position":1,"default":true}`
		f.check(f.trySaveCode(curator, "mounting", "", framed))
		f.check(f.trySaveCode(curator, "mounting", "", `{"label":{"zh-Hant":"未用"}}`))

		codes := f.Codes(f.ctx, "mounting")
		testenv.Equal(t, "first code", codes[0].Key, "托裱")
		testenv.Equal(t, "the first is still the default", codes[0].Default, false)
		testenv.Equal(t, "second code", codes[1].Key, "鏡框")
		testenv.Equal(t, "third code", codes[2].Key, "掛軸")
		testenv.Equal(t, "default", f.Default(f.ctx, Rubbings.Element("mounting")), "鏡框")
		refused(t, f.trySaveCode(curator, "mounting", "", `{"label":{"zh-Hant":"掛軸"}}`), Conflict, "label")
		refused(t, f.trySaveCode(staff(Digitizer, "bronze"), "mounting", "", `{}`), Forbidden, "")

		// A code that is renamed and retired stays on its record, and no other record may take it.
		id := f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"bronze",
			"mounting":"framed","types":["自填"]}`).ID()
		f.check(f.trySaveCode(curator, "mounting", "鏡框", `{"label":{"zh-Hant":"鏡片"},"retired":true}`))
		mounting := f.patch(id, `{"title":"u"}`).Text("mounting")
		renamed := Label{Hant: "鏡片", Hans: "鏡框", En: "Framed"}
		testenv.Equal(t, "renamed", f.CodeLabel(f.ctx, "mounting", mounting), renamed)
		_, err := f.tryCreate(Rubbings, `{"accession_no":"2","title":"t","collection":"bronze","mounting":"鏡片"}`)
		refused(t, err, Invalid, "mounting")

		// A code cannot be deleted if it is built in, or if a record in the trash uses it.
		f.trash(id)
		refused(t, f.DeleteCode(f.ctx, curator, "mounting", "鏡框"), Conflict, "")
		refused(t, f.DeleteCode(f.ctx, curator, "mounting", "冊頁"), Conflict, "")
		f.check(f.DeleteCode(f.ctx, curator, "mounting", "未用"))
		testenv.Equal(t, "number of codes", len(f.Codes(f.ctx, "mounting")), len(codes)-1)
	})
}

func TestAnAdminAddsACollection(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		const jade = `{"key":"jade","label":{"zh-Hant":"玉器","en":"Jade"},"parts":["bronze"]}`
		refused(t, f.trySaveCode(staff(Curator, "bronze"), "collection", "", jade), Forbidden, "")
		refused(t, f.trySaveCode(admin, "collection", "", `{"label":{"zh-Hant":"玉器"}}`), Invalid, "key")
		refused(t, f.trySaveCode(admin, "access", "", `{"key":"half","label":{"en":"Half"}}`), Invalid, "")
		f.check(f.trySaveCode(admin, "collection", "", jade))

		fields := fromJSON(`{"accession_no":"1","title":"t","collection":"玉器","bronze":{"vessel_count":"2"}}`)
		made := f.must(f.Create(f.ctx, staff(Curator, "jade"), Rubbings, fields))
		testenv.Equal(t, "collection", made["collection"], "jade")
		refused(t, f.DeleteCode(f.ctx, admin, "collection", "jade"), Conflict, "")
	})
}

func TestStaffGiveACodeOtherNames(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.check(f.trySaveCode(admin, "mounting", "掛軸", `{"other_names":[" 壁掛 ","壁掛",""]}`))
		testenv.Equal(t, "other names", f.Codes(f.ctx, "mounting")[1].OtherNames, []string{"壁掛"})
		made := f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"bronze","mounting":"壁挂"}`)
		testenv.Equal(t, "mounting, typed in the other script", made.Text("mounting"), "掛軸")

		refused(t, f.trySaveCode(admin, "mounting", "冊頁", `{"other_names":["壁挂"]}`), Conflict, "other_names")
		refused(t, f.trySaveCode(admin, "mounting", "冊頁", `{"other_names":["Handscroll"]}`), Conflict, "other_names")
		refused(t, f.trySaveCode(admin, "mounting", "", `{"label":{"zh-Hant":"壁掛"}}`), Conflict, "label")

		exported, err := f.Vocabulary(f.ctx, admin)
		f.check(err)
		testenv.Equal(t, "exported", exported.Codes["mounting"][0].OtherNames, []string{"壁掛"})
	})
}
