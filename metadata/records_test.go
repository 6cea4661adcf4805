package metadata

import (
	"fmt"
	"strings"
	"testing"
)

func (f fixture) create(kind *Kind, fields string) Record {
	f.t.Helper()
	return f.must(f.Create(f.ctx, admin, kind, parse(fields)))
}

func (f fixture) get(viewer Viewer, id string) Record {
	f.t.Helper()
	return f.must(f.Get(f.ctx, viewer, KindOf(id), id))
}

// everyElement fills each element that can be written, so that a new declaration is tested by itself.
func (f fixture) everyElement(elements []*Element, targets map[string]string) Record {
	record := Record{}
	for _, e := range elements {
		var value any
		switch {
		case e.ReadOnly:
			continue
		case e.Type == Group:
			value = f.everyElement(e.Children, targets)
		case e.Type == Coded:
			value = f.Codes(f.ctx, e.Codes)[0].Key
		case e.Type == Link:
			value = targets[e.Targets[0]]
		case e.Type == Integer:
			value = int64(1)
		case e.Type == Number:
			value = 2.5
		default:
			value = "𠀋葛\U000E0100⿰金會 <&'\"> " + e.Key
		}
		if record[e.Key] = value; e.Repeatable {
			record[e.Key] = []any{value}
		}
	}
	return record
}

func TestEveryElementIsStoredAndReadBack(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		_, err := f.SaveCode(f.ctx, admin, "collection", f.Codes(f.ctx, "collection")[0].Key, func(c *Code) error {
			c.Parts = []string{"han_stone", "bronze", "buddhist", "oracle_bone"}
			return nil
		})
		f.must(nil, err)
		ids := map[string]string{"rubbing": f.rubbing("1", "bronze", "open")}
		ids["image"] = f.image(ids["rubbing"], "a", "open")
		for _, kind := range []*Kind{References, Originals, Seals, Knowledge, Series, Highlights, Rubbings, Images} {
			sent := f.everyElement(kind.Elements, ids)
			if kind == Images {
				delete(sent, "seal")
			}
			if ids[kind.Key] == "" {
				ids[kind.Key] = f.must(f.Create(f.ctx, admin, kind, sent)).ID()
			}
			version := f.must(f.Update(f.ctx, admin, kind, ids[kind.Key], 0, sent))["version"]
			got := map[string]any{}
			stored := f.get(admin, ids[kind.Key])
			walk(kind.Elements, stored, func(v visit) { got[v.Path] = v.Value })
			walk(kind.Elements, sent, func(v visit) {
				if v.Type != Group && got[v.Path] != v.Value {
					t.Errorf("%s.%s: got %#v, want %#v", kind.Key, v.Path, got[v.Path], v.Value)
				}
			})
			same(t, kind.Key+" sent back", f.must(f.Update(f.ctx, admin, kind, ids[kind.Key], 0, parse(encodeJSON(stored))))["version"], version)
		}
	})
}

func TestTypedValuesAreKeptAndUnderstood(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.must(f.UpdateSettings(f.ctx, admin, Record{"institution": "某館", "copyright": "某所"}))
		rubbing := f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"bronze","dimensions":["７５＊３９cm",{"value":"不詳","type":"拓裱"}],
			"inscriptions":[{"script":"隶书","transcriptions":["子路"]}],"holding":{"city":"臺北"}}`)
		same(t, "dimensions", rubbing["dimensions"], "[map[height_cm:75 type:原拓 unit:cm value:７５＊３９cm width_cm:39] map[type:拓裱 unit:cm value:不詳]]")
		same(t, "inscriptions", rubbing["inscriptions"], "[map[direction:右行 languages:[漢文] script:隸書 transcriptions:[map[access:restricted text:子路]]]]")
		same(t, "defaults", []any{rubbing["holding"], rubbing["copyright"], rubbing["mounting"]}, "[map[city:臺北 institution:某館] 某所 <nil>]")
		same(t, "a cleared default", f.patch(Rubbings, "R0001", `{"copyright":null}`)["copyright"], nil)

		for fields, want := range map[string]string{
			`"western_date":"前877～前771","dynasties":["東漢"]`: "[-877 -771]", `"western_date":"1世紀"`: "[1 100]", `"dynasties":["漢-東漢"],"western_date":"不詳"`: "[25 220]",
			`"dynasties":[{"from":"西汉","to":"東漢"}]`: "[-206 220]", `"chinese_date":"東漢元嘉元年(151)"`: "[151 151]", `"chinese_date":"晚期"`: "[<nil> <nil>]",
		} {
			original := f.create(Originals, `{"title":"t","collection":"bronze",`+fields+`}`)
			same(t, fields, []any{original["year_from"], original["year_to"]}, want)
		}
		for fields, path := range map[string]string{
			`"dynasties":[{"from":"唐","to":"東漢"}]`: "dynasties.0.to", `"find_spot":{"latitude":91,"longitude":-3}`: "find_spot.latitude", `"find_spot":{"latitude":0}`: "find_spot",
		} {
			refused(t, errorOf(f.Create(f.ctx, admin, Originals, parse(`{"title":"t","collection":"bronze",`+fields+`}`))), Invalid, path)
		}
		refused(t, errorOf(f.Update(f.ctx, admin, Rubbings, "R0001", 0, parse(`{"han_stone":{"functions":["祠堂"]}}`))), Invalid, "han_stone")
	})
}

func TestSeriesNestAndCount(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		for i, access := range []string{"open", "open", "restricted"} {
			f.rubbing(fmt.Sprint("no.", i+1), "han-stone", access)
		}
		f.rubbing("elsewhere", "bronze", "restricted")
		const head = `{"title":"s","collection":"han-stone",`
		f.create(Series, head+`"access":"open","members":["no.3","R0004","R0001"],"best_version":"no.3"}`)
		f.create(Series, head+`"members":["R0002"]}`)
		outer := f.create(Series, head+`"access":"open","type":"同建築","members":["SR0002","SR0001","R0001"]}`)
		same(t, "for the admin", []any{outer["members"], outer["sheet_count"]}, "[[SR0002 SR0001 R0001] 4]")
		outer, inner := f.get(Viewer{}, "SR0003"), f.get(Viewer{}, "SR0001")
		same(t, "for the public", []any{outer["members"], outer["sheet_count"], inner["members"], inner["best_version"], inner["series"]}, "[[SR0001 R0001] 1 [R0001] <nil> [SR0003]]")
		same(t, "a rubbing's series", []any{f.get(Viewer{}, "R0001")["series"], f.get(Viewer{}, "R0002")["series"]}, "[[SR0001 SR0003] <nil>]")

		refused(t, errorOf(f.Update(f.ctx, admin, Series, "SR0001", 0, parse(`{"members":["SR0003"],"best_version":null}`))), Invalid, "members")
		refused(t, errorOf(f.Update(f.ctx, admin, Series, "SR0001", 0, parse(`{"best_version":"R0002"}`))), Invalid, "best_version")
		f.must(f.Update(f.ctx, staff(Curator, "han-stone"), Series, "SR0001", 0, parse(`{"members":["R0001","R0003"]}`)))
		same(t, "after an edit by someone who sees only some", f.get(admin, "SR0001")["members"], "[R0001 R0004 R0003]")
	})
}

func TestOriginalsAndReferencesAreSeenThroughTheirLinks(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		for _, title := range []string{"甲", "乙"} {
			f.create(Originals, `{"title":"`+title+`","collection":"bronze","condition":{"description":"殘"}}`)
			f.create(References, `{"title":"`+title+`","collection":"bronze","authors":["容庚"],"date":"1936"}`)
		}
		f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"han-stone","access":"open","original":"SU0001",
			"inscriptions":[{"transcriptions":[{"text":"開","access":"open","source":{"reference":"B0001"}},{"text":"密","source":{"reference":"B0002"}}]}]}`)
		f.create(Rubbings, `{"accession_no":"2","title":"t","collection":"han-stone","original":"SU0002"}`)
		f.create(Rubbings, `{"accession_no":"3","title":"t","collection":"han-stone","original":"SU0001"}`)
		reader := staff(Reader, "han-stone")
		same(t, "public", []string{f.ids(Viewer{}, Originals, Query{}), f.ids(Viewer{}, References, Query{})}, "[SU0001 B0001]")
		same(t, "reader", []string{f.ids(reader, Originals, Query{}), f.ids(reader, References, Query{})}, "[SU0001 SU0002 B0001 B0002]")
		original := f.get(Viewer{}, "SU0001")
		same(t, "original", []any{original["rubbings"], original["condition"], f.get(admin, "SU0001")["rubbings"]}, "[[R0001] <nil> [R0001 R0003]]")
		if formatted := f.get(Viewer{}, "B0001").Text("formatted"); !strings.Contains(formatted, "容庚") || !strings.Contains(formatted, "《甲》") {
			t.Errorf("formatted as %s", formatted)
		}
		// The bronzes' reader sees the reference, but not that a restricted transcription cites it.
		citing := Query{Filters: map[string]string{"linked": "B0002"}}
		same(t, "citing", []string{f.ids(staff(Reader, "bronze"), Rubbings, citing), f.ids(reader, Rubbings, citing)}, "[ R0001]")
	})
}

func TestRegionsFollowARescan(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		own, other := f.image(f.rubbing("1", "bronze", "open"), "a", "open"), f.image(f.rubbing("2", "bronze", "open"), "a", "open")
		region := func(image string, x int) Record {
			return parse(fmt.Sprintf(`{"inscriptions":[{"position":"右上","region":{"image":%q,"x":%d,"y":0,"width":10,"height":20}}]}`, image, x))
		}
		refused(t, errorOf(f.Update(f.ctx, admin, Rubbings, "R0001", 0, region(other, 0))), Invalid, "inscriptions.0.region")
		refused(t, errorOf(f.Update(f.ctx, admin, Rubbings, "R0001", 0, region(own, 21))), Invalid, "inscriptions.0.region")
		f.must(f.Update(f.ctx, admin, Rubbings, "R0001", 0, region(own, 20)))
		f.create(Highlights, `{"rubbing":"1","image":"I0001","caption":"精選"}`)

		rescan := f.must(f.add(admin, "new", own, Record{"file_name": "b"}))
		f.must(nil, f.write(f.ctx, system, func(s *session) error {
			return s.markReady(rescan, Processed{Pages: []Page{{Width: 60, Height: 40, Pyramid: "p", TileIndex: []byte{1}}}})
		}))
		same(t, "region", f.get(Viewer{}, "R0001").Groups("inscriptions")[0]["region"], "map[height:40 image:I0003 page:1 width:20 x:40 y:0]")
		same(t, "highlight", f.get(Viewer{}, "H0001")["image"], "I0003")
		f.patch(Images, "I0003", `{"access":"restricted"}`)
		same(t, "on a restricted image", f.get(Viewer{}, "R0001").Groups("inscriptions")[0]["region"], nil)
	})
}

func TestSealsHaveImagesAndRubbings(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		seal := f.create(Seals, `{"title":"榕園金石文字","seal_no":"S-1","collection":"bronze"}`)
		refused(t, errorOf(f.Create(f.ctx, admin, Seals, parse(`{"title":"x","seal_no":"ｓ-1","collection":"bronze"}`))), Conflict, "seal_no")
		f.finish(f.must(f.add(staff(Curator, "bronze"), "x", "", Record{"seal": "SE0001", "file_name": "a", "access": "open"})).ID(), Processed{})
		f.create(Rubbings, `{"accession_no":"1","title":"t","collection":"bronze","access":"open","seals":[{"seal":"SE0001","position":"左下"}]}`)
		same(t, "while restricted", []any{f.get(Viewer{}, "R0001")["seals"], f.ids(Viewer{}, Images, Query{})}, "[<nil> ]")
		f.patch(Seals, "SE0001", `{"access":"open"}`)
		pictures, err := f.Pictures(f.ctx, Viewer{}, Seals, seal)
		same(t, "once open", []any{f.get(Viewer{}, "SE0001")["rubbings"], len(pictures["SE0001"]), err}, "[[R0001] 1 <nil>]")
	})
}

func TestOutwardLinks(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		for _, template := range []string{"javascript:alert({text})", "https://{text}.example.org/", "https://example.org/"} {
			refused(t, errorOf(f.UpdateSettings(f.ctx, admin, Record{"link_name": template})), Invalid, "link_name")
		}
		f.must(f.UpdateSettings(f.ctx, admin, Record{"link_name": "https://n.example/?q={text}", "link_place": "https://p.example/{text}", "link_map": "https://m.example/?at={latitude},{longitude}"}))
		original := f.create(Originals, `{"title":"t","collection":"bronze","creators":["A&B c、衛"],"find_spot":{"province":"山東","latitude":35.4,"longitude":116.3},"erected_at":{"old_name":"a/b"}}`)
		var addresses []string
		for _, link := range f.OutwardLinks(f.ctx, Originals, original) {
			addresses = append(addresses, link.URL)
		}
		same(t, "links", addresses, "[https://n.example/?q=A%26B%20c https://n.example/?q=%E8%A1%9B https://m.example/?at=35.4,116.3 https://p.example/a%2Fb]")
	})
}
