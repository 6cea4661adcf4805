package exchange

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tapian/iiif"
	"tapian/metadata"
)

// A view is a rubbing as the standards want it: codes as labels, links as the records that they
// lead to, its images, and a few computed values. It is made only of what the viewer may see.

func (x *export) eachView(use func(view metadata.Record) error) error {
	return x.each(func(rubbings []metadata.Record) error {
		views, err := x.views(rubbings)
		for i := 0; err == nil && i < len(views); i++ {
			err = use(views[i])
		}
		return err
	})
}

// views returns the views of some rubbings, in their order.
func (x *export) views(rubbings []metadata.Record) ([]metadata.Record, error) {
	pictures, err := x.catalogue.Pictures(x.ctx, x.viewer, metadata.Rubbings, rubbings...)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, rubbing := range rubbings {
		ids = append(ids, linksIn(metadata.Rubbings.Elements, rubbing)...)
		for _, p := range pictures[rubbing.ID()] {
			ids = append(ids, p.Image)
		}
	}
	slices.Sort(ids)
	linked, err := x.catalogue.GetAll(x.ctx, x.viewer, slices.Compact(ids))
	shown := map[string]metadata.Record{}
	for id, record := range linked {
		view := x.display(metadata.KindOf(id).Elements, record, nil)
		if x.BaseURL != "" {
			view["url"] = x.BaseURL + "/" + metadata.KindOf(id).Plural + "/" + id
		}
		shown[id] = view
	}
	views := make([]metadata.Record, len(rubbings))
	for i, rubbing := range rubbings {
		view := x.display(metadata.Rubbings.Elements, rubbing, shown)
		for _, p := range pictures[rubbing.ID()] {
			if image := shown[p.Image]; image != nil && p.Page == 1 {
				if view["images"] = append(view.Values("images"), image); x.BaseURL != "" {
					image["url"] = iiif.ServiceURL(x.BaseURL, p) + "/info.json"
				}
			}
		}
		view["field_129"] = field129(rubbing, linked[rubbing.Text("original")], func(list, key string) []string { return x.catalogue.Lineage(x.ctx, list, key) })
		x.compute(view)
		views[i] = view
	}
	return views, err
}

func linksIn(elements []*metadata.Element, record metadata.Record) (ids []string) {
	for _, e := range elements {
		if e.Type == metadata.Link {
			ids = append(ids, record.Texts(e.Key)...)
		}
		for _, entry := range record.Groups(e.Key) {
			ids = append(ids, linksIn(e.Children, entry)...)
		}
	}
	return ids
}

// display makes the view of one record or group. A link becomes its view in linked, or is left out.
func (x *export) display(elements []*metadata.Element, record metadata.Record, linked map[string]metadata.Record) metadata.Record {
	view := metadata.Record{}
	for _, e := range elements {
		var values []any
		for _, value := range record.Values(e.Key) {
			switch text, _ := value.(string); e.Type {
			case metadata.Group:
				entry, _ := value.(metadata.Record)
				values = append(values, x.display(e.Children, entry, linked))
			case metadata.Link:
				if linked[text] != nil {
					values = append(values, linked[text])
				}
			case metadata.Coded:
				values = append(values, x.catalogue.CodeLabel(x.ctx, e.Codes, text).Hant)
			default:
				values = append(values, fmt.Sprint(value))
			}
		}
		if values != nil {
			view[e.Key] = values
		}
	}
	return view
}

var languageTags = map[string]string{
	"漢文": "lzh", "滿文": "mnc", "蒙文": "mon", "契丹文": "zkt", "女真文": "juc", "突厥文": "otk", "西夏文": "txg", "梵文": "san",
	"敘利亞文": "syc", "藏文": "bod", "日文": "jpn", "英文": "eng", "法文": "fra", "德文": "deu",
}

func (x *export) compute(view metadata.Record) {
	first := func(paths string) string { return cmp.Or(texts(view, paths)...) }
	if x.BaseURL != "" {
		view["url"] = x.BaseURL + "/rubbings/" + first("id")
	}
	view["work_type"], view["national_class"], view["dcmi_type"], view["record_type"] = "拓片", "碑帖拓本", "PhysicalObject", "item"
	// WW/T 0093 §5.2: date of the rubbing, date of the stone, author, title, 拓片. What the title says already is not said twice.
	title, formal := first("title"), first("making.date")
	if formal != "" && !strings.HasSuffix(formal, "拓") {
		formal += "拓"
	}
	dynasty, date := first("original.dynasties.from"), first("original.chinese_date")
	if !strings.HasPrefix(date, dynasty) {
		date = dynasty + date
	}
	for _, part := range []string{date, first("inscriptions.authors.name original.creators.name")} {
		if !strings.Contains(title, part) {
			formal += part
		}
	}
	for _, ending := range []string{"拓片", "拓本", "拓"} {
		title = strings.TrimSuffix(title, ending)
	}
	view["formal_title"] = formal + title + "拓片"
	for _, size := range pick(view, "dimensions") {
		text := strings.Join(texts(size, "type value unit"), " ")
		if height := texts(size, "height_cm"); height != nil {
			text = fmt.Sprintf("%s %s × %s cm", cmp.Or(texts(size, "type")...), height[0], texts(size, "width_cm")[0])
		}
		view["size"] = append(view.Values("size"), strings.TrimSpace(text))
	}
	for _, language := range texts(view, "inscriptions.languages") {
		view["language_tags"] = append(view.Values("language_tags"), cmp.Or(languageTags[language], language))
	}
	// CDWA Lite requires a maker and a date, and has a word for their being unknown.
	if first("making.maker") == "" {
		view["unknown_maker"] = "unknown"
	}
	if first("making.date") == "" {
		view["unknown_date"] = "unknown"
	}
}
