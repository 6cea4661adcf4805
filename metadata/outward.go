package metadata

import (
	"context"
	"fmt"
	"net/url"
	"strings"
)

// OutwardLink leads from a record's text to another service.
type OutwardLink struct {
	// Field is a path such as inscriptions.0.authors.1.name.
	Field string `json:"field"`
	Text  string `json:"text"`
	// Service is name, seal, book or place.
	Service string `json:"service"`
	URL     string `json:"url"`
}

// OutwardLinks fills the admin's link templates from a record.
func (c *Catalogue) OutwardLinks(ctx context.Context, kind *Kind, record Record) []OutwardLink {
	w, links := c.vocabulary(ctx), []OutwardLink{}
	walk(kind.Elements, record, func(v visit) {
		if v.service == "" {
			return
		}
		template, place := w.settings["link_"+v.service], Record(nil)
		typed, _ := v.Value.(string)
		texts := []string{strings.Trim(typed, "《》〈〉")}
		switch v.service {
		case "name":
			texts = strings.FieldsFunc(typed, func(r rune) bool { return strings.ContainsRune("、；;，\n", r) })
		case "place":
			place, _ = asRecord(v.Value)
			if texts[0] = w.code("province", place.Text("province")).Label.Hant + place.Text("county") + place.Text("details"); texts[0] == "" {
				texts[0] = place.Text("old_name")
			}
			if place["latitude"] != nil && w.settings["link_map"] != "" {
				template = w.settings["link_map"]
			}
		}
		for _, text := range texts {
			if text = strings.TrimSpace(text); template != "" && (text != "" || !strings.Contains(template, "{text}")) {
				escaped := strings.ReplaceAll(url.QueryEscape(text), "+", "%20")
				fill := strings.NewReplacer("{text}", escaped, "{latitude}", fmt.Sprint(place["latitude"]), "{longitude}", fmt.Sprint(place["longitude"]))
				links = append(links, OutwardLink{v.Path, text, v.service, fill.Replace(template)})
			}
		}
	})
	return links
}
