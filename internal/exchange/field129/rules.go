package field129

// rule infers a code for a rubbing that is described by any of some words.
// The words are keys of codes, or free text. The rules of this file are model-labelled.
type rule struct {
	code  string
	words []string
}

func infer(code string, words ...string) rule {
	return rule{code: code, words: words}
}

var formRules = []rule{
	infer("b", "冊頁", "經摺裝", "蝴蝶裝", "線裝", "摺葉線裝", "紙捻裝", "毛裝", "剪貼本"),
	infer("c", "掛軸", "手捲", "橫披", "卷軸裝"),
}

var methodRules = []rule{
	infer("b", "影印", "影印本"),
}

// typeRules go from the particular to the general, because the first rule that applies wins.
var typeRules = []rule{
	infer("aa", "龜甲", "龜腹甲", "龜背甲"),
	infer("ab", "人骨"),
	infer("ac", "牛骨", "鹿骨", "虎骨", "象骨", "馬骨", "羊骨", "豬骨", "犀牛骨"),
	infer("eb", "磚"),
	infer("ec", "瓦", "瓦當"),
	infer("ed", "瓷器"),
	infer("ef", "明器"),
	infer("eg", "封泥"),
	infer("ei", "陶俑"),
	infer("bj", "泉範"),
	infer("cc", "玉飾", "玉佩"),
	infer("bd", "鏡"),
	infer("dh", "造像", "造像碑", "造像記"),
	infer("df", "孔廟碑", "寺碑塔銘"),
	infer("dd", "頌"),
	infer("ba", "樂器"),
	infer("bb", "炊器", "食器"),
	infer("bc", "酒器"),
	infer("bd", "水器"),
	infer("bf", "度量衡"),
	infer("bg", "貨幣"),
	infer("bh", "璽印"),
	infer("bi", "兵器"),
	infer("bm", "車馬器", "雜器"),
	infer("ea", "陶瓷"),
	infer("cu", "玉器"),
	infer("fc", "簡牘"),
	infer("dc", "墓誌"),
	infer("db", "碑誌", "題名"),
	infer("de", "輿地"),
	infer("di", "畫象"),
	infer("dj", "雜刻"),
	infer("da", "儒學", "佛經", "經幢", "道教經典科儀", "敕奏文書及典章制度類", "詩、文、序、題、論贊類"),
	infer("au", "甲骨刻辭", "甲骨"),
	infer("bu", "金屬"),
	infer("cu", "玉"),
	infer("eu", "陶"),
	infer("di", "han-stone"),
	infer("dh", "buddhist-stone"),
	infer("du", "石"),
	infer("au", "oracle-bone"),
	infer("bu", "bronze"),
}

var scriptRules = []rule{
	infer("a", "篆書", "大篆", "小篆", "金文", "鳥蟲書", "石鼓文"),
	infer("b", "隸書"),
	infer("c", "楷書"),
	infer("d", "草書"),
	infer("e", "行書"),
	infer("z", "甲骨文", "符號"),
}

var layoutRules = []rule{
	infer("b", "反文（反書字）"),
	infer("c", "迴文"),
	infer("d", "倒文"),
	infer("e", "左行"),
	infer("f", "環列"),
	infer("a", "陽刻"),
	infer(blankCode, "陰刻"),
}

var inkRules = []rule{
	infer("d", "朱墨", "硃墨"),
	infer("b", "朱拓", "硃拓", "朱色", "朱砂", "硃砂"),
	infer("c", "藍拓", "蓝拓", "藍色", "蓝色"),
	infer("a", "墨拓", "烏金拓", "乌金拓", "蟬翼拓", "蝉翼拓", "黑", "濃墨", "浓墨", "淡墨"),
}
