package schema

import "slices"

// Originals is the kind of an original object (原件), which all rubbings taken from it share.
var Originals = &Kind{Key: "original", Plural: "originals", Prefix: "SU", Label: ParseLabel("原件|原件|Original object")}

func init() {
	Originals.Elements = slices.Concat(envelope(), columns(
		text("title", "品名|品名|Name").required().searched(AsTitle),
		collection().required().aside(),
	), []*Element{
		text("other_titles", "其他名稱|其他名称|Other names").repeatable().searched(AsTitle),
		text("building", "建築名稱|建筑名称|Building").searched(AsName),
		group("dynasties", "朝代|朝代|Dynasty",
			coded("from", "起|起|From", "dynasty").searched(AsName).faceted("dynasty"),
			coded("to", "迄|迄|To", "dynasty").searched(AsName).faceted("dynasty"),
			text("as_written", "朝代原文|朝代原文|Dynasty as written").searched(AsName),
		).repeatable().refinedAs(DynastySpan),
		group("worked_out_dynasties", "推算朝代|推算朝代|Dynasty worked out",
			coded("from", "起|起|From", "dynasty").readOnly(),
			coded("to", "迄|迄|To", "dynasty").readOnly(),
		).computed().repeatable(),
		text("chinese_date", "中曆|中历|Chinese date").searched(AsName),
		text("western_date", "西曆|西历|Western date"),
		integer("year_from", "起年|起年|From year").computed().aside(),
		integer("year_to", "迄年|迄年|To year").computed().aside(),
		text("dated_by", "年份依據|年份依据|Source of the years").computed(),
		cautions(),
		dateCandidates(),
		coded("material", "材質|材质|Material", "material").typedIn("material_note").faceted("material"),
		text("material_note", "材質說明|材质说明|About the material"),
		text("form", "形制|形制|Form").searched(AsBody),
		coded("functions", "功能|功能|Function", "han-function").repeatable().orFreeText().searched(AsName),
		text("position", "位置|位置|Position in the building"),
		text("dimensions", "尺寸|尺寸|Dimensions").aside(),
		text("carving", "雕刻技法|雕刻技法|Carving technique"),
		group("creators", "責任者|责任者|Makers",
			person("name", "姓名|姓名|Name").required(),
			text("role", "責任方式|责任方式|Role").aside(),
			text("note", "責任者說明|责任者说明|Note"),
		).repeatable().listed(Credits),
		text("excavation_date", "出土時間|出土时间|Date found"),
		place("find_spot", "出土地點|出土地点|Find-spot"),
		place("erected_at", "刻立地點|刻立地点|Place erected"),
		group("condition", "保存狀況|保存状况|Condition",
			longText("description", "描述|描述|Description").required(),
			access(),
		),
		group("holding", "收藏機構／現存地點|收藏机构／现存地点|Present location",
			text("name", "機構名稱／地名|机构名称／地名|Institution or place").searched(AsName),
			text("city", "城市|城市|City").searched(AsName),
			coded("country", "國名|国名|Country", "country").orFreeText(),
		),
		longText("transmission", "金石流傳|金石流传|History of the object"),
		text("cutting", "版刻|版刻|First cutting or recut"),
		text("authenticity", "真偽|真伪|Authenticity"),
		pinyinCorrections(),
		unusedCorrections(),
		remarks(),
		backlinks("rubbings", "拓片|拓片|Rubbings", "rubbing"),
	})
	searchTheRest(Originals.Elements, AsBody)
}

func place(key, names string) *Element {
	return group(key, names,
		text("old_name", "原地名|原地名|Old name").searched(AsName),
		text("old_details", "原地名其他資訊|原地名其他信息|Old details").searched(AsName),
		coded("province", "省份|省份|Province", "province").orFreeText().searched(AsName).faceted("province"),
		text("county", "縣／市|县／市|County or city").searched(AsName),
		text("details", "其他資訊|其他信息|Details").searched(AsName),
		text("as_written", "地點原文|地点原文|Place as written").searched(AsName),
		degrees("latitude", "緯度|纬度|Latitude", 90).aside(),
		degrees("longitude", "經度|经度|Longitude", 180).aside(),
		remarks(),
	).linked("place").refinedAs(Located)
}

// dateCandidates lists the meanings of a date or a dynasty that has several.
func dateCandidates() *Element {
	return group("date_candidates", "可能的年代|可能的年代|Possible dates",
		text("text", "寫法|写法|Wording").readOnly(),
		integer("year_from", "起年|起年|From year").readOnly(),
		integer("year_to", "迄年|迄年|To year").readOnly(),
	).computed().repeatable().restricted()
}
