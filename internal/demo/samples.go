package demo

const (
	syntheticNote    = "合成樣本：由程式繪製，並非真實拓片。\nSynthetic sample: drawn by a program, not a real rubbing."
	syntheticCaption = "合成影像 Synthetic image"
)

var samples = []struct{ sheet, number, title, collection, access, extension string }{
	{"stele", "SAMPLE-01", "千字文碑（合成樣本）", "han-stone", "open", ".tif"},
	{"procession", "SAMPLE-02", "車馬出行畫象（合成樣本）", "han-stone", "open", ".tif"},
	{"tile-end", "SAMPLE-03", "長樂未央瓦當（合成樣本）", "han-stone", "open", ".jpg"},
	{"votive", "SAMPLE-04", "王永造像記（合成樣本）", "buddhist-stone", "open", ".tif"},
	{"bronze", "SAMPLE-05", "王作寶鼎銘（合成樣本）", "bronze", "open", ".jpg"},
	{"oracle", "SAMPLE-06", "卜雨龜甲（合成樣本）", "oracle-bone", "open", ".jpg"},
	{"stele-late", "SAMPLE-07", "千字文碑晚拓本（合成樣本）", "han-stone", "restricted", ".tif"},
}
