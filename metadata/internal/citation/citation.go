// Package citation formats references as 附錄III of the Fu Ssu-nien Library's
// specification lays them out: five types, each in a Chinese and Japanese
// style and a Western one.
package citation

import (
	"cmp"
	"strings"
)

// The keys of the reference-type list, apart from 專書: anything else is a book.
const (
	article     = "期刊論文"
	chapter     = "專書論文"
	thesis      = "博碩士論文"
	unpublished = "未出版"
)

// Author is a person or body responsible for a work. Nationality and Role are
// keys of the nationality and reference-role lists.
type Author struct{ Name, Nationality, Role string }

// Reference is a publication. Any field may be empty.
type Reference struct {
	// Type is 專書, 期刊論文, 專書論文, 博碩士論文 or 未出版. Any other is formatted as a book.
	Type    string
	Western bool
	// Title, Volume and Authors describe the book or journal.
	Title, Volume string
	Authors       []Author
	// The Article fields describe a paper within it.
	ArticleTitle, ArticlePages string
	ArticleAuthors             []Author
	// A thesis names its degree and university in Publisher.
	Place, Publisher, Date string
}

// Span is a run of text in one style.
type Span struct {
	Text   string
	Italic bool
}

// Spans returns the citation, with the title of a Western book, journal or
// thesis in italics. A reference with nothing to show has no spans.
func (r Reference) Spans() []Span {
	r = r.tidy()
	if r.Western {
		return r.western()
	}
	return plain(r.chinese())
}

// String returns the citation as plain text.
func (r Reference) String() string { return flatten(r.Spans()) }

// Short returns 〈the article's title〉 if there is one, or else 《the title》.
// A Western article is in quotation marks and a Western title stands bare.
func (r Reference) Short() string {
	paper, title := strings.TrimSpace(r.ArticleTitle), strings.TrimSpace(r.Title)
	if r.Western {
		return cmp.Or(wrap("“", paper, "”"), title)
	}
	return cmp.Or(wrap("〈", paper, "〉"), wrap("《", title, "》"))
}

// tidy drops blanks and moves values to where the type's format looks for them.
func (r Reference) tidy() Reference {
	for _, s := range []*string{&r.Title, &r.Volume, &r.ArticleTitle, &r.ArticlePages, &r.Place, &r.Publisher, &r.Date} {
		*s = strings.TrimSpace(*s)
	}
	r.Authors, r.ArticleAuthors = named(r.Authors), named(r.ArticleAuthors)
	// Only a chapter shows two sets of authors. The other types take whichever
	// was filled in: a thesis is as much a paper (論文) as a book.
	switch r.Type {
	case chapter:
	case article:
		if len(r.ArticleAuthors) == 0 {
			r.ArticleAuthors = r.Authors
		}
	default:
		r.Title = cmp.Or(r.Title, r.ArticleTitle)
		if len(r.Authors) == 0 {
			r.Authors = r.ArticleAuthors
		}
	}
	return r
}

func named(authors []Author) []Author {
	var kept []Author
	for _, a := range authors {
		if a.Name = strings.TrimSpace(a.Name); a.Name != "" {
			kept = append(kept, a)
		}
	}
	return kept
}

// byRole splits authors into runs that share a role, which is printed once a run.
func byRole(authors []Author) [][]Author {
	var runs [][]Author
	for i, a := range authors {
		if i == 0 || a.Role != authors[i-1].Role {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], a)
	}
	return runs
}
