package search

import (
	"bytes"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"tapian/internal/element"
	"tapian/internal/exchange/sheet"
	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

const (
	// contextLength is the number of characters on either side of a keyword.
	contextLength = 20
	// maxLinesShown bounds the lines of one rubbing on a page. The download has the others.
	maxLinesShown = 50
	// maxDownloadedLines and maxDownloadedRubbings bound the work of one download.
	maxDownloadedLines    = 50_000
	maxDownloadedRubbings = 5_000
)

// source is a rubbing with the occurrences of the keywords in it.
type source struct {
	metadata.Record
	Date string
	// URL is its page, with the keywords marked.
	URL   string
	Lines []line
	// More counts the occurrences that Lines leaves out.
	More int
}

// line is one occurrence of a keyword.
type line struct {
	Before, Keyword, After string
	// Element names the text that it is in.
	Element string
	// URL is its place on the rubbing's page.
	URL string
}

// sourcesOf finds the search's words in rubbings that the viewer was given. It makes no more lines than the limits allow.
func sourcesOf(r *render.Request, rubbings []metadata.Record, linesEach, linesInAll int) ([]source, error) {
	words := r.Here.Query.Get(wordsParameter)
	matches, err := r.Catalogue.Matches(r.Ctx, r.Viewer, words, rubbings...)
	if err != nil {
		return nil, err
	}
	dates, err := datesOf(r, rubbings)
	if err != nil {
		return nil, err
	}

	var sources []source
	for _, rubbing := range rubbings {
		page := r.RecordAddress(rubbing.ID())
		s := source{Record: rubbing, Date: dates[rubbing.ID()], URL: page.With(wordsParameter, words)}
		for _, match := range matches[rubbing.ID()] {
			if !repeatsTitle(rubbing, match) {
				s.addLines(r, match, min(linesEach, linesInAll))
			}
		}
		linesInAll -= len(s.Lines)
		if len(s.Lines)+s.More > 0 {
			sources = append(sources, s)
		}
	}
	return sources, nil
}

// repeatsTitle reports whether a match is in the original's title, where that only repeats the rubbing's.
func repeatsTitle(rubbing metadata.Record, match metadata.TextMatch) bool {
	return match.Field == originalTitle && match.Text == rubbing.Text(element.Title)
}

func (s *source) addLines(r *render.Request, match metadata.TextMatch, maxLines int) {
	room := min(len(match.Ranges), maxLines-len(s.Lines))
	s.More += len(match.Ranges) - room
	label := elementLabel(r, match.Field)
	for _, at := range match.Ranges[:room] {
		address := r.RecordAddress(s.ID()).With(
			wordsParameter, r.Here.Query.Get(wordsParameter),
			"passage", passageNumber(match.Field),
			"at", render.PlaceName(match.Field, at[0]))
		s.Lines = append(s.Lines, line{
			Before:  onOneLine(lastCharacters(match.Text[:at[0]])),
			Keyword: onOneLine(match.Text[at[0]:at[1]]),
			After:   onOneLine(firstCharacters(match.Text[at[1]:])),
			Element: label,
			URL:     address + "#hit",
		})
	}
}

// elementLabel names the element of a path, such as 釋文 for inscriptions.0.transcriptions.1.text.
func elementLabel(r *render.Request, path string) string {
	path = strings.TrimSuffix(path, "."+element.Text)
	keys := slices.DeleteFunc(strings.Split(path, "."), func(key string) bool {
		_, err := strconv.Atoi(key)
		return err == nil
	})
	if keys[0] == element.Inscriptions && len(keys) > 1 {
		if e := metadata.Rubbings.Element(keys[0] + "." + keys[1]); e != nil {
			return r.Label(e.Label)
		}
	}
	label := r.PathLabel(metadata.Rubbings, keys[0])
	if keys[0] == element.Original && len(keys) > 1 {
		return label + " › " + r.PathLabel(metadata.Originals, keys[1])
	}
	return label
}

// lastCharacters is the context before a keyword. A variation selector or an accent stays with its character.
func lastCharacters(text string) string {
	start := len(text)
	for count := 0; count < contextLength && start > 0; {
		c, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
		if !unicode.IsMark(c) {
			count++
		}
	}
	return text[start:]
}

// firstCharacters is the context after a keyword.
func firstCharacters(text string) string {
	count := 0
	for at, c := range text {
		if unicode.IsMark(c) {
			continue
		}
		if count == contextLength {
			return text[:at]
		}
		count++
	}
	return text
}

// onOneLine writes a line break as editors do.
var onOneLine = strings.NewReplacer("\r\n", "／", "\n", "／", "\r", "／", "\t", " ").Replace

var errDownloadIsFull = errors.New("the download has reached its limit")

// rubbingsAtOnce keeps a download from finding many more lines than it has room for.
const rubbingsAtOnce = 100

// Download answers with the lines of the context view, of all pages, as CSV.
func Download(r *render.Request) error {
	keepSearch(r)
	if !hasWords(r) {
		return r.Redirect(strings.TrimPrefix(searchAt(r, "/search").With(), r.Prefix))
	}

	t := r.Language
	file := download{rows: [][]string{{
		t.T("Accession number"), t.T("Title"), t.T("Year"), t.T("Field"), t.T("Text before"), t.T("Keyword"), t.T("Text after"), t.T("Link"),
	}}}
	err := r.Catalogue.Each(r.Ctx, r.Viewer, metadata.Rubbings, readQuery(r), func(rubbings []metadata.Record) error {
		return file.add(r, rubbings)
	})
	if errors.Is(err, errDownloadIsFull) {
		file.rows = append(file.rows, []string{t.T("The list stops here. Narrow the search, by years for example, to get the rest.")})
	} else if err != nil {
		return err
	}

	var body bytes.Buffer
	if err := sheet.WriteCSV(&body, slices.Values(file.rows)); err != nil {
		return err
	}
	r.Gin.Header("Content-Disposition", `attachment; filename="keywords-in-context.csv"`)
	web.Send(r.Gin.Writer, http.StatusOK, "text/csv; charset=utf-8", body.Bytes())
	return nil
}

type download struct {
	// rows begins with the headings.
	rows     [][]string
	rubbings int
}

// add returns errDownloadIsFull once it has had to leave something out.
func (d *download) add(r *render.Request, rubbings []metadata.Record) error {
	origin := strings.TrimSuffix(r.BaseURL(r.Gin.Request), r.Prefix)
	for some := range slices.Chunk(rubbings, rubbingsAtOnce) {
		if d.rubbings >= maxDownloadedRubbings {
			return errDownloadIsFull
		}
		d.rubbings += len(some)

		room := maxDownloadedLines + 1 - len(d.rows)
		sources, err := sourcesOf(r, some, room, room)
		if err != nil {
			return err
		}
		for _, s := range sources {
			for _, l := range s.Lines {
				d.rows = append(d.rows, []string{
					s.Text(element.AccessionNo), s.Text(element.Title), s.Date, l.Element, l.Before, l.Keyword, l.After, origin + l.URL,
				})
			}
			if s.More > 0 {
				return errDownloadIsFull
			}
		}
	}
	return nil
}
