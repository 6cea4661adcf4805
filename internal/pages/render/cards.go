package render

import (
	"image"
	"maps"

	"tapian/derivatives"
	"tapian/iiif"
	"tapian/internal/element"
	"tapian/metadata"
)

// Card is a record in a grid or a list.
type Card struct {
	metadata.Record
	Name, URL string
	// Picture is nil if the viewer may see none.
	Picture *metadata.Picture
	// Snippets are the texts in which a search found the record.
	Snippets []metadata.Snippet
	// HasCheckbox is set on a page that has an action bar.
	HasCheckbox bool
	// Restore is set, for its staff, on a queued image that waits for its archived master.
	Restore *metadata.MasterTier
}

// HasPicture reports whether the card has a picture.
func (c Card) HasPicture() bool {
	return c.Picture != nil
}

// CardList is one page of a list.
type CardList struct {
	Cards []Card
	Pager Pager
	// Total counts the records of all pages.
	Total int
}

// ListCards is Catalogue.List, as cards. The query must have a limit.
func (r *Request) ListCards(kind *metadata.Kind, query metadata.Query) (CardList, error) {
	result, err := r.Catalogue.List(r.Ctx, r.Viewer, kind, query)
	if err != nil {
		return CardList{}, err
	}
	cards, err := r.Cards(result.Items)
	if err != nil {
		return CardList{}, err
	}
	return CardList{Cards: cards, Pager: r.Pager(query, result.Total), Total: result.Total}, nil
}

// CardsByID makes cards in the order of the ids. It leaves out the records that the viewer may not see.
func (r *Request) CardsByID(ids []string) ([]Card, error) {
	found, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, ids)
	if err != nil {
		return nil, err
	}
	var records []metadata.Record
	for _, id := range ids {
		if record := found[id]; record != nil {
			records = append(records, record)
		}
	}
	return r.Cards(records)
}

// Cards gives each record a picture: its own, or that of a record that it holds.
func (r *Request) Cards(records []metadata.Record) ([]Card, error) {
	var sources []string
	for _, record := range records {
		sources = append(sources, pictureSources(record)...)
	}
	pictures, err := r.thumbnailsByID(sources)
	if err != nil {
		return nil, err
	}

	cards := make([]Card, len(records))
	for i, record := range records {
		cards[i] = Card{
			Record:  record,
			Name:    NameOf(record),
			URL:     r.cardURL(record),
			Picture: firstPicture(pictureSources(record), pictures),
		}
	}
	return cards, r.addRestores(cards)
}

// maxSourcesPerElement bounds the search for a picture in a record that holds hundreds of others.
const maxSourcesPerElement = 3

// pictureSources lists the ids of the records whose picture can stand for this one, the best first.
func pictureSources(record metadata.Record) []string {
	sources := []string{record.ID()}

	// An image or a seal is not shown by a picture of a rubbing that it is on.
	if kind := metadata.KindOf(record.ID()); kind == metadata.Images || kind == metadata.Seals {
		return sources
	}

	for _, key := range []string{
		element.Image, element.BestVersion, element.Images, element.Members, element.Rubbings, element.Rubbing,
	} {
		ids := record.Texts(key)
		sources = append(sources, ids[:min(len(ids), maxSourcesPerElement)]...)
	}
	return sources
}

// thumbnailsByID finds the thumbnails of records of any kinds, a kind at a time.
func (r *Request) thumbnailsByID(ids []string) (map[string]metadata.Picture, error) {
	byKind := map[*metadata.Kind][]metadata.Record{}
	for _, id := range ids {
		kind := metadata.KindOf(id)
		byKind[kind] = append(byKind[kind], metadata.Record{element.ID: id})
	}

	pictures := map[string]metadata.Picture{}
	for kind, records := range byKind {
		found, err := r.Catalogue.Thumbnails(r.Ctx, r.Viewer, kind, records...)
		if err != nil {
			return nil, err
		}
		maps.Copy(pictures, found)
	}
	return pictures, nil
}

func firstPicture(sources []string, pictures map[string]metadata.Picture) *metadata.Picture {
	for _, id := range sources {
		if picture, found := pictures[id]; found {
			return &picture
		}
	}
	return nil
}

// cardURL leads to the record's page. A highlight, and an image that can be
// browsed, lead to their rubbing's page, opened at that image.
func (r *Request) cardURL(record metadata.Record) string {
	rubbing := record.Text(element.Rubbing)
	if rubbing != "" && metadata.KindOf(record.ID()) == metadata.Highlights {
		return r.RecordAddress(rubbing).With("image", record.Text(element.Image))
	}
	if rubbing != "" && record.Text(element.Status) == "ready" && record.Int(element.DisplayOrder) > 0 {
		return r.RecordAddress(rubbing).With("image", record.ID())
	}
	return r.RecordAddress(record.ID()).Path
}

// Img is the address and the size of an <img>.
type Img struct {
	URL  string
	Size image.Point
}

// DisplayImg is a whole picture, at the size for showing it large.
func (r *Request) DisplayImg(picture metadata.Picture) Img {
	size := derivatives.DisplaySize(picture)
	return Img{URL: iiif.WholeURL(r.Prefix, picture, size), Size: size}
}

func (r *Renderer) thumbnailImg(picture metadata.Picture) Img {
	address, size := iiif.Thumbnail(r.site.Prefix, picture)
	return Img{URL: address, Size: size}
}
