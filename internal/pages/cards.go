package pages

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"

	"tapian/derivatives"
	"tapian/iiif"
	"tapian/metadata"
)

// card is a record in a grid or a list.
type card struct {
	metadata.Record
	Name, URL string
	Picture   *metadata.Picture
	// Large is the picture at display size.
	Large    *sizedImage
	Snippets []metadata.Snippet
}

// cards shows each record with a picture: its own, or that of a record that it holds.
func (v *visit) cards(records ...metadata.Record) ([]card, error) {
	byKind, sources := map[*metadata.Kind][]metadata.Record{}, make([][]string, len(records))
	for i, r := range records {
		sources[i] = []string{r.ID(), r.Text("image"), r.Text("best_version")}
		for _, key := range []string{"images", "members", "rubbings", "rubbing"} {
			if held := r.Texts(key); metadata.KindOf(r.ID()) != metadata.Images && metadata.KindOf(r.ID()) != metadata.Seals {
				sources[i] = append(sources[i], held[:min(len(held), 3)]...)
			}
		}
		for _, id := range sources[i] {
			byKind[metadata.KindOf(id)] = append(byKind[metadata.KindOf(id)], metadata.Record{"id": id})
		}
	}
	pictures := map[string][]metadata.Picture{}
	for kind, some := range byKind {
		found, err := v.Catalogue.Pictures(v.ctx, v.viewer, kind, some...)
		if err != nil {
			return nil, err
		}
		for id, own := range found {
			pictures[id] = own
		}
	}
	cards := make([]card, len(records))
	for i, r := range records {
		cards[i] = card{Record: r, Name: nameOf(r), URL: v.pageOf(r.ID())}
		if metadata.KindOf(r.ID()) == metadata.Highlights && r["rubbing"] != nil {
			cards[i].URL = address{Path: v.pageOf(r.Text("rubbing"))}.With("image", r.Text("image"))
		} else if r["rubbing"] != nil && r["status"] == "ready" && r.Int("display_order") > 0 {
			cards[i].URL = address{Path: v.pageOf(r.Text("rubbing"))}.With("image", r.ID())
		}
		for _, id := range sources[i] {
			if own := pictures[id]; len(own) > 0 && cards[i].Picture == nil {
				size := derivatives.DisplaySize(own[0])
				cards[i].Picture, cards[i].Large = &own[0], &sizedImage{iiif.WholeURL(v.Prefix, own[0], size), size}
			}
		}
	}
	return cards, nil
}

// cardsOf shows the records with these ids, in their order.
func (v *visit) cardsOf(ids []string) ([]card, error) {
	found, err := v.Catalogue.GetAll(v.ctx, v.viewer, ids)
	if err != nil {
		return nil, err
	}
	var records []metadata.Record
	for _, id := range ids {
		if found[id] != nil {
			records = append(records, found[id])
		}
	}
	return v.cards(records...)
}

// listCards is List, as cards.
func (v *visit) listCards(kind *metadata.Kind, query metadata.Query) ([]card, pager, int, error) {
	result, err := v.Catalogue.List(v.ctx, v.viewer, kind, query)
	if err != nil {
		return nil, pager{}, 0, err
	}
	query.Limit = cmp.Or(query.Limit, pageSize)
	cards, err := v.cards(result.Items...)
	return cards, newPager(query, result.Total), result.Total, err
}

// withHit has a card open at the passage that was found, and show the text that its title does not.
func (c *card) withHit(snippets []metadata.Snippet) {
	for _, snippet := range snippets {
		if snippet.Field == "title" || snippet.Field == "accession_no" || snippet.Field == "original.title" && len(snippets) > 1 {
			continue
		}
		c.Snippets = append(c.Snippets, snippet)
		if path := strings.Split(snippet.Field, "."); path[0] == "inscriptions" && !strings.Contains(c.URL, "?") {
			n, _ := strconv.Atoi(path[1])
			query := url.Values{"passage": {strconv.Itoa(n + 1)}}
			for _, part := range snippet.Parts {
				if part.Match {
					query.Add("mark", part.Text)
				}
			}
			c.URL += "?" + query.Encode()
		}
	}
}
