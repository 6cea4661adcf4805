package schema

import "slices"

// References is the kind of a book, article or thesis that records cite (書目).
var References = &Kind{Key: "reference", Plural: "references", Prefix: "B", Label: ParseLabel("書目|书目|Reference")}

func init() {
	authors := func() *Element {
		return group("authors", "作者|作者|Authors",
			person("name", "姓名|姓名|Name").required().findsRubbings(AsAside),
			coded("nationality", "國籍|国籍|Nationality", "nationality").preset(),
			coded("role", "著作方式|著作方式|Role", "reference-role").preset(),
		).repeatable().listed(Credits)
	}
	References.Elements = slices.Concat(envelope(), columns(collection().required()), []*Element{
		coded("type", "資料類別|资料类别|Kind", "reference-type").required().preset(),
		text("title", "專書／期刊題名|专书／期刊题名|Title of the book or journal").searched(AsTitle).findsRubbings(AsBody).linked("book"),
		text("volume", "冊數／卷期|册数／卷期|Volume"),
		authors(),
		group("article", "論文|论文|Article or thesis",
			text("title", "題名|题名|Title").searched(AsTitle).findsRubbings(AsBody),
			text("pages", "頁碼|页码|Pages"),
			authors(),
		),
		text("place", "出版地點|出版地点|Place of publication"),
		text("publisher", "出版者|出版者|Publisher"),
		text("date", "出版日期|出版日期|Date"),
		coded("style", "展示格式|展示格式|Style", "reference-style").required().preset(),
		text("abbreviation", "簡稱|简称|Abbreviation").searched(AsTitle).findsRubbings(AsBody),
		text("catalogue_title", "公用目錄書名|公用目录书名|Title in the library catalogue").findsRubbings(AsBody).linked("book"),
		remarks(),
		text("short_title", "簡短題名|简短题名|Short title").computed(),
		text("formatted", "書目格式|书目格式|Citation").computed(),
		group("formatted_parts", "書目格式片段|书目格式片段|Citation in parts",
			text("text", "文字|文字|Text"),
			text("style", "樣式|样式|Style"),
		).computed().repeatable(),
	})
}
