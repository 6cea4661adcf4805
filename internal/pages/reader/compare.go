package reader

import (
	"cmp"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

type comparePage struct {
	render.Layout
	// Sides are the two that are compared, or the first alone while the second is to be chosen.
	Sides   []*side
	Choices []render.Card
	// Previous and Next turn a leaf of both albums. They are empty at the end of either.
	Previous, Next string
}

// side is a record that is compared. The picture of its card is the one that is shown.
type side struct {
	render.Card
	// Parameter is the name under which the address has this side.
	Parameter string
	// Letter names the side in the legend.
	Letter string
	// Pictures are all that the record has.
	Pictures []metadata.Picture
	Cap      *capNotice
}

// Compare shows two pictures together. With only the first in the address, it offers a choice of the second.
func Compare(r *render.Request) error {
	turned, err := turnedComparisonPath(r)
	if err != nil {
		return err
	}
	if turned != "" {
		return r.Redirect(turned)
	}

	first, err := findSide(r, "a")
	if err != nil {
		return err
	}
	if first == nil {
		return render.ErrNoPage
	}

	second, err := findSide(r, "b")
	if err != nil {
		return err
	}
	if second != nil {
		if metadata.KindOf(r.Query("b")) == metadata.Rubbings {
			second.openAtLeafOf(r, first)
		}
		return r.Render("compare", &comparePage{
			Sides:    []*side{first, second},
			Previous: turnBoth(r, first, second, -1),
			Next:     turnBoth(r, first, second, 1),
		})
	}

	choices, err := comparisonChoices(r, first)
	if err != nil {
		return err
	}
	return r.Render("compare", &comparePage{Sides: []*side{first}, Choices: choices})
}

// findSide reads a parameter that names a picture, or a record that has one.
// It returns nil if the viewer may see no such picture.
func findSide(r *render.Request, parameter string) (*side, error) {
	id := r.Query(parameter)
	picture, err := r.Catalogue.Picture(r.Ctx, r.Viewer, id)
	if err != nil && !render.IsRefusal(err) {
		return nil, err
	}
	namesPicture := err == nil

	holder := cmp.Or(picture.Holder, id)
	cards, err := r.CardsByID([]string{holder})
	if err != nil {
		return nil, err
	}
	if len(cards) == 0 {
		return nil, nil
	}

	card := cards[0]
	if namesPicture {
		card.Picture = &picture
	}
	if !card.HasPicture() {
		return nil, nil
	}

	pictures, err := r.Catalogue.Pictures(r.Ctx, r.Viewer, metadata.KindOf(holder), card.Record)
	if err != nil {
		return nil, err
	}
	return &side{
		Card:      card,
		Parameter: parameter,
		Letter:    strings.ToUpper(parameter),
		Pictures:  pictures[holder],
		Cap:       newCapNotice(r, *card.Picture),
	}, nil
}

// turnBoth gives the address of the comparison that is so many leaves further on in both albums, or "".
func turnBoth(r *render.Request, first, second *side, leaves int) string {
	a, b := first.leafAfter(leaves), second.leafAfter(leaves)
	if a == "" || b == "" {
		return ""
	}
	return r.Here.With("a", a, "b", b, "align", "", "xywh", "")
}

// openAtLeafOf opens an album at the leaf that has the number of the one shown of another album.
func (s *side) openAtLeafOf(r *render.Request, other *side) {
	i := other.leafIndex()
	if len(other.Pictures) < 2 || i < 0 || i >= len(s.Pictures) {
		return
	}
	s.Picture = &s.Pictures[i]
	s.Cap = newCapNotice(r, s.Pictures[i])
}

// leafIndex is -1 if the picture that is shown is not among those for browsing.
func (s *side) leafIndex() int {
	return slices.IndexFunc(s.Pictures, func(p metadata.Picture) bool { return p.ID() == s.Picture.ID() })
}

// leafAfter gives the ID of the picture that is so many after the one that is shown, or "".
func (s *side) leafAfter(leaves int) string {
	i := leaves + s.leafIndex()
	if i < 0 || i >= len(s.Pictures) {
		return ""
	}
	return s.Pictures[i].ID()
}

// comparisonChoices lists the rubbings that were searched for, or else those of the same original.
// Each card leads to the comparison.
func comparisonChoices(r *render.Request, first *side) ([]render.Card, error) {
	query := r.ListQuery()
	if query.Text == "" {
		query.Filters[element.Original] = first.Text(element.Original)
	}
	list, err := r.ListCards(metadata.Rubbings, query)
	if err != nil {
		return nil, err
	}

	var choices []render.Card
	for _, card := range list.Cards {
		if !card.HasPicture() || card.ID() == first.ID() {
			continue
		}
		card.URL = r.Address("/compare").With("a", first.Picture.ID(), "b", card.ID())
		choices = append(choices, card)
	}
	return choices, nil
}
