package reader

import (
	"fmt"
	"slices"
	"strconv"

	"tapian/internal/element"
	"tapian/internal/measure"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// fact is one element of a record, ready to be shown.
type fact struct {
	Label  string
	Values []factValue
}

// factValue has either a text or, if it is the entry of a group, further facts.
type factValue struct {
	Text, URL string
	Facts     []fact
	// Marks are what a search found in the text.
	Marks []render.Mark
	// Note stands beside the value, and says what was worked out from it.
	Note string
	// Restricted marks an entry that the public does not see.
	Restricted bool
	Outward    []metadata.OutwardLink
	// IsRange marks a group whose facts are the two ends of a range.
	IsRange bool

	isLongText bool
}

// maxBriefFacts is the most that a group can have and still fit on one line.
const maxBriefFacts = 3

// Brief reports whether a group fits on one line, without the labels of its parts.
func (v factValue) Brief() bool {
	if len(v.Facts) > maxBriefFacts || v.Restricted {
		return false
	}
	for _, part := range v.Facts {
		value := part.Values[0]
		if len(part.Values) > 1 || value.Facts != nil {
			return false
		}
		if value.isLongText && len(v.Facts) > 1 {
			return false
		}
		// A bare number means nothing without its label.
		if _, err := strconv.ParseFloat(value.Text, 64); err == nil {
			return false
		}
	}
	return true
}

// notFactsOfRecord are the elements at the top of a record that are the system's own, or have their own
// place on a page. An element of the same key within a group, such as an exhibition's status, is a fact.
var notFactsOfRecord = []string{
	element.ID, element.Version, element.CreatedAt, element.UpdatedAt, element.Access,
	element.YearFrom, element.YearTo, element.Detail,
	element.ThumbnailImage, element.Paging, element.Rotation, element.ShownRotation,
	element.Formatted, element.FormattedParts, element.ShortTitle,
	element.Rubbings, element.Series, element.Members, element.Images, element.Seals,
	element.Status, element.Progress, element.DisplayOrder, element.ErrorCode, element.Cautions,
	element.WorkedOutDynasties, element.DatedBy, element.DateCandidates,
	element.PinyinCorrections, element.UnusedCorrections,
}

// notFactsOfGroup are the elements within groups that are the system's own, or are shown as part of another.
var notFactsOfGroup = []string{
	element.ID, element.Access, element.HeightCM, element.WidthCM, element.Unit, element.YearFrom, element.YearTo,
	element.Region, element.Numbers, element.Album,
}

// factsOf lists the elements of a record that have values, except those that are named.
func factsOf(r *render.Request, kind *metadata.Kind, record metadata.Record, except []string, marks *marker) ([]fact, error) {
	formatter, err := r.NewFormatter(kind, record)
	if err != nil {
		return nil, err
	}
	builder := factBuilder{
		request:   r,
		formatter: formatter,
		outward:   r.Catalogue.OutwardLinks(r.Ctx, kind, record),
		marks:     marks,
	}
	if kind == metadata.Originals {
		builder.markPrefix = element.Original + "."
	}
	elements := slices.DeleteFunc(slices.Clone(kind.Elements), func(e *metadata.Element) bool {
		return slices.Contains(notFactsOfRecord, e.Key) || slices.Contains(except, e.Key)
	})
	return builder.facts("", elements, record), nil
}

// factBuilder makes the facts of one record.
type factBuilder struct {
	request   *render.Request
	formatter render.Formatter
	outward   []metadata.OutwardLink
	// marks may be nil. Its paths begin at a rubbing, and markPrefix leads from there to this record.
	marks      *marker
	markPrefix string
}

// facts serves the record and each group in it. The prefix is as for render.ValuePath.
func (b factBuilder) facts(prefix string, elements []*metadata.Element, group metadata.Record) []fact {
	var facts []fact
	for _, e := range elements {
		if slices.Contains(notFactsOfGroup, e.Key) {
			continue
		}

		if values := b.values(prefix, e, group); len(values) > 0 {
			facts = append(facts, fact{Label: b.request.Label(e.Label), Values: values})
		}
	}
	return facts
}

func (b factBuilder) values(prefix string, e *metadata.Element, group metadata.Record) []factValue {
	if e.Key == element.Dynasties {
		return b.dynastyValues(e, group)
	}
	var values []factValue
	for i, value := range group.Values(e.Key) {
		shown := b.value(render.ValuePath(prefix, e, i), e, value, group)
		if shown.Text != "" || len(shown.Facts) > 0 {
			values = append(values, shown)
		}
	}
	return values
}

// value shows one value of an element. The parent is the record or the group that has the element.
func (b factBuilder) value(path string, e *metadata.Element, value any, parent metadata.Record) factValue {
	if entry := render.AsGroup(value); entry != nil {
		return factValue{
			Facts:      b.facts(path+".", e.Children, entry),
			Restricted: entry.Text(element.Access) == render.Restricted,
			Outward:    b.outwardLinks(path),
		}
	}
	text := b.text(e, value, parent)
	return factValue{
		Text:       text,
		Marks:      b.marks.in(b.markPrefix+path, text),
		Note:       b.workedOutNote(path, parent, fmt.Sprint(value)),
		URL:        b.url(e, value),
		Outward:    b.outwardLinks(path),
		isLongText: e.Type == metadata.LongText,
	}
}

func (b factBuilder) text(e *metadata.Element, value any, parent metadata.Record) string {
	if e.Key == element.Size {
		return render.FileSize(parent.Int(element.Size))
	}

	text := b.formatter.Text(e, value)
	if e.Key == element.Warnings {
		return b.request.Language.Stored(text)
	}
	if e.Key == element.Value {
		return measure.WithUnit(text, parent.Text(element.Unit))
	}
	return text
}

// url leads from a link to its record, and from a code to the search for it. It is empty for any other value.
func (b factBuilder) url(e *metadata.Element, value any) string {
	if e.Type == metadata.Link {
		return b.request.RecordAddress(fmt.Sprint(value)).Path
	}
	if facet := facetOfCodeList[e.Codes]; facet != "" {
		return b.request.Address("/search").With(facet, value)
	}
	return ""
}

func (b factBuilder) outwardLinks(path string) []metadata.OutwardLink {
	var links []metadata.OutwardLink
	for _, link := range b.outward {
		if link.Field == path {
			links = append(links, link)
		}
	}
	return links
}
