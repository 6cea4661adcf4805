package metadata

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/schema"
)

// finds checks what each query finds, in any order. The ids that are wanted are divided by spaces.
func (f fixture) finds(viewer Viewer, wanted map[string]string) {
	f.t.Helper()
	for query, want := range wanted {
		got := strings.Join(slices.Sorted(slices.Values(f.found(viewer, query))), " ")
		testenv.Equal(f.t, fmt.Sprintf("%s for %q", query, viewer.Name), got, want)
	}
}

func TestSearchAsAnEpigrapher(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	for i, stone := range [][5]string{
		{"S-10", "曹全碑", `"dynasties":["東漢"],"chinese_date":"中平二年","western_date":"185"`, "隸書", `君諱全，字景完。\n敦煌人`},
		{"S-2", "張猛龍碑", `"dynasties":["北魏"],"chinese_date":"正光三年"`, "楷書", "太和□年。皇后／萬歲」千秋[無]極（極）樂"},
		{"S-1", "醴泉銘", `"western_date":"1850"`, "楷書", "其後子孫"},
		{"D339/SB:1", "始平公造像記", `"dynasties":["北魏"],"chinese_date":"太和廿二年"`, "楷書", "像一區"},
	} {
		f.create(Originals, fmt.Sprintf(`{"title":"石","collection":"han-stone",%s}`, stone[2]))
		f.create(Rubbings, fmt.Sprintf(`{"accession_no":%q,"title":%q,"collection":"han-stone","access":"open","original":%q,
			"inscriptions":[{"script":%q,"transcriptions":[{"text":"%s","access":"open","remarks":"景完"}]}]}`,
			stone[0], stone[1], nthID(Originals, i+1), stone[3], stone[4]))
	}
	f.finds(public, map[string]string{
		"諱全字景完": "R0001", "皇后萬歲千秋無極": "R0002", "太和?年": "R0002", "二十二年": "R0004", "隸書": "R0001", "185": "R0001",
		"后子孫": "R0003", "后 -皇": "R0003", `"后"`: "R0002", `"後"`: "R0003",
		"D339/SB:1": "R0004", "498": "R0004", "49": "", "年代:太和": "R0004", "year:522": "R0002", "西历:185": "R0001",
		"題名:碑": "R0001 R0002", "题名：碑 -書體:隸": "R0002", "Title:銘 OR script:clerical": "R0001 R0003", "題名:太和": "",
		"釋文:景完": "R0001", "釋文.備註:景完": "R0001 R0002 R0003 R0004", "accession_number:S-10": "R0001",
		"r0002": "R0002", "SU0003": "R0003", "-R0001 碑": "R0002", "su": "", "0002": "",
	})
}

// linkedCollection has two rubbings. All that R0001 is linked with is open.
func (f fixture) linkedCollection() {
	f.t.Helper()
	f.create(References, `{"title":"殷周金文集成","collection":"bronze","authors":["容庚"]}`)
	f.create(Seals, `{"title":"簠齋藏古","seal_no":"Y-77","owner":"陳介祺","collection":"han-stone","access":"open"}`)
	f.create(Rubbings, `{"accession_no":"A","title":"毛公鼎","collection":"bronze","access":"open","sub_collection":"全形拓",
		"other_titles":[{"title":"厝鼎"}],"citations":[{"reference":"B0001","page":"02841"}],"seals":[{"seal":"SE0001"}],
		"technique":"烏金拓","colophons":[{"text":"道光末，出岐山","author":"吳大澂"}],
		"holding":{"shelf_mark":"筒12"},"condition":{"notes":"蟲蛀"},"exhibition":{"status":"借展"}}`)
	f.create(Rubbings, `{"accession_no":"B","title":"散盤","collection":"bronze","access":"open","sub_collection":"銘文拓片",
		"holding":{"shelf_mark":"筒120"},"exhibition":{"status":"未展覽"}}`)
	f.create(Series, `{"title":"吉金叢編","collection":"bronze","access":"open","members":["R0001"]}`)
}

func TestSearchByLinkedRecords(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.linkedCollection()
		for _, query := range []string{
			"集成 2841", "著錄:集成", "citations.page:02841", "著錄:容庚", "B0001", "簠齋", "印記:Y-77", "印文:藏古", "陳介祺", "SE0001",
			"吉金", "叢拓:吉金", "SR0001", "烏金拓", "技法:乌金", "題名:厝", "作者:吳大澂", "末出岐山",
		} {
			f.finds(public, map[string]string{query: "R0001"})
		}
		f.finds(public, map[string]string{"284": "", "容庚": "", "印記:集成": "", "R0001 -SR0001": ""})
		testenv.Equal(t, "the facet", recordIDs(f.search(public, filteredBy("sub_collection", "全形拓")).Items), []string{"R0001"})

		f.patch("B0001", `{"title":"三代文存"}`)
		f.patch("SR0001", `{"members":["R0002"]}`)
		f.finds(public, map[string]string{"集成": "", "文存": "R0001", "吉金": "R0002", "R0001": "R0001"})

		f.patch("SR0001", `{"access":"restricted"}`)
		f.patch("SE0001", `{"access":"restricted"}`)
		f.finds(public, map[string]string{"吉金": "", "簠齋": "", "SE0001": "", "印記:?": ""})
		f.finds(staff(Reader, "bronze"), map[string]string{"吉金": "R0002", "簠齋": ""})
		f.finds(staff(Reader, "han-stone"), map[string]string{"吉金": "", "簠齋": "R0001"})

		f.trash("SR0001")
		f.trash("SE0001")
		f.finds(admin, map[string]string{"吉金": "", "簠齋": ""})
	})
}

func TestOnlyOwnersSearchByCustody(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	f.linkedCollection()
	for query, want := range map[string]string{
		"排架號:筒12": "R0001", "shelf_mark:120": "R0002", "筒": "R0001 R0002", "蟲蛀": "R0001", "保存狀況:蛀": "R0001",
		"借展": "R0001", "展覽:? -展覽:未展覽": "R0001", "展覽:未展覽": "R0002", "未展覽": "",
	} {
		f.finds(staff(Reader, "bronze"), map[string]string{query: want})
		f.finds(staff(Curator, "han-stone"), map[string]string{query: ""})
		f.finds(public, map[string]string{query: ""})
	}

	for _, name := range []string{"holding.shelf_mark", "holding.location", "condition.notes", "exhibition.status"} {
		testenv.Equal(t, name+" is offered to staff", slices.Contains(fieldNames(SearchFields(admin)), name), true)
		testenv.Equal(t, name+" is offered to the public", slices.Contains(fieldNames(SearchFields(public)), name), false)
	}
}

// fieldNames lists the fields that are no groups.
func fieldNames(fields []SearchField) []string {
	var names []string
	for _, field := range fields {
		if field.Children == nil {
			names = append(names, field.Name)
		}
		names = append(names, fieldNames(field.Children)...)
	}
	return names
}

func TestEveryTextOfARubbingCanBeSearched(t *testing.T) {
	f := openFixture(t, testenv.SQLite(t))
	wordsByPath := map[string]string{}
	var fill func(prefix string, elements []*Element) Record
	fill = func(prefix string, elements []*Element) Record {
		record := Record{}
		for _, e := range elements {
			switch {
			case e.ReadOnly || e.Key == "region" || e.Key == "unit":
			case e.Type == schema.Group:
				if group := fill(prefix+e.Key+".", e.Children); len(group) > 0 {
					record[e.Key] = group
				}
			case e.Type == schema.Text || e.Type == schema.LongText || e.Free:
				wordsByPath[prefix+e.Key] = fmt.Sprintf("詞%d號", len(wordsByPath))
				record[e.Key] = wordsByPath[prefix+e.Key]
			}
		}
		return record
	}
	original, rubbing := fill("original.", Originals.Elements), fill("", Rubbings.Elements)
	f.create(Seals, `{"title":"印","collection":"bronze"}`)
	original["collection"] = "bronze"
	rubbing["collection"] = "bronze"
	rubbing["original"] = f.create(Originals, toJSON(original)).ID()
	rubbing.Group("seals")["seal"] = "SE0001"
	rubbing.Group("han_stone").Group("subjects")["subject"] = "歷史故事"
	f.check(f.trySaveCode(admin, "collection", "bronze", `{"parts":["han_stone","bronze","buddhist","oracle_bone"]}`))
	f.create(Rubbings, toJSON(rubbing))

	offered := fieldNames(SearchFields(admin))
	for path, word := range wordsByPath {
		testenv.Equal(t, path+" is offered", slices.Contains(offered, path), true)
		f.finds(admin, map[string]string{path + ":" + word: "R0001", path + ":詞999號": ""})
	}
}
