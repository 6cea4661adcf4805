package schema

// Settings declares what an admin sets. It is no kind of record, and has one row of texts.
var Settings = &Kind{Key: "settings", Label: ParseLabel("設定|设置|Settings"), Elements: []*Element{
	text("institution", "現藏單位|现藏单位|Holding institution"),
	text("copyright", "版權所有|版权所有|Copyright"),
	text("rights_url", "授權條款網址|授权条款网址|Address of the licence"),
	text("contact_email", "聯絡信箱|联系邮箱|Contact e-mail"),
	text("full_size_contact", "高解析度影像洽詢對象|高分辨率影像咨询对象|Whom to ask for full resolution"),
	text("file_name_pattern", "檔名格式|文件名格式|Pattern of file names"),
	text("link_name", "人名權威檔|人名规范档|Name authority"),
	text("link_seal", "印記資料庫|印记数据库|Seal database"),
	text("link_book", "圖書目錄|图书目录|Library catalogue"),
	text("link_place", "地圖（依地名）|地图（依地名）|Map, by place name"),
	text("link_map", "地圖（依座標）|地图（按坐标）|Map, by coordinates"),
}}
