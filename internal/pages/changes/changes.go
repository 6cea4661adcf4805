// Package changes has the page of the whole change log.
package changes

import (
	"embed"
	"slices"

	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

// Templates are those of the change log.
//
//go:embed templates
var Templates embed.FS

type logPage struct {
	render.Layout
	Users   []string
	Kinds   []choice
	Entries []entry
	// LatestURL and OlderURL are empty where there is no such page.
	LatestURL, OlderURL string
	// IsNarrowed is set if the address has a filter.
	IsNarrowed bool
}

// choice is an option of a filter's menu.
type choice struct{ Value, Label string }

// Log shows an admin the changes that the address asks for, the latest first.
func Log(r *render.Request) error {
	users, err := r.Catalogue.ChangeUsers(r.Ctx, r.Viewer)
	if err != nil {
		return err
	}
	if chosen := r.Query("user"); chosen != "" && !slices.Contains(users, chosen) {
		users = append(users, chosen)
	}
	page := &logPage{Users: users, Kinds: kindChoices(r)}

	err = page.load(r)
	if render.IsRefusal(err) {
		r.Refuse(err)
	} else if err != nil {
		return err
	}
	return r.Render("changes", page)
}

func (p *logPage) load(r *render.Request) error {
	query, err := web.ReadChangeQuery(r.Here.Query)
	p.IsNarrowed = err != nil || query != metadata.ChangeQuery{Below: query.Below}
	if err != nil {
		return err
	}
	if query.Below > 0 {
		p.LatestURL = r.Here.With("below", "")
	}

	changes, err := r.Catalogue.Changes(r.Ctx, r.Viewer, query)
	if err != nil || len(changes) == 0 {
		return err
	}
	p.Entries, err = describe(r, changes)
	if err != nil {
		return err
	}

	query.Below = changes[len(changes)-1].Number
	older, err := r.Catalogue.Changes(r.Ctx, r.Viewer, query)
	if err != nil {
		return err
	}
	if len(older) > 0 {
		p.OlderURL = r.Here.With("below", query.Below)
	}
	return nil
}

func kindChoices(r *render.Request) []choice {
	var choices []choice
	for _, kind := range metadata.Kinds() {
		choices = append(choices, choice{Value: kind.Plural, Label: r.Label(kind.Label)})
	}
	return append(choices,
		choice{Value: "boxes", Label: r.Language.T("Character boxes")},
		choice{Value: "accounts", Label: r.Language.T("Users")},
		choice{Value: "downloads", Label: r.Language.T("Downloads of masters")},
		choice{Value: "imports", Label: r.Language.T("Import")},
		choice{Value: "codes", Label: r.Language.T("Code lists")},
		choice{Value: "variants", Label: r.Language.T("Variants")},
		choice{Value: "glyphs", Label: r.Language.T("Glyphs")},
		choice{Value: "settings", Label: r.Language.T("Settings")},
	)
}
