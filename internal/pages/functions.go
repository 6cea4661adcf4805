package pages

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"image"
	"strings"
	"unicode"

	"tapian/iiif"
	"tapian/internal/accounts"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// sizedImage is an <img>.
type sizedImage struct {
	URL string
	image.Point
}

func (p *pages) thumbnail(picture metadata.Picture) *sizedImage {
	address, size := iiif.Thumbnail(p.Prefix, picture)
	return &sizedImage{address, size}
}

func (p *pages) functions(language i18n.Language) template.FuncMap {
	ctx, forScripts := context.Background(), map[string]string{}
	for _, english := range p.static.messages {
		forScripts[english] = language.T(english)
	}
	return template.FuncMap{
		"t":          language.T,
		"forScripts": func() map[string]string { return forScripts },
		"language":   func() i18n.Language { return language },
		"languages":  func() []i18n.Language { return i18n.Languages },
		"langOf":     func(value any) i18n.Language { return languageOf(fmt.Sprint(value), language) },
		"url":        func(parts ...any) string { return p.Prefix + fmt.Sprint(parts...) },
		"pageOf":     p.pageOf,
		"static":     p.static.url,
		"hasViewer":  func() bool { return p.static.hasLibraries },
		"kinds":      metadata.Kinds,
		"nameOf":     nameOf,
		"label":      func(l metadata.Label) string { return l.In(string(language)) },
		"field":      func(name string) string { return fieldLabel(language, name) },
		"codes":      func(list string) []metadata.Code { return p.Catalogue.Codes(ctx, list) },
		"code": func(list string, key any) string {
			return p.Catalogue.CodeLabel(ctx, list, fmt.Sprint(key)).In(string(language))
		},
		"rich":      func(text any) []piece { return p.rich(fmt.Sprint(text), nil) },
		"marked":    p.rich,
		"exports":   func(here address, pairs ...any) []exportLink { return p.exportLinks(string(language), here, pairs...) },
		"facets":    metadata.Facets,
		"roles":     func() []metadata.Role { return accounts.Roles },
		"paged":     func(p pager, here address) map[string]any { return map[string]any{"Pager": p, "Here": here} },
		"thumbnail": p.thumbnail,
		"service":   func(picture metadata.Picture) string { return iiif.ServiceURL(p.Prefix, picture) },
		"manifest":  func(id string) string { return iiif.ManifestURL(p.Prefix, id) },
		"add":       func(a, b int) int { return a + b },
		"fileSize":  fileSize,
		"list":      func(items ...string) []string { return items },
		"hasPrefix": strings.HasPrefix,
		"indent":    func(depth int) string { return strings.Repeat("　", depth) },
	}
}

func (p *pages) pageOf(id string) string {
	return p.Prefix + "/" + metadata.KindOf(id).Plural + "/" + id
}

// nameOf is what a record is called in a list or a link.
func nameOf(record metadata.Record) string {
	return cmp.Or(record.Text("short_title"), record.Text("title"), record.Text("file_name"), record.ID())
}

// fieldLabel names an element, given as kind.path, or gives "" for none.
func fieldLabel(language i18n.Language, name string) string {
	key, path, _ := strings.Cut(name, ".")
	for _, kind := range metadata.Kinds() {
		if e := kind.Element(path); kind.Key == key && e != nil {
			return e.Label.In(string(language))
		}
	}
	return ""
}

// pathLabel names a value and the groups that it is in, such as "Inscriptions 2 › Script".
func pathLabel(language i18n.Language, kind *metadata.Kind, path string) string {
	var labels []string
	keys := strings.Split(path, ".")
	for i, key := range keys {
		var n int
		if _, err := fmt.Sscan(key, &n); err == nil && i > 0 {
			labels[len(labels)-1] += fmt.Sprint(" ", n+1)
		} else if e := kind.Element(strings.Join(keys[:i+1], ".")); e != nil {
			labels = append(labels, e.Label.In(string(language)))
		} else {
			return ""
		}
	}
	return strings.Join(labels, " › ")
}

// languageOf is the lang attribute for catalogued text, so that it gets Chinese
// fonts on an English page. Inscriptions are in traditional characters.
func languageOf(text string, page i18n.Language) i18n.Language {
	if page == i18n.English && strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Han, r) }) {
		return i18n.Traditional
	}
	return page
}

func fileSize(bytes int64) string {
	switch size := float64(bytes); {
	case size >= 1e9:
		return fmt.Sprintf("%.2f GB", size/1e9)
	case size >= 1e6:
		return fmt.Sprintf("%.1f MB", size/1e6)
	default:
		return fmt.Sprintf("%.0f kB", max(size/1e3, 1))
	}
}
