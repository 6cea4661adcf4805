package metadata

import (
	"errors"
	"testing"
)

func TestWholeImageRecord(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.rubbing("28107", "han-stone", "open")
		plain := f.must(f.add(admin, "1", "", Record{"file_name": "a.tif"}))
		same(t, "defaults", []any{plain["type"], plain["source"], plain["range"], plain["access"], plain["status"]}, "[B rubbing W restricted queued]")

		id := f.must(f.add(admin, "2", "", parse(`{"rubbing":"28107","file_name":"武梁祠 1+2%.TIF","type":"C-彩色照","source":"线绘图","range":"i",
			"purpose":"展示資料","level":"Archival","method":"數位攝影","device":"PHASE ONE H5 數位機背","display_order":"２",
			"creators":[{"name":"甲","process":"攝影","date":"1950年代"},{},"乙"],"citation":{"title":"《漢畫》","page":"圖版 50"},
			"physical_originals":[{"code":"A04 武氏祠畫象照片檔（四），A4-213～215","medium":"負片"}]}`))).ID()
		f.finish(id, Processed{Device: "Phase One P 45+", CaptureDate: "2003-09-23", Resolution: 300, Software: "a\x00b\xff", Warnings: []string{"w"}})
		image := f.must(f.Get(f.ctx, admin, Images, id))
		for key, want := range map[string]any{
			"rubbing": "R0001", "accession_no": "28107", "file_name": "武梁祠 1+2%.TIF", "type": "C", "source": "drawing", "range": "I",
			"purpose": "display", "level": "archival", "method": "photography", "display_order": 2, "width": 30, "warnings": "[w]",
			"device": "PHASE ONE H5 數位機背", "capture_date": "2003-09-23", "resolution": 300, "software": "a b\uFFFD",
			"creators": "[map[date:1950年代 name:甲 process:photography] map[name:乙]]", "citation": "map[page:圖版 50 title:《漢畫》]",
			"physical_originals": "[map[album:A04 code:A04 武氏祠畫象照片檔（四），A4-213～215 medium:negative numbers:[map[album:A04 first:213 last:215]]]]",
		} {
			same(t, key, image[key], want)
		}
		same(t, "sent back whole", f.must(f.Update(f.ctx, admin, Images, id, 0, image))["version"], 1)
		corrected := f.patch(Images, id, `{"resolution":600.5,"citation":{"page":null,"volume":"上"}}`)
		same(t, "corrected", []any{corrected["resolution"], corrected["citation"]}, "[600.5 map[title:《漢畫》 volume:上]]")
		refused(t, errorOf(f.Update(f.ctx, admin, Images, id, 0, Record{"width": 9})), Invalid, "width")
	})
}

func TestPhotoNumbersAreFound(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		for _, code := range []string{"A04 武氏祠畫象照片檔（四），A4-213～215", "武氏祠畫象照片檔(1),編號 A6-22", "典藏級影像光碟片 (20)"} {
			f.must(f.add(admin, code, "", Record{"file_name": "a", "physical_originals": code}))
		}
		find := func(code string) string {
			return f.ids(admin, Images, Query{Filters: map[string]string{"photo": code}})
		}
		for code, want := range map[string]string{
			"A4-214": "I0001", "a04-213": "I0001", "Ａ４－２１５": "I0001", "A4-216": "", "A4-21": "", "A4-200~213": "I0001",
			"A04": "I0001", "A6-22": "I0002", "A01": "I0002", "A6": "I0002", "B01": "",
		} {
			same(t, code, find(code), want)
		}
		f.patch(Images, "I0001", `{"physical_originals":null}`)
		same(t, "after removal", find("A4-214"), "")
	})
}

func TestADeviceIsFoundAsItIsWritten(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		id := f.must(f.add(admin, "x", "", Record{"file_name": "a", "device": "ＰＨＡＳＥ Écran H5"})).ID()
		for _, typed := range []string{"Écran", "ＰＨＡＳＥ", "h5"} {
			same(t, typed, f.ids(admin, Images, Query{Filters: map[string]string{"device": typed}}), id)
		}
	})
}

func TestDuplicates(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		first, second := f.rubbing("1", "bronze", "open"), f.rubbing("2", "bronze", "open")
		f.must(f.add(admin, "bytes", "", Record{"rubbing": first, "file_name": "が.tif"}))
		same(t, "same bytes", f.must(f.add(admin, "bytes", "", Record{"rubbing": first, "file_name": "other.tif"})).ID(), "I0001")
		same(t, "same bytes as a replacement", f.must(f.add(admin, "bytes", ReplaceByName, Record{"rubbing": first, "file_name": "が.tif"})).ID(), "I0001")
		same(t, "another rubbing", f.must(f.add(admin, "bytes", "", Record{"rubbing": second, "file_name": "が.tif"})).ID(), "I0002")
		refused(t, errorOf(f.Update(f.ctx, admin, Images, "I0002", 0, Record{"rubbing": first})), Conflict, "rubbing")

		kept := false
		_, _, err := f.AddImage(f.ctx, admin, NewImage{Fields: Record{"rubbing": first, "file_name": "か\u3099.TIF"}, SHA256: "other"},
			func() error { kept = true; return nil })
		refused(t, err, Conflict, "file_name")
		same(t, "a refused master is stored", kept, false)
	})
}

func TestNothingIsCataloguedUnlessTheMasterIsKept(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		full := errors.New("disk full")
		image := NewImage{Fields: Record{"file_name": "a"}, SHA256: "0123456789012345678901234567890123456789012345678901234567890123", Size: 1}
		if _, _, err := f.AddImage(f.ctx, admin, image, func() error { return full }); !errors.Is(err, full) {
			t.Errorf("got %v", err)
		}
		var jobs int
		f.must(nil, f.DB().Get(&jobs, "SELECT count(*) FROM river_job"))
		same(t, "images and jobs", []any{f.ids(admin, Images, Query{}), jobs}, "[ 0]")
	})
}

func TestRescanTakesOverOnceReady(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		rubbing := f.rubbing("1", "bronze", "open")
		old := f.image(rubbing, "a.tif", "open")
		f.image(rubbing, "b.tif", "open")
		f.patch(Images, old, `{"caption":"全形","device":"old scanner"}`)
		fields := Record{"rubbing": rubbing, "file_name": "a.tif"}
		abandoned := f.must(f.add(admin, "damaged", ReplaceByName, fields)).ID()
		rescan := f.must(f.add(admin, "good", ReplaceByName, fields))
		same(t, "inherited", []any{rescan["caption"], rescan["display_order"], rescan["access"], rescan["device"], rescan["replaces"]}, "[全形 1 open <nil> I0001]")
		same(t, "while it waits", f.shown(Viewer{}, rubbing), "I0001 I0002")
		same(t, "listed while it waits", f.ids(Viewer{}, Images, Query{}), "I0001 I0002")

		f.patch(Images, old, `{"access":"restricted","caption":null}`)
		f.finish(abandoned, Processed{})
		f.finish(rescan.ID(), Processed{})
		same(t, "for staff", f.shown(admin, rubbing), "I0004 I0002")
		same(t, "restricted meanwhile", f.shown(Viewer{}, rubbing), "I0002")
		same(t, "the old one", f.must(f.Get(f.ctx, admin, Images, old))["replaced_by"], "I0004")
		refused(t, errorOf(f.add(admin, "third", old, Record{"file_name": "c.tif"})), Conflict, "replace")
		same(t, "by id", f.must(f.add(admin, "third", "I0004", Record{"file_name": "a.tif"}))["rubbing"], rubbing)
	})
}

func TestThumbnailFollowsDisplayOrder(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		rubbing := f.rubbing("1", "bronze", "open")
		for _, name := range []string{"a", "b", "c"} {
			f.image(rubbing, name, "open")
		}
		f.must(f.add(admin, "queued", "", Record{"rubbing": rubbing, "file_name": "d", "access": "open", "display_order": 1}))
		same(t, "as uploaded", f.shown(Viewer{}, rubbing), "I0001 I0002 I0003")
		f.patch(Images, "I0001", `{"display_order":9}`)
		same(t, "moved", f.shown(Viewer{}, rubbing), "I0002 I0003 I0001")
		f.patch(Images, "I0002", `{"display_order":0}`)
		f.patch(Images, "I0003", `{"access":"restricted"}`)
		same(t, "public", f.shown(Viewer{}, rubbing), "I0001")
		same(t, "staff", f.shown(admin, rubbing), "I0003 I0001")
	})
}

func TestAWaitingRescanLosesWhatItsImageLoses(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		old := f.image(f.rubbing("1", "bronze", "open"), "a", "open")
		f.patch(Images, old, `{"citation":{"title":"甲","page":"2"}}`)
		rescan := f.must(f.add(admin, "new", old, Record{"file_name": "a"})).ID()
		f.patch(Images, old, `{"citation":{"page":null}}`)
		same(t, "citation", f.get(admin, rescan)["citation"], "map[title:甲]")
	})
}
