package pages

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"tapian/metadata"
)

// fact is one element of a record, ready to be shown.
type fact struct {
	Label  string
	Values []factValue
}

type factValue struct {
	Text, URL string
	Long      bool
	// Restricted marks an entry that the public does not see.
	Restricted bool
	Outward    []metadata.OutwardLink
	// Facts are those of a group.
	Facts []fact
}

// describer words the elements of one record.
type describer struct {
	*visit
	linked  map[string]metadata.Record
	outward []metadata.OutwardLink
}

// eachValue visits the values that are not groups, with their paths.
func eachValue(prefix string, elements []*metadata.Element, record metadata.Record, use func(path string, e *metadata.Element, value any)) {
	for _, e := range elements {
		for i, value := range record.Values(e.Key) {
			path := prefix + e.Key
			if e.Repeatable {
				path += "." + strconv.Itoa(i)
			}
			if e.Type == metadata.Group {
				eachValue(path+".", e.Children, metadata.Record{"": value}.Group(""), use)
			} else {
				use(path, e, value)
			}
		}
	}
}

// linkedFrom reads the records that these link to, as far as the viewer may see them.
func (v *visit) linkedFrom(kind *metadata.Kind, records ...metadata.Record) (map[string]metadata.Record, error) {
	var ids []string
	for _, record := range records {
		eachValue("", kind.Elements, record, func(_ string, e *metadata.Element, value any) {
			if id, _ := value.(string); e.Type == metadata.Link && !e.ReadOnly {
				ids = append(ids, plainID(id))
			}
		})
	}
	return v.Catalogue.GetAll(v.ctx, v.viewer, ids)
}

// unshown are kept by the system, or have a place of their own on a page.
var unshown = []string{
	"id", "version", "created_at", "updated_at", "access", "height_cm", "width_cm", "year_from", "year_to", "region", "detail", "numbers", "album",
	"formatted_parts", "formatted", "short_title", "rubbings", "series", "members", "images", "unit", "status", "progress", "display_order", "error_code", "cautions",
}

// facts words a record, without its empty elements and those that are named.
func (v *visit) facts(kind *metadata.Kind, record metadata.Record, except ...string) ([]fact, error) {
	linked, err := v.linkedFrom(kind, record)
	elements := slices.DeleteFunc(slices.Clone(kind.Elements), func(e *metadata.Element) bool { return slices.Contains(except, e.Key) })
	return describer{v, linked, v.Catalogue.OutwardLinks(v.ctx, kind, record)}.group("", elements, record), err
}

func (d describer) group(prefix string, elements []*metadata.Element, record metadata.Record) (facts []fact) {
	for _, e := range elements {
		f := fact{Label: e.Label.In(string(d.language))}
		for i, value := range record.Values(e.Key) {
			path := prefix + e.Key
			if e.Repeatable {
				path += "." + strconv.Itoa(i)
			}
			if shown := d.value(path, e, value, record); !slices.Contains(unshown, e.Key) && (shown.Text != "" || shown.Facts != nil) {
				f.Values = append(f.Values, shown)
			}
		}
		if f.Values != nil {
			facts = append(facts, f)
		}
	}
	return facts
}

var facetOfList = map[string]string{"collection": "collection", "dynasty": "dynasty", "classification": "type", "script": "script", "material": "material",
	"province": "province", "han-subject": "subject", "oracle-subject": "subject", "han-browse": "site"}

func (d describer) value(path string, e *metadata.Element, value any, beside metadata.Record) factValue {
	shown := factValue{Text: d.word(e, value), Long: e.Type == metadata.LongText}
	for _, link := range d.outward {
		if link.Field == path {
			shown.Outward = append(shown.Outward, link)
		}
	}
	switch entry := (metadata.Record{"": value}).Group(""); {
	case entry != nil:
		shown.Text, shown.Facts, shown.Restricted = "", d.group(path+".", e.Children, entry), entry["access"] == "restricted"
	case e.Type == metadata.Link:
		shown.URL = d.pageOf(fmt.Sprint(value))
	case facetOfList[e.Codes] != "":
		shown.URL = d.Prefix + "/search?" + url.Values{facetOfList[e.Codes]: {fmt.Sprint(value)}}.Encode()
	case e.Key == "size":
		shown.Text = fileSize(beside.Int("size"))
	case e.Key == "value" && beside["unit"] != nil && shown.Text != "" && shown.Text[len(shown.Text)-1] <= '9':
		shown.Text += " " + beside.Text("unit")
	}
	return shown
}

// word is a value that is not a group, as text.
func (d describer) word(e *metadata.Element, value any) string {
	switch text := fmt.Sprint(value); e.Type {
	case metadata.Coded:
		return d.Catalogue.CodeLabel(d.ctx, e.Codes, text).In(string(d.language))
	case metadata.Link:
		return cmp.Or(nameOf(d.linked[plainID(text)]), text)
	default:
		return text
	}
}

// Brief reports whether a group fits on one line, without the labels of its parts.
func (f factValue) Brief() bool {
	return len(f.Facts) <= 3 && !f.Restricted && !slices.ContainsFunc(f.Facts, func(part fact) bool {
		first := part.Values[0]
		_, isNumber := strconv.ParseFloat(first.Text, 64)
		return len(part.Values) > 1 || first.Facts != nil || first.Long && len(f.Facts) > 1 || isNumber == nil
	})
}
