package render

import (
	"cmp"
	"strconv"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

// Caution is something about a record that staff should look at.
type Caution struct {
	// Label names the field, and EditURL leads to the form that has it.
	Label, Text, EditURL string
}

// DateCautions words the cautions of some rubbings and originals. Any of them may be nil, or of another kind.
func (r *Request) DateCautions(records ...metadata.Record) []Caution {
	var cautions []Caution
	for _, record := range records {
		kind := metadata.KindOf(record.ID())
		for _, doubt := range r.Catalogue.DateCautions(r.Ctx, kind, record) {
			caution := Caution{Label: r.PathLabel(kind, doubt.Field), Text: r.Language.T(doubt.Format, doubt.Args...)}
			if strings.HasPrefix(doubt.Field, element.Dynasties) {
				caution.Label = r.PathLabel(kind, element.Dynasties)
			}
			if r.Viewer.MayChange(kind, record) == nil {
				caution.EditURL = r.Address("/staff/" + kind.Plural + "/" + record.ID()).Path
			}
			cautions = append(cautions, caution)
		}
	}
	return cautions
}

// DateParts gives an original's dynasties and dates as they were typed, and then any years that were worked out from them.
func (r *Request) DateParts(original metadata.Record) []string {
	var texts []string
	for _, span := range original.Groups(element.Dynasties) {
		texts = append(texts, cmp.Or(span.Text(element.AsWritten), r.CodeLabel("dynasty", span.Text(element.From))))
	}
	texts = append(texts, original.Texts(element.ChineseDate)...)
	texts = append(texts, original.Texts(element.WesternDate)...)
	years := r.WorkedOutYears(strings.Join(texts, " "), original)
	if years != "" && original.Text(element.DatedBy) != element.Dynasties {
		texts = append(texts, r.Language.T("%s (worked out)", years))
	}
	return texts
}

// WorkedOutYears words the years that a date gives, which its holder has beside it.
// It is empty if there are none, or if the date says them itself.
func (r *Request) WorkedOutYears(date string, holder metadata.Record) string {
	from, to := holder.Int(element.YearFrom), holder.Int(element.YearTo)
	says := func(year int64) bool {
		return year == 0 || strings.Contains(date, strconv.FormatInt(max(year, -year), 10))
	}
	switch {
	case says(from) && says(to):
		return ""
	case from == 0:
		return r.Language.T("up to %s", r.year(to))
	case to == 0:
		return r.Language.T("from %s on", r.year(from))
	case from == to:
		return r.year(from)
	}
	return r.year(from) + "–" + r.year(to)
}

func (r *Request) year(year int64) string {
	if year < 0 {
		return r.Language.T("%d BC", -year)
	}
	return strconv.FormatInt(year, 10)
}
