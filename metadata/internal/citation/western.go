package citation

import "strings"

// westernRoles holds the singular and plural. An author (著) goes unmarked.
var westernRoles = map[string][2]string{
	"編": {"ed.", "eds."},
	"譯": {"trans.", "trans."},
	"輯": {"comp.", "comps."},
	"藏": {"coll.", "colls."},
}

func (r Reference) western() []Span {
	imprint := join(", ", join(": ", r.Place, r.Publisher), r.Date)
	title := joinSpans(" ", italic(r.Title), plain(r.Volume))
	authors := plain(westernAuthors(r.Authors))

	switch r.Type {
	case article:
		// The year touches a volume number, as in 79(1993), but not a title.
		issue := joinSpans(" ", italic(r.Title), plain(r.Volume+wrap("(", r.Date, ")")))
		return quoted(r.ArticleAuthors, r.ArticleTitle, joinSpans(": ", issue, plain(r.ArticlePages)))
	case chapter:
		return quoted(r.ArticleAuthors, r.ArticleTitle, r.westernHost(title, imprint))
	case thesis:
		// Cataloguers type "PHD:The University of Chicago".
		school := r.Publisher
		if degree, rest, ok := strings.Cut(school, ":"); ok {
			school = join(", ", strings.TrimSpace(degree), strings.TrimSpace(rest))
		}
		return sentence(joinSpans(", ", authors, title, plain(school), plain(r.Date)))
	case unpublished:
		// The specification has no Western form, so this mirrors the Chinese one.
		spans := quoted(r.Authors, r.Title, plain(join(", ", r.Volume, imprint)))
		if len(spans) == 0 {
			return nil
		}
		return joinSpans(" ", spans, plain("(Unpublished)"))
	default:
		return sentence(joinSpans(", ", authors, title, plain(imprint)))
	}
}

// westernHost is the book that holds a chapter, with the chapter's pages.
func (r Reference) westernHost(title []Span, imprint string) []Span {
	sep := ", "
	if n := len(r.Authors); n > 0 && westernRoles[r.Authors[n-1].Role][0] != "" {
		sep = " " // the stop of "ed." separates
	}
	host := joinSpans(sep, plain(westernAuthors(r.Authors)), title)
	if len(host) > 0 && (r.ArticleTitle != "" || len(r.ArticleAuthors) > 0) {
		host = joinSpans(" ", plain("in"), host)
	}
	host = joinSpans(" ", host, plain(wrap("(", imprint, ")")))
	pages := "p."
	if strings.ContainsAny(r.ArticlePages, "-–~～,、") {
		pages = "pp."
	}
	return joinSpans(", ", host, plain(wrap(pages, r.ArticlePages, "")))
}

// quoted sets a title in quotation marks, with the comma or stop inside them.
func quoted(authors []Author, title string, rest []Span) []Span {
	names := westernAuthors(authors)
	switch {
	case title == "":
		return sentence(joinSpans(", ", plain(names), rest))
	case len(rest) == 0:
		return plain(join(", ", names, "“"+flatten(sentence(plain(title)))+"”"))
	case !strings.HasSuffix(title, "?") && !strings.HasSuffix(title, "!"):
		title += ","
	}
	return sentence(joinSpans(" ", plain(join(", ", names, "“"+title+"”")), rest))
}

// sentence adds a full stop unless the text has its own, as "n.d." does.
func sentence(spans []Span) []Span {
	text := flatten(spans)
	if text == "" || strings.ContainsAny(text[len(text)-1:], ".?!") {
		return spans
	}
	return joinSpans("", spans, plain("."))
}

func westernAuthors(authors []Author) string {
	var runs []string
	for _, run := range byRole(authors) {
		names := make([]string, len(run))
		for i, a := range run {
			names[i] = a.Name
		}
		last := len(run) - 1
		list := join(" and ", join(", ", names[:last]...), names[last])
		runs = append(runs, join(" ", list, westernRoles[run[0].Role][min(last, 1)]))
	}
	return join(", ", runs...)
}
