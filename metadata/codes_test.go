package metadata

import (
	"encoding/json"
	"testing"
)

func (f fixture) saveCode(viewer Viewer, list, key, patch string) (Code, error) {
	return f.SaveCode(f.ctx, viewer, list, key, func(c *Code) error { return json.Unmarshal([]byte(patch), c) })
}

func TestStaffMaintainCodes(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		curator := staff(Curator, "bronze")
		save := func(list, key, patch string) Code {
			t.Helper()
			code, err := f.saveCode(curator, list, key, patch)
			f.must(nil, err)
			return code
		}
		save("mounting", "", `{"label":{"zh-Hant":"鏡框","en":"Framed"},"position":1,"default":true}`)
		save("mounting", "", `{"label":{"zh-Hant":"未用"}}`)
		codes := f.Codes(f.ctx, "mounting")
		same(t, "order and default", []any{codes[0].Key, codes[0].Default, codes[1].Key, codes[2].Key, f.Default(f.ctx, Rubbings.Element("mounting"))}, "[托裱 false 鏡框 掛軸 鏡框]")
		refused(t, errorOf(f.saveCode(curator, "mounting", "", `{"label":{"zh-Hant":"掛軸"}}`)), Conflict, "label")
		refused(t, errorOf(f.saveCode(staff(Digitizer, "bronze"), "mounting", "", `{}`)), Forbidden, "")

		id := f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"bronze","mounting":"framed","types":["自填"]}`).ID()
		save("mounting", "鏡框", `{"label":{"zh-Hant":"鏡片"},"retired":true}`)
		same(t, "renamed", f.CodeLabel(f.ctx, "mounting", f.patch(Rubbings, id, `{"title":"u"}`).Text("mounting")), "{鏡片 鏡框 Framed}")
		refused(t, errorOf(f.Create(f.ctx, admin, Rubbings, parse(`{"accession_no":"2","title":"t","collection":"bronze","mounting":"鏡片"}`))), Invalid, "mounting")

		f.must(nil, f.Delete(f.ctx, admin, Rubbings, id, 0))
		refused(t, f.DeleteCode(f.ctx, curator, "mounting", "鏡框"), Conflict, "")
		refused(t, f.DeleteCode(f.ctx, curator, "mounting", "冊頁"), Conflict, "")
		f.must(nil, f.DeleteCode(f.ctx, curator, "mounting", "未用"))
		same(t, "codes", len(f.Codes(f.ctx, "mounting")), 7)
	})
}

func TestAnAdminAddsACollection(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		const jade = `{"key":"jade","label":{"zh-Hant":"玉器","en":"Jade"},"parts":["bronze"]}`
		refused(t, errorOf(f.saveCode(staff(Curator, "bronze"), "collection", "", jade)), Forbidden, "")
		refused(t, errorOf(f.saveCode(admin, "collection", "", `{"label":{"zh-Hant":"玉器"}}`)), Invalid, "key")
		refused(t, errorOf(f.saveCode(admin, "access", "", `{"key":"half","label":{"en":"Half"}}`)), Invalid, "")
		f.must(nil, errorOf(f.saveCode(admin, "collection", "", jade)))
		made := f.must(f.Create(f.ctx, staff(Curator, "jade"), Rubbings, parse(`{"accession_no":"1","title":"t","collection":"玉器","bronze":{"vessel_count":"2"}}`)))
		same(t, "collection", made["collection"], "jade")
		refused(t, f.DeleteCode(f.ctx, admin, "collection", "jade"), Conflict, "")
	})
}

func TestEveryElementNamesAList(t *testing.T) {
	var check func([]*Element)
	check = func(elements []*Element) {
		for _, e := range elements {
			if e.Type == Coded && builtInCodes()[e.Codes] == nil || e.Label.Hant == "" || e.Label.Hans == "" || e.Label.En == "" {
				t.Errorf("%s has the list %q and the label %v", e.Key, e.Codes, e.Label)
			}
			check(e.Children)
		}
	}
	for _, kind := range append(Kinds(), Settings) {
		check(kind.Elements)
	}
}

func TestDescriptionLength(t *testing.T) {
	for text, want := range map[string]string{"⿰金會鼎": "⿰金會", "⿱⿰木木𠀋\uFE00。": "⿱⿰木木𠀋\uFE00", "⿲彳亍亍": "⿲彳亍亍", "⿰金": "", "金會": "", "⿰a金": "", "": ""} {
		same(t, text, text[:DescriptionLength(text)], want)
	}
}
