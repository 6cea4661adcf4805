package reader

import (
	"slices"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

const (
	// homeHighlights counts the leading highlight and the twelve below it.
	homeHighlights = 13
	homeEssays     = 4
	// coverCandidates is how many of a collection's rubbings are looked at for one that has a picture.
	coverCandidates = 6
)

type homePage struct {
	render.Layout
	Institution string
	// Lead is the first highlight, which is shown large. It is nil if there are no highlights.
	Lead        *render.Card
	LeadImg     render.Img
	Highlights  []render.Card
	Essays      []render.Card
	Collections []collectionCard
	// Total counts the rubbings of all collections.
	Total int
	// HasConcordance says that some character can be looked up.
	HasConcordance bool
	// HasNoAccounts is set for a new installation, whose first admin is still to be made.
	HasNoAccounts bool
}

type collectionCard struct {
	metadata.Code
	Count int
	Cover render.Card
}

// Home shows the highlights, the collections and the latest essays.
func Home(r *render.Request) error {
	highlights, err := shownHighlights(r)
	if err != nil {
		return err
	}
	essays, err := r.ListCards(metadata.Knowledge, metadata.Query{Limit: homeEssays, Newest: true})
	if err != nil {
		return err
	}
	collections, err := collectionCards(r)
	if err != nil {
		return err
	}

	page := &homePage{
		Institution: r.Catalogue.GetSettings(r.Ctx).Text(element.Institution),
		Essays:      essays.Cards,
		Collections: collections,
	}
	for _, collection := range collections {
		page.Total += collection.Count
	}
	page.HasConcordance, err = r.Catalogue.InConcordance(r.Ctx, "")
	if err != nil {
		return err
	}
	if page.Total == 0 {
		page.HasNoAccounts, err = r.Accounts.IsEmpty(r.Ctx)
		if err != nil {
			return err
		}
	}
	if len(highlights) > 0 {
		page.Lead = &highlights[0]
		page.LeadImg = r.DisplayImg(*page.Lead.Picture)
		page.Highlights = highlights[1:]
	}
	return r.Render("home", page)
}

// shownHighlights leaves out the highlights that are hidden or have no picture.
func shownHighlights(r *render.Request) ([]render.Card, error) {
	list, err := r.ListCards(metadata.Highlights, metadata.Query{Limit: homeHighlights})
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(list.Cards, func(card render.Card) bool {
		return !card.HasPicture() || card.Int(element.DisplayOrder) == 0
	}), nil
}

// collectionCards lists the collections in which the viewer may see a rubbing.
func collectionCards(r *render.Request) ([]collectionCard, error) {
	var collections []collectionCard
	for _, code := range r.Catalogue.Codes(r.Ctx, "collection") {
		query := metadata.Query{Filters: map[string]string{collectionFacet: code.Key}, Limit: coverCandidates}
		hits, err := r.Catalogue.Search(r.Ctx, r.Viewer, query)
		if err != nil {
			return nil, err
		}
		cards, err := r.Cards(hits.Items)
		if err != nil {
			return nil, err
		}
		if len(cards) == 0 {
			continue
		}

		cover := cards[0]
		if i := slices.IndexFunc(cards, render.Card.HasPicture); i >= 0 {
			cover = cards[i]
		}
		collections = append(collections, collectionCard{Code: code, Count: hits.Total, Cover: cover})
	}
	return collections, nil
}
