package render

import (
	"context"
	"fmt"
	"html/template"
	"strings"

	textlanguage "golang.org/x/text/language"
	"golang.org/x/text/message"

	"tapian/iiif"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// functions are those that the templates of one language can call.
func (r *Renderer) functions(language i18n.Language) template.FuncMap {
	// Templates are parsed once, so their functions have no request's context.
	ctx := context.Background()
	catalogue := r.site.Catalogue
	prefix := r.site.Prefix
	label := func(label metadata.Label) string { return label.In(string(language)) }

	scriptMessages := map[string]string{}
	for _, english := range r.static.messages {
		scriptMessages[english] = language.T(english)
	}

	return template.FuncMap{
		// Languages
		"t":              language.T,
		"stored":         func(text any) string { return language.Stored(fmt.Sprint(text)) },
		"scriptMessages": func() map[string]string { return scriptMessages },
		"language":       func() i18n.Language { return language },
		"languages":      func() []i18n.Language { return i18n.Languages },
		"langOf":         func(value any) i18n.Language { return languageOf(fmt.Sprint(value), language) },

		// Addresses
		"url":       func(parts ...any) string { return prefix + fmt.Sprint(parts...) },
		"pageOf":    func(id string) string { return prefix + recordPath(id) },
		"static":    r.static.url,
		"hasViewer": func() bool { return r.static.hasLibraries },
		"thumbnail": r.thumbnailImg,
		"service":   func(p metadata.Picture) string { return iiif.ServiceURL(prefix, p.Reduced(p.MaxSide)) },
		"manifest":  func(id string) string { return iiif.ManifestURL(prefix, id) },

		// The schema and the code lists
		"kinds":  metadata.Kinds,
		"facets": metadata.Facets,
		"label":  label,
		"field":  func(name string) string { return label(qualifiedLabel(name)) },
		"codes":  func(list string) []metadata.Code { return catalogue.Codes(ctx, list) },
		"code":   func(list string, key any) string { return label(catalogue.CodeLabel(ctx, list, fmt.Sprint(key))) },

		// Values
		"nameOf":   NameOf,
		"actor":    func(user string) string { return actorName(language, user) },
		"rich":     func(text any) []span { return r.spans(ctx, fmt.Sprint(text), nil) },
		"marked":   func(text string, marks []Mark) []span { return r.spans(ctx, text, marks) },
		"fileSize": FileSize,
		"number":   groupDigits,
		"indent":   func(depth int) string { return strings.Repeat("　", depth) },
		"add":      func(a, b int) int { return a + b },

		// Attributes
		"currentIf": currentIf,
	}
}

// currentIf marks a link or an item as the one that is shown now.
func currentIf(isCurrent bool) template.HTMLAttr {
	if isCurrent {
		return `aria-current="true"`
	}
	return ""
}

// groupDigits writes a count like 40,000, as all three languages do.
func groupDigits(count int) string {
	return message.NewPrinter(textlanguage.English).Sprint(count)
}
