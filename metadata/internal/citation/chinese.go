package citation

func (r Reference) chinese() string {
	imprint := join("，", join("：", r.Place, r.Publisher), r.Date)
	title := wrap("《", r.Title, "》") + r.Volume
	book := title + wrap("（", imprint, "）")
	paper := join("，", chineseAuthors(r.ArticleAuthors, true), wrap("〈", r.ArticleTitle, "〉"))

	var text, suffix string
	switch r.Type {
	case article:
		text = join("：", join("，", paper, title+wrap("（", r.Date, "）")), r.ArticlePages)
	case chapter:
		// The format gives the nationality of the paper's authors only.
		host := join("，", chineseAuthors(r.Authors, false), book)
		if paper != "" && (r.Title != "" || len(r.Authors) > 0) {
			host = "收錄於" + host
		}
		text = join("，", paper, host, wrap("頁", r.ArticlePages, ""))
	case unpublished:
		text = join("，", chineseAuthors(r.Authors, true), wrap("「", r.Title, "」")+r.Volume, imprint)
		suffix = "（未出版）"
	default:
		text = join("，", chineseAuthors(r.Authors, true), book)
	}
	return wrap("", text, "。"+suffix)
}

func chineseAuthors(authors []Author, withNationality bool) string {
	var runs []string
	for _, run := range byRole(authors) {
		names := make([]string, len(run))
		for i, a := range run {
			names[i] = a.Name
			// Authors from the mainland, Hong Kong and Taiwan go unmarked.
			if withNationality && a.Nationality != "中" {
				names[i] = wrap("〔", a.Nationality, "〕") + a.Name
			}
		}
		runs = append(runs, join("、", names...)+run[0].Role)
	}
	return join("、", runs...)
}
