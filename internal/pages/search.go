package pages

import (
	"slices"

	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

func (v *visit) home() error {
	highlights, _, _, err := v.listCards(metadata.Highlights, metadata.Query{Limit: 13})
	if err != nil {
		return err
	}
	essays, _, _, err := v.listCards(metadata.Knowledge, metadata.Query{Limit: 4, Newest: true})
	if err != nil {
		return err
	}
	type collection struct {
		metadata.Code
		Count int
		Cover card
	}
	var collections []collection
	total := 0
	for _, code := range v.Catalogue.Codes(v.ctx, "collection") {
		hits, err := v.Catalogue.Search(v.ctx, v.viewer, metadata.Query{Filters: map[string]string{"collection": code.Key}, Limit: 6})
		if err != nil {
			return err
		}
		cards, err := v.cards(hits.Items...)
		if err != nil {
			return err
		}
		if total += hits.Total; len(cards) > 0 {
			collections = append(collections, collection{code, hits.Total, cards[max(slices.IndexFunc(cards, func(c card) bool { return c.Picture != nil }), 0)]})
		}
	}
	highlights = slices.DeleteFunc(highlights, func(c card) bool { return c.Picture == nil || c.Int("display_order") == 0 })
	data := gin.H{"Collections": collections, "Total": total, "Essays": essays, "Institution": v.Catalogue.GetSettings(v.ctx).Text("institution")}
	if len(highlights) > 0 {
		data["Lead"], data["Highlights"] = highlights[0], highlights[1:]
	}
	return v.render("home", data)
}

// branch is a facet's value, with those below it.
type branch struct {
	metadata.FacetValue
	Facet    string
	Chosen   bool
	Children []branch
	URL      string
}

// tree arranges a facet's values as their code list does. Link gives the address for one.
func (v *visit) tree(facet metadata.Facet, values []metadata.FacetValue, parent string, link func(value string) string) (branches []branch) {
	for _, value := range values {
		if value.Parent == parent {
			branches = append(branches, branch{value, facet.Key, v.c.Query(facet.Key) == value.Value, v.tree(facet, values, value.Value, link), link(value.Value)})
		}
	}
	if facet.Key == "dynasty" || facet.Key == "site" {
		codes := v.Catalogue.Codes(v.ctx, map[string]string{"dynasty": "dynasty", "site": "han-browse"}[facet.Key])
		place := func(b branch) int {
			return slices.IndexFunc(codes, func(c metadata.Code) bool { return c.Key == b.Value })
		}
		slices.SortFunc(branches, func(a, b branch) int { return place(a) - place(b) })
	}
	return branches
}

// Holds reports whether the chosen value is this one or below it.
func (b branch) Holds() bool { return b.Chosen || slices.ContainsFunc(b.Children, branch.Holds) }

func (v *visit) search() error {
	filters := []string{"year_from", "year_to"}
	for _, facet := range metadata.Facets() {
		filters = append(filters, facet.Key)
	}
	query, here := v.query(filters...), address{v.Prefix + "/search", v.c.Request.URL.Query()}
	hits, err := v.Catalogue.Search(v.ctx, v.viewer, query)
	if len(metadata.Refusals(err)) > 0 {
		v.refuse(err)
	} else if err != nil {
		return err
	}
	cards, err := v.cards(hits.Items...)
	if err != nil {
		return err
	}
	for i := range cards {
		cards[i].withHit(hits.Snippets[cards[i].ID()])
	}
	type facetTree struct {
		metadata.Facet
		Branches []branch
	}
	type chip struct{ Label, URL string }
	var facets []facetTree
	var chosen []chip
	for _, facet := range metadata.Facets() {
		values, current := hits.Facets[facet.Key], v.c.Query(facet.Key)
		if branches := v.tree(facet, values, "", func(value string) string { return here.With(facet.Key, value, "page", "") }); branches != nil && (facet.Key != "access" || v.viewer.Role != "") {
			facets = append(facets, facetTree{facet, branches})
		}
		if current != "" {
			if i := slices.IndexFunc(values, func(value metadata.FacetValue) bool { return value.Value == current }); i >= 0 {
				current = values[i].Label.In(string(v.language))
			}
			chosen = append(chosen, chip{current, here.With(facet.Key, "", "page", "")})
		}
	}
	if from, to := query.Filters["year_from"], query.Filters["year_to"]; from+to != "" {
		chosen = append(chosen, chip{from + "～" + to, here.With("year_from", "", "year_to", "", "page", "")})
	}
	return v.render("search", gin.H{"Here": here, "Query": query.Text, "Total": hits.Total, "Cards": cards, "Facets": facets, "Chosen": chosen, "Pager": newPager(query, hits.Total)})
}

func (v *visit) browse() error {
	facets := slices.DeleteFunc(metadata.Facets(), func(f metadata.Facet) bool { return f.Key == "access" })
	i := slices.IndexFunc(facets, func(f metadata.Facet) bool { return f.Key == v.c.Param("facet") })
	if i < 0 {
		return errNoPage
	}
	hits, err := v.Catalogue.Search(v.ctx, v.viewer, metadata.Query{Limit: 1})
	if err != nil {
		return err
	}
	branches := v.tree(facets[i], hits.Facets[facets[i].Key], "", func(value string) string { return address{Path: v.Prefix + "/search"}.With(facets[i].Key, value) })
	return v.render("browse", gin.H{"Facet": facets[i], "Branches": branches})
}

// index lists the records of a kind.
func (v *visit) index(kind *metadata.Kind) error {
	if kind == metadata.Rubbings {
		return v.search()
	}
	cards, pager, total, err := v.listCards(kind, v.query())
	if err != nil {
		return err
	}
	return v.render("index", gin.H{"Kind": kind, "Cards": cards, "Pager": pager, "Total": total, "Words": v.c.Query("q")})
}
