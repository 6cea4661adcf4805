package schema

import "slices"

// The kinds that gather or explain rubbings.
var (
	// Series (叢拓) hold rubbings and other series, in order.
	Series = &Kind{Key: "series", Plural: "series", Prefix: "SR", Label: ParseLabel("叢拓|丛拓|Series")}
	// Seals (印記) are the collectors' seals on rubbings.
	Seals = &Kind{Key: "seal", Plural: "seals", Prefix: "SE", Label: ParseLabel("印記|印记|Seal")}
	// Knowledge components (知識單元) are short essays.
	Knowledge = &Kind{Key: "knowledge", Plural: "knowledge", Prefix: "KC", Label: ParseLabel("知識單元|知识单元|Knowledge component")}
	// Highlights (藏品精選) put rubbings on the home page.
	Highlights = &Kind{Key: "highlight", Plural: "highlights", Prefix: "H", Label: ParseLabel("藏品精選|藏品精选|Highlight")}
)

func init() {
	head := func(title string) []*Element {
		return slices.Concat(envelope(), columns(
			text("title", title).required().searched(AsTitle).findsRubbings(AsBody),
			collection().required(),
			access(),
		))
	}
	Series.Elements = append(head("叢拓題名|丛拓题名|Title"),
		coded("type", "叢拓類別|丛拓类别|Relation", "series-type").required().preset(),
		link("members", "叢拓子項|丛拓子项|Members", "rubbing", "series").repeatable(),
		link("best_version", "最佳版本|最佳版本|Best version", "rubbing"),
		integer("sheet_count", "數量（幅）|数量（幅）|Sheets").computed(),
		cited("citations", "文獻資料|文献资料|Citations").repeatable(),
		remarks(),
		backlinks("series", "所屬叢拓|所属丛拓|Part of", "series"),
	)

	Seals.Elements = append(head("印文|印文|Legend"),
		text("seal_no", "印記編號|印记编号|Seal number").searched(AsTitle).findsRubbings(AsBody).linked("seal"),
		text("color", "印色|印色|Colour").findsRubbings(AsAside),
		person("owner", "印主|印主|Owner").findsRubbings(AsName),
		remarks(),
		backlinks("rubbings", "鈐印拓本|钤印拓本|Rubbings", "rubbing"),
	)

	Knowledge.Elements = append(head("標題|标题|Title"),
		longText("text", "內容|内容|Text"),
		person("author", "作者|作者|Author"),
		text("institution", "單位|单位|Institution"),
		text("date", "日期|日期|Date"),
		link("images", "展示影像|展示影像|Images", "image").repeatable(),
		cited("citations", "參考文獻|参考文献|Further reading").repeatable(),
		backlinks("rubbings", "相關拓片|相关拓片|Rubbings", "rubbing"),
	)

	Highlights.Elements = slices.Concat(envelope(), columns(
		link("rubbing", "拓片|拓片|Rubbing", "rubbing").required(),
		text("title", "題名|题名|Title").inherited(),
		collection().inherited(),
		link("image", "展示影像|展示影像|Image", "image"),
		integer("display_order", "展示順序|展示顺序|Order"),
		longText("caption", "展示圖說|展示图说|Caption").searched(AsTitle),
	))
}
