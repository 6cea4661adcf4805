package search

import "tapian/internal/pages/render"

type helpPage struct {
	render.Layout
	Examples    []example
	Groups      []fieldGroup
	AdvancedURL string
}

type example struct {
	Query, Meaning, URL string
}

// Help explains the syntax by examples, each of which is a link to its results.
func Help(r *render.Request) error {
	keepSearch(r)
	t := r.Language
	examples := []example{
		{Query: "漢 碑", Meaning: t.T("All of the words, in any field. Traditional, Simplified and variant forms find each other.")},
		{Query: "天地玄黃宇宙洪荒", Meaning: t.T("A phrase, as it stands on the stone. Punctuation, line breaks and editors’ marks are passed over.")},
		{Query: "太和?年", Meaning: t.T("? or □ stands for any one character, even a lost one.")},
		{Query: `"碑"`, Meaning: t.T("Quotation marks ask for that very form, without its variants.")},
		{Query: "碑 OR 銘", Meaning: t.T("Either word. Write OR in capitals, between spaces.")},
		{Query: "碑 -殘", Meaning: t.T("A minus sign leaves out the rubbings that have the word after it.")},
		{Query: t.T("title:碑"), Meaning: t.T("A field’s name and a colon look in that field alone.")},
		{Query: "qianziwen", Meaning: t.T("Pinyin finds titles, names and places.")},
	}
	for i := range examples {
		examples[i].URL = r.Address("/search").With(wordsParameter, examples[i].Query)
	}
	return r.Render("search-help", &helpPage{
		Layout:      render.Layout{SearchText: r.Here.Query.Get(wordsParameter), SearchKeeps: parametersWithout(r, wordsParameter)},
		Examples:    examples,
		Groups:      fieldGroups(r),
		AdvancedURL: searchAt(r, "/search/advanced").With(),
	})
}
