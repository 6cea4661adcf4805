package metadata

import (
	"slices"

	"tapian/metadata/internal/search"
	"tapian/metadata/internal/typed"
)

// Originals is the kind of an original object (原件), which all rubbings taken from it share.
var Originals = &Kind{Key: "original", Plural: "originals", Prefix: "SU", Label: label("原件|原件|Original object")}

func init() {
	Originals.Elements = slices.Concat(envelope(), columns(
		text("title", "品名|品名|Name").required().searched(search.Title),
		collection().required(),
	), []*Element{
		text("other_titles", "其他名稱|其他名称|Other names").repeatable().searched(search.Title),
		text("building", "建築名稱|建筑名称|Building").searched(search.Name),
		group("dynasties", "朝代|朝代|Dynasty",
			coded("from", "起|起|From", "dynasty").required().searched(search.Name).faceted("dynasty"),
			coded("to", "迄|迄|To", "dynasty").searched(search.Name).faceted("dynasty"),
		).repeatable().refinedBy(checkDynasties),
		text("chinese_date", "中曆|中历|Chinese date").searched(search.Name),
		text("western_date", "西曆|西历|Western date"),
		integer("year_from", "起年|起年|From year").computed(),
		integer("year_to", "迄年|迄年|To year").computed(),
		coded("material", "材質|材质|Material", "material").faceted("material"),
		text("material_note", "材質說明|材质说明|About the material"),
		text("form", "形制|形制|Form").searched(search.Body),
		coded("functions", "功能|功能|Function", "han-function").repeatable().orFreeText().searched(search.Name),
		text("position", "位置|位置|Position in the building"),
		text("dimensions", "尺寸|尺寸|Dimensions"),
		text("carving", "雕刻技法|雕刻技法|Carving technique"),
		group("creators", "責任者|责任者|Makers",
			person("name", "姓名|姓名|Name").required(),
			text("role", "責任方式|责任方式|Role"),
			text("note", "責任者說明|责任者说明|Note"),
		).repeatable(),
		text("excavation_date", "出土時間|出土时间|Date found"),
		place("find_spot", "出土地點|出土地点|Find-spot"),
		place("erected_at", "刻立地點|刻立地点|Place erected"),
		group("condition", "保存狀況|保存状况|Condition",
			longText("description", "描述|描述|Description").required(),
			access(),
		),
		group("holding", "收藏機構／現存地點|收藏机构／现存地点|Present location",
			text("name", "機構名稱／地名|机构名称／地名|Institution or place").searched(search.Name),
			text("city", "城市|城市|City").searched(search.Name),
			coded("country", "國名|国名|Country", "country").orFreeText(),
		),
		text("authenticity", "真偽|真伪|Authenticity"),
		remarks(),
		backlinks("rubbings", "拓片|拓片|Rubbings", "rubbing"),
	})
	Originals.finish = func(s *session, originals []Record) error {
		for _, original := range originals {
			if years := s.words.yearsOf(original); years != nil {
				original["year_from"], original["year_to"] = int64(years[0]), int64(years[1])
			}
		}
		return nil
	}
}

func place(key, names string) *Element {
	return group(key, names,
		text("old_name", "原地名|原地名|Old name").searched(search.Name),
		text("old_details", "原地名其他資訊|原地名其他信息|Old details").searched(search.Name),
		coded("province", "省份|省份|Province", "province").orFreeText().searched(search.Name).faceted("province"),
		text("county", "縣／市|县／市|County or city").searched(search.Name),
		text("details", "其他資訊|其他信息|Details").searched(search.Name),
		degrees("latitude", "緯度|纬度|Latitude", 90),
		degrees("longitude", "經度|经度|Longitude", 180),
		remarks(),
	).linked("place").refinedBy(func(_ *session, path string, place Record) error {
		if (place["latitude"] == nil) != (place["longitude"] == nil) {
			return Errorf(Invalid, path, "Give both latitude and longitude, or neither.")
		}
		return nil
	})
}

func checkDynasties(s *session, path string, span Record) error {
	from, to := s.words.code("dynasty", span.Text("from")), s.words.code("dynasty", span.Text("to"))
	if from.Years != nil && to.Years != nil && to.Years[1] < from.Years[0] {
		return Errorf(Invalid, path+".to", "This dynasty ended before the first began.")
	}
	return nil
}

// yearsOf dates an original by its Western date, a year in its Chinese date, or else its dynasties.
func (w *vocabulary) yearsOf(original Record) *[2]int {
	for _, key := range []string{"western_date", "chinese_date"} {
		if from, to, ok := typed.Years(original.Text(key)); ok {
			return &[2]int{from, to}
		}
	}
	var years *[2]int
	for _, span := range original.Groups("dynasties") {
		for _, end := range []string{"from", "to"} {
			if own := w.code("dynasty", span.Text(end)).Years; own != nil && years == nil {
				years = &[2]int{own[0], own[1]}
			} else if own != nil {
				years[0], years[1] = min(years[0], own[0]), max(years[1], own[1])
			}
		}
	}
	return years
}
