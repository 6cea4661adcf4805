package pages

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"tapian/internal/web"
	"tapian/metadata"
)

const sitemapSize = 500

type sitemapEntry struct {
	Location string `xml:"loc"`
	Modified string `xml:"lastmod,omitempty"`
}

// sitemap is an index of parts, or with ?kind and ?part one of them. It is the public's, whoever asks.
func (v *visit) sitemap() error {
	kinds := slices.DeleteFunc(metadata.Kinds(), func(k *metadata.Kind) bool { return k == metadata.Images || k == metadata.Highlights })
	document := struct {
		XMLName xml.Name
		Parts   []sitemapEntry `xml:"sitemap"`
		Pages   []sitemapEntry `xml:"url"`
	}{XMLName: xml.Name{Space: "http://www.sitemaps.org/schemas/sitemap/0.9", Local: "sitemapindex"}}
	base, query := v.BaseURL(v.c.Request), metadata.Query{Limit: 1}
	if asked := v.c.Query("kind"); asked != "" {
		part, _ := strconv.ParseUint(v.c.Query("part"), 10, 20)
		kinds = slices.DeleteFunc(kinds, func(k *metadata.Kind) bool { return k.Plural != asked })
		document.XMLName.Local, query = "urlset", metadata.Query{Offset: int(part) * sitemapSize, Limit: sitemapSize}
	}
	for _, kind := range kinds {
		result, err := v.Catalogue.List(v.ctx, metadata.Viewer{}, kind, query)
		if err != nil {
			return err
		}
		for part := 0; query.Limit == 1 && part*sitemapSize < result.Total; part++ {
			document.Parts = append(document.Parts, sitemapEntry{Location: fmt.Sprintf("%s/sitemap.xml?kind=%s&part=%d", base, kind.Plural, part)})
		}
		for i := 0; query.Limit > 1 && i < len(result.Items); i++ {
			document.Pages = append(document.Pages, sitemapEntry{base + "/" + kind.Plural + "/" + result.Items[i].ID(), result.Items[i].Text("updated_at")})
		}
	}
	body, err := xml.Marshal(document)
	if err == nil {
		web.Send(v.c.Writer, http.StatusOK, "application/xml", append([]byte(xml.Header), body...))
	}
	return err
}

func (v *visit) robots() error {
	text := "User-agent: *\n"
	for _, path := range []string{"/staff", "/search", "/compare", "/sign-in", "/api/v1/export", "/*xywh="} {
		text += "Disallow: " + v.Prefix + path + "\n"
	}
	web.Send(v.c.Writer, http.StatusOK, "text/plain; charset=utf-8", []byte(text+"Sitemap: "+v.BaseURL(v.c.Request)+"/sitemap.xml\n"))
	return nil
}
