package pages

import (
	"cmp"
	"slices"

	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

func (v *visit) compare() error {
	type side struct {
		card
		Pictures []metadata.Picture
	}
	var sides []side
	for _, name := range []string{"a", "b"} {
		picture, err := v.Catalogue.Picture(v.ctx, v.viewer, v.c.Query(name))
		holder := cmp.Or(picture.Holder, v.c.Query(name))
		cards, fault := v.cardsOf([]string{holder})
		if fault != nil {
			return fault
		}
		if len(cards) == 0 || cards[0].Picture == nil && err != nil {
			break
		} else if err == nil {
			cards[0].Picture = &picture
		}
		pictures, err := v.Catalogue.Pictures(v.ctx, v.viewer, metadata.KindOf(holder), cards[0].Record)
		if err != nil {
			return err
		}
		sides = append(sides, side{cards[0], pictures[holder]})
	}
	data := gin.H{"Sides": sides, "Words": v.c.Query("q")}
	if len(sides) == 0 {
		return errNoPage
	} else if len(sides) == 1 {
		// The second is still to be chosen, by default from among the same original's.
		query := v.query()
		if query.Text == "" {
			query.Filters["original"] = sides[0].Text("original")
		}
		choices, _, _, err := v.listCards(metadata.Rubbings, query)
		if err != nil {
			return err
		}
		choices = slices.DeleteFunc(choices, func(c card) bool { return c.Picture == nil || c.ID() == sides[0].ID() })
		for i := range choices {
			choices[i].URL = address{Path: v.Prefix + "/compare"}.With("a", sides[0].Picture.ID(), "b", choices[i].Picture.ID())
		}
		data["Choices"] = choices
	}
	return v.render("compare", data)
}
