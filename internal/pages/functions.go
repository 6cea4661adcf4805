package pages

import (
	"context"
	"fmt"
	"html/template"
	"image"
	"strings"
	"unicode"

	"tapian/derivatives"
	"tapian/iiif"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// sizedImage is an <img>.
type sizedImage struct {
	URL string
	image.Point
}

func (p *pages) whole(picture metadata.Picture, size image.Point) sizedImage {
	return sizedImage{iiif.WholeURL(p.Prefix, picture, size), size}
}

func (p *pages) functions(language i18n.Language) template.FuncMap {
	return template.FuncMap{
		"t":         language.T,
		"language":  func() i18n.Language { return language },
		"languages": func() []i18n.Language { return i18n.Languages },
		"langOf":    languageOf,
		"url":       func(parts ...any) string { return p.Prefix + fmt.Sprint(parts...) },
		"static":    p.static.url,
		"hasViewer": func() bool { return p.static.hasLibraries },
		"label":     func(l metadata.Label) string { return l.In(string(language)) },
		"field":     fieldLabel(language),
		"codes":     func(list string) []metadata.Code { return p.Catalogue.Codes(context.Background(), list) },
		"code":      func(list string, key any) string { return p.codeLabel(language, list, key) },
		"thumbnail": func(picture metadata.Picture) sizedImage { return p.whole(picture, derivatives.ThumbnailSize(picture)) },
		"service":   func(picture metadata.Picture) string { return iiif.ServiceURL(p.Prefix, picture) },
		"manifest":  func(id string) string { return iiif.ManifestURL(p.Prefix, id) },
		"add":       func(a, b int) int { return a + b },
		"fileSize":  fileSize,
	}
}

// fieldLabel names an element, given as kind.path, or gives "" for none.
func fieldLabel(language i18n.Language) func(string) string {
	return func(name string) string {
		key, path, _ := strings.Cut(name, ".")
		for _, kind := range metadata.Kinds() {
			if e := kind.Element(path); kind.Key == key && e != nil {
				return e.Label.In(string(language))
			}
		}
		return ""
	}
}

func (p *pages) codeLabel(language i18n.Language, list string, key any) string {
	for _, code := range p.Catalogue.Codes(context.Background(), list) {
		if code.Key == key {
			return code.Label.In(string(language))
		}
	}
	text, _ := key.(string)
	return text
}

// languageOf is the lang attribute for catalogued text, so that it gets Chinese
// fonts on an English page. Inscriptions are in traditional characters.
func languageOf(value any) string {
	if strings.ContainsFunc(fmt.Sprint(value), func(r rune) bool { return unicode.Is(unicode.Han, r) }) {
		return string(i18n.Traditional)
	}
	return string(i18n.English)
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
