package schema

import "slices"

// Rubbings is the kind of a rubbing (拓片).
var Rubbings = &Kind{Key: "rubbing", Plural: "rubbings", Prefix: "R", Label: ParseLabel("拓片|拓片|Rubbing")}

func init() {
	Rubbings.Elements = slices.Concat(envelope(), columns(
		text("accession_no", "登錄號|登录号|Accession number").required().searched(AsTitle),
		text("title", "題名|题名|Title").required().searched(AsTitle),
		collection().required().aside().faceted("collection"),
		access().faceted("access"),
		link("original", "原件|原件|Original object", "original"),
		link("thumbnail_image", "縮圖影像|缩略图影像|Thumbnail image", "image"),
	), rubbingDescription(), []*Element{inscriptions()}, rubbingMarks(), rubbingCustody(), specialistParts(), []*Element{
		cited("citations", "著錄|著录|Citations").repeatable(),
		link("knowledge", "知識單元|知识单元|Knowledge components", "knowledge").repeatable(),
		group("related_works", "相關文物|相关文物|Related works",
			text("identifier", "識別號|识别号|Identifier"),
			text("work_name", "相關文物名稱|相关文物名称|Name of the related work"),
			text("relationship", "關係類型|关系类型|Relationship"),
			text("location", "所在位置|所在位置|Location"),
			text("link", "連結|链接|Link").aside(),
		).repeatable(),
		group("related_knowledge", "相關知識|相关知识|Related knowledge",
			longText("knowledge_text", "相關知識內容|相关知识内容|What is known"),
			text("knowledge_source", "相關知識出處|相关知识出处|Source of the knowledge"),
			text("knowledge_link", "相關知識連結|相关知识链接|Link to the knowledge").aside(),
		).repeatable(),
		digitalResources(),
		group("cmarc", "機讀編目代碼（CMARC 129）|机读编目代码（CMARC 129）|CMARC 129 codes",
			coded("form", "拓片形式|拓片形式|Form", "cmarc-form"),
			coded("method", "拓製方法|拓制方法|Method", "cmarc-method"),
			coded("type", "資料類型|资料类型|Type", "cmarc-type"),
			coded("script", "書體|书体|Script", "cmarc-script"),
			coded("layout", "文體|文体|Layout", "cmarc-layout"),
			coded("ink", "墨色|墨色|Ink", "cmarc-ink"),
		).aside(),
		pinyinCorrections(),
		unusedCorrections(),
		longText("series_note", "叢編附註|丛编附注|Note on the series"),
		longText("contents_note", "子目附註|子目附注|Note on the contents"),
		remarks().searched(AsBody),
		backlinks("series", "叢拓|丛拓|Series", "series"),
	})
	searchTheRest(Rubbings.Elements, AsBody)
}

func rubbingDescription() []*Element {
	return []*Element{
		coded("types", "類型|类型|Type", "classification").repeatable().orFreeText().searched(AsName).faceted("type"),
		coded("sub_collection", "次要類別|次要类别|Sub-collection", "sub-collection").faceted("sub_collection"),
		group("other_titles", "其他題名|其他题名|Other titles",
			text("title", "名稱|名称|Title").required().searched(AsTitle),
			coded("type", "種類|种类|Kind", "title-type").aside(),
		).repeatable(),
		text("other_numbers", "其他編號|其他编号|Other numbers").repeatable().listed(Numbers).searched(AsTitle),
		dimensions("dimensions", "高廣|高广|Dimensions", "dimension-type"),
		coded("mounting_format", "保存形態|保存形态|Whole or cut", "mounting-format"),
		coded("mounting", "裝潢|装潢|Mounting", "mounting").preset(),
		text("binding", "裝訂|装订|Binding"),
		coded("paging", "翻頁方式|翻页方式|Paging in viewers", "paging").aside(),
		text("quantity", "數量|数量|Quantity").aside(),
		text("accessories", "附件|附件|Accessories"),
		text("paper", "拓片材質|拓片材质|Material of the rubbing"),
		text("edition", "版本|版本|Edition").searched(AsBody),
		text("edition_note", "版本說明|版本说明|Note on the edition").searched(AsBody),
		coded("technique", "技法|技法|Technique", "technique"),
		text("ink", "墨色|墨色|Ink"),
		group("rubbed_range", "搨印範圍|拓印范围|Part rubbed",
			text("position", "位置|位置|Position"),
			coded("extent", "全形／局部|全形／局部|Extent", "rubbed-extent"),
			text("description", "其他說明|其他说明|Description"),
		),
		group("making", "傳拓製作|传拓制作|Making of the rubbing",
			person("maker", "拓工|拓工|Maker"),
			text("role", "責任方式|责任方式|Role").aside(),
			text("maker_note", "責任者說明|责任者说明|About the maker"),
			text("date", "拓製年代|拓制年代|Date"),
			text("place", "傳拓地點|传拓地点|Place").searched(AsName),
			otherMakers("other_makers", "其他傳拓者|其他传拓者|Other makers"),
			person("compiler", "叢拓編製者|丛拓编制者|Compiler"),
			text("compiler_role", "編製者責任方式|编制者责任方式|Compiler's role").aside(),
			text("compiler_note", "編製者說明|编制者说明|About the compiler"),
			text("compiled_date", "編製時間|编制时间|Date compiled"),
			text("compiled_place", "編製地點|编制地点|Place compiled"),
			otherMakers("other_compilers", "其他編製者|其他编制者|Other compilers"),
			integer("year_from", "起年|起年|From year").readOnly().aside(),
			integer("year_to", "迄年|迄年|To year").readOnly().aside(),
		).refinedAs(Dated),
		cautions(),
		dateCandidates(),
		text("subjects", "主題詞|主题词|Subject headings").repeatable().listed(Names).searched(AsName).faceted("subject"),
	}
}

// otherMakers lists those who had a part in the making beside the first, each with a role of their own.
// The date and the place are for work that was done apart from the rest, such as leaves that were supplied later.
func otherMakers(key, names string) *Element {
	return group(key, names,
		person("name", "姓名|姓名|Name"),
		text("role", "責任方式|责任方式|Role").aside(),
		text("note", "責任者說明|责任者说明|Note"),
		text("date", "時間|时间|Date"),
		text("place", "地點|地点|Place").searched(AsName),
	).repeatable().listed(Credits)
}

// digitalResources describes files of the rubbing that are kept elsewhere, and so have no image record.
func digitalResources() *Element {
	return group("digital_resources", "外部數位物件|外部数字对象|Digital resources kept elsewhere",
		text("resource_name", "數位物件名稱|数字对象名称|Name of the resource"),
		text("resource_id", "數位物件識別號|数字对象识别号|Identifier of the resource"),
		text("resource_relation", "數位物件關係類型|数字对象关系类型|Relation of the resource"),
		text("resource_format", "數位物件檔案格式|数字对象文件格式|Format of the resource").aside(),
		text("resource_date", "數位物件檔案日期|数字对象文件日期|Date of the resource").aside(),
		text("resource_creator", "數位物件創建者|数字对象创建者|Creator of the resource"),
		text("resource_owner", "數位物件所屬機構|数字对象所属机构|Owner of the resource"),
		text("resource_rights", "數位物件權限|数字对象权限|Rights in the resource"),
		text("resource_description", "數位物件描述|数字对象描述|Description of the resource"),
		text("resource_link", "數位物件連結|数字对象链接|Link to the resource").aside(),
	).repeatable()
}

// pinyinCorrections spell words that the export would spell wrongly. Each names its words, and not an element,
// so that it can never come to stand beside another text.
func pinyinCorrections() *Element {
	return group("pinyin_corrections", "拼音校正|拼音校正|Pinyin corrections",
		text("words", "校正字詞|校正字词|Words to spell").required().aside(),
		text("spelling", "正確拼音|正确拼音|Correct pinyin").required().searched(AsName),
	).repeatable()
}

// unusedCorrections has the words of each pinyin correction that the record no longer has.
func unusedCorrections() *Element {
	return text("unused_corrections", "未用到的拼音校正|未用到的拼音校正|Unused pinyin corrections").repeatable().computed().restricted()
}

func dimensions(key, names, types string) *Element {
	return group(key, names,
		text("value", "數值|数值|Height × width").required(),
		coded("type", "類型|类型|Of", types).preset(),
		text("unit", "單位|单位|Unit").or("cm"),
		number("height_cm", "高（公分）|高（厘米）|Height (cm)").readOnly(),
		number("width_cm", "廣（公分）|广（厘米）|Width (cm)").readOnly(),
	).repeatable().refinedAs(Measured).aside()
}

func inscriptions() *Element {
	reading := func(key, names string, weight SearchWeight) *Element {
		return group(key, names,
			longText("text", "內容|内容|Text").required().searched(weight),
			access(),
			cited("source", "出處|出处|Source"),
			remarks(),
		).repeatable()
	}
	return group("inscriptions", "銘刻|铭刻|Inscriptions",
		coded("position", "位置|位置|Position", "inscription-position").orFreeText().searched(AsBody),
		reading("transcriptions", "釋文|释文|Transcriptions", AsReading),
		reading("standard_forms", "楷定|楷定|Standard-script forms", AsReading),
		reading("authenticity", "辨偽|辨伪|Authenticity", AsBody),
		group("authors", "作者|作者|Authors",
			person("name", "姓名|姓名|Name").required(),
			coded("role", "著作方式|著作方式|Role", "author-role").aside().preset().orFreeText(),
			text("note", "作者說明|作者说明|About the author"),
		).repeatable().listed(Credits),
		coded("script", "書體|书体|Script", "script").typedIn("script_note").faceted("script"),
		text("script_note", "書體說明|书体说明|About the script").searched(AsBody),
		text("lines", "行數|行数|Lines").aside(),
		group("character_counts", "字數|字数|Characters",
			text("count", "內容|内容|Count").required(),
			coded("type", "類別|类别|Kind", "count-type").preset(),
		).repeatable().aside(),
		coded("direction", "文向|文向|Direction", "direction").preset(),
		coded("making", "製作方式|制作方式|Made by", "making-type").repeatable().orFreeText(),
		coded("making_description", "製作描述|制作描述|How it was made", "making-description").orFreeText(),
		coded("languages", "語文|语文|Languages", "language").repeatable().preset().orFreeText(),
		group("region", "影像區域|影像区域|Region of an image", append([]*Element{
			link("image", "影像|影像|Image", "image").required(),
			integer("page", "頁次|页次|Page").or("1"),
		}, box()...)...),
		remarks(),
	).repeatable()
}

func rubbingMarks() []*Element {
	return []*Element{
		group("decoration", "圖像／紋飾|图像／纹饰|Pictures and decoration",
			longText("description", "描述|描述|Description").searched(AsBody),
			person("artist", "繪製者|绘制者|Artist"),
		),
		group("colophons", "題記|题记|Colophons",
			longText("text", "內容|内容|Text").searched(AsReading),
			person("author", "作者|作者|Author"),
			text("date", "年代|年代|Date"),
			text("position", "位置|位置|Position"),
			coded("language", "語文|语文|Language", "language").orFreeText(),
			remarks(),
		).repeatable(),
		group("seals", "印記|印记|Seals",
			link("seal", "印記|印记|Seal", "seal").required(),
			text("position", "位置|位置|Position"),
		).repeatable(),
	}
}

func rubbingCustody() []*Element {
	return []*Element{
		group("holding", "典藏資訊|典藏信息|Holdings",
			text("institution", "現藏單位|现藏单位|Institution").orSetting("institution"),
			coded("country", "國名|国名|Country", "country").orFreeText(),
			text("city", "城市|城市|City"),
			text("street_address", "單位地址|单位地址|Address of the institution"),
			coded("location", "現藏位置|现藏位置|Room", "holding-location").presetInForms().restricted(),
			text("shelf_mark", "排架號|排架号|Shelf mark").restricted(),
			person("former_owners", "舊藏者|旧藏者|Former owners").repeatable().listed(Names),
			longText("provenance", "沿革|沿革|Provenance").searched(AsBody),
			cited("source", "出處|出处|Source"),
			text("acquisition", "入藏方式|入藏方式|How acquired"),
			text("acquired_from", "來源|来源|Acquired from"),
			text("acquisition_note", "來源說明|来源说明|Note on the acquisition"),
			text("entry_date", "入館日期|入馆日期|Date of entry"),
			text("accession_date", "入藏日期|入藏日期|Date of accession"),
			text("grade", "級別|级别|Grade"),
		),
		group("condition", "保存狀況|保存状况|Condition",
			coded("structure", "結構|结构|Structure", "condition-structure").repeatable().orFreeText(),
			coded("ink", "墨況|墨况|Ink", "condition-ink").repeatable().orFreeText(),
			coded("extraneous", "外來物|外来物|Extraneous matter", "condition-extraneous").repeatable().orFreeText(),
			text("completeness", "完殘程度|完残程度|Completeness"),
			text("priority", "保護優先等級|保护优先等级|Conservation priority"),
			longText("notes", "其他說明|其他说明|Notes"),
		).searchedByOwners(),
		group("exhibition", "展覽|展览|Exhibition",
			coded("status", "狀況|状况|Status", "exhibition").preset(),
			longText("notes", "說明|说明|Notes"),
			group("history", "展覽／借展史|展览／借展史|Past exhibitions and loans",
				text("title", "展覽名稱|展览名称|Title"),
				text("curator", "策展者|策展者|Curator"),
				text("venue", "地點|地点|Venue"),
				text("date", "時間|时间|Date"),
			).repeatable(),
		).searchedByOwners(),
		text("copyright", "版權所有|版权所有|Copyright").orSetting("copyright"),
		text("terms_of_use", "權限說明|权限说明|Terms of use"),
	}
}
