package reader

import (
	"tapian/internal/pages/render"
	"tapian/metadata"
)

type indexPage struct {
	render.Layout
	render.CardList
	Kind *metadata.Kind
}

// Index lists the records of a kind. Rubbings have the search page instead.
func Index(r *render.Request, kind *metadata.Kind) error {
	list, err := r.ListCards(kind, r.ListQuery())
	if err != nil {
		return err
	}
	return r.Render("index", &indexPage{CardList: list, Kind: kind})
}
