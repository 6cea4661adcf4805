// Package render is what all pages share: the request, the templates, the static files,
// and the ways in which records and their values are shown.
package render

import (
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"sync"

	"tapian/internal/i18n"
	"tapian/internal/web"
)

//go:embed templates
var ownTemplates embed.FS

// layoutTemplate is the whole document. It calls a page's "title", "head" and "main".
const layoutTemplate = "layout.html"

// Renderer holds the parsed templates and the static files of a site.
type Renderer struct {
	site      *web.Site
	static    *staticFiles
	templates map[templateKey]lazyTemplate
}

// lazyTemplate parses a page the first time that it is called.
type lazyTemplate func() (*template.Template, error)

type templateKey struct {
	page     string
	language i18n.Language
}

// New parses the templates of the given folders. In each of them, templates/NAME.html is
// the page NAME, and templates/shared/*.html define parts that every page can use.
func New(site *web.Site, static fs.FS, folders ...fs.FS) (*Renderer, error) {
	files, err := loadStatic(static, site.Prefix)
	if err != nil {
		return nil, fmt.Errorf("reading the static files: %w", err)
	}

	renderer := &Renderer{site: site, static: files, templates: map[templateKey]lazyTemplate{}}
	folders = append([]fs.FS{ownTemplates}, folders...)
	shared := map[i18n.Language]*template.Template{}
	for _, language := range i18n.Languages {
		shared[language], err = renderer.parseShared(language, folders)
		if err != nil {
			return nil, err
		}
	}
	for _, folder := range folders {
		if err := renderer.addPages(shared, folder); err != nil {
			return nil, err
		}
	}
	return renderer, nil
}

func (r *Renderer) parseShared(language i18n.Language, folders []fs.FS) (*template.Template, error) {
	shared := template.New(layoutTemplate).Funcs(r.functions(language))
	for _, folder := range folders {
		files, err := fs.Glob(folder, "templates/shared/*.html")
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if _, err := shared.ParseFS(folder, file); err != nil {
				return nil, err
			}
		}
	}
	return shared, nil
}

// addPages checks the syntax of a folder's pages, and has each parsed for a language when it is first shown.
// All pages in all languages would take 50 MB, which every garbage collection would have to walk.
func (r *Renderer) addPages(shared map[i18n.Language]*template.Template, folder fs.FS) error {
	files, err := fs.Glob(folder, "templates/*.html")
	if err != nil {
		return err
	}
	for _, file := range files {
		if _, err := template.New("").Funcs(r.functions(i18n.Languages[0])).ParseFS(folder, file); err != nil {
			return err
		}
		for language, parts := range shared {
			key := templateKey{page: strings.TrimSuffix(path.Base(file), ".html"), language: language}
			if r.templates[key] != nil {
				return fmt.Errorf("two pages are named %s", key.page)
			}
			r.templates[key] = sync.OnceValues(func() (*template.Template, error) { return parsePage(parts, folder, file) })
		}
	}
	return nil
}

// parsePage gives a page its own copy of the shared parts, since all pages define the same names.
func parsePage(shared *template.Template, folder fs.FS, file string) (*template.Template, error) {
	page, err := shared.Clone()
	if err != nil {
		return nil, err
	}
	return page.ParseFS(folder, file)
}
