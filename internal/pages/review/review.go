// Package review has the page on which a curator proposes, corrects and accepts the boxes round a transcription's characters,
// and the words for their history. The page's script, in static/js/review, does the rest through the API.
package review

import (
	"cmp"
	"embed"
	"net/http"
	"slices"

	"tapian/internal/carry"
	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

// Templates are those of the review page, and the part of the history page that has boxes.
//
//go:embed templates
var Templates embed.FS

type page struct {
	render.Layout
	Kind   *metadata.Kind
	Record metadata.Record

	Transcriptions []transcription
	Leaves         []leaf
	// Transcription and Leaf are the chosen ones. Either is nil if the rubbing has none.
	Transcription *transcription
	Leaf          *leaf
	// Sources are the rubbings whose boxes can be taken.
	Sources []metadata.Record
	// Obstacles say why the public would not see accepted boxes.
	Obstacles []string
	Script    scriptData
}

// HasOtherImpression reports whether another rubbing has boxes to take.
func (p *page) HasOtherImpression() bool {
	return slices.ContainsFunc(p.Sources, func(source metadata.Record) bool { return source.ID() != p.Record.ID() })
}

// scriptData is what the page's script starts from.
type scriptData struct {
	User          string                  `json:"user"`
	Rubbing       string                  `json:"rubbing"`
	Transcription string                  `json:"transcription"`
	Characters    []character             `json:"characters"`
	Leaves        []leaf                  `json:"leaves"`
	Shown         int                     `json:"shown"`
	Boxes         []metadata.CharacterBox `json:"boxes"`
}

// getRubbing reads the rubbing that the address names, and refuses a viewer who may not change it.
func getRubbing(r *render.Request) (metadata.Record, error) {
	if err := r.Viewer.MayWrite(metadata.Rubbings); err != nil {
		return nil, err
	}
	rubbing, err := r.Catalogue.Get(r.Ctx, r.Viewer, metadata.Rubbings, r.Param("id"))
	if err != nil {
		return nil, err
	}
	return rubbing, r.Viewer.MayChange(metadata.Rubbings, rubbing)
}

func pathOf(rubbingID string) string { return "/staff/rubbings/" + rubbingID + "/characters" }

func carrierOf(r *render.Request) carry.Carrier {
	return carry.Carrier{Catalogue: r.Catalogue, Renderer: r.Renderer, Viewer: r.Viewer}
}

// Show shows the boxes of the transcription and the picture that the address names, or of the likeliest.
func Show(r *render.Request) error {
	rubbing, err := getRubbing(r)
	if err != nil {
		return err
	}
	sets, err := r.Catalogue.BoxSets(r.Ctx, r.Viewer, rubbing.ID())
	if err != nil {
		return err
	}

	p := &page{Kind: metadata.Rubbings, Record: rubbing, Transcriptions: transcriptionsOf(r, rubbing)}
	p.Transcription = chooseTranscription(p.Transcriptions, r.Query("transcription"), r.Query("image"))
	if p.Transcription != nil {
		if err := p.showLeaf(r, sets); err != nil {
			return err
		}
	}
	var shown metadata.Picture
	if p.Leaf != nil {
		shown = p.Leaf.Picture
	}
	p.Sources, err = carrierOf(r).Sources(r.Ctx, rubbing, shown)
	if err != nil {
		return err
	}
	r.KeepParameters("transcription", "image")
	return r.Render("review", p)
}

func (p *page) showLeaf(r *render.Request, sets []metadata.BoxSet) error {
	sets = slices.DeleteFunc(sets, func(set metadata.BoxSet) bool { return set.Transcription != p.Transcription.ID() })
	var err error
	p.Leaves, err = leavesOf(r, p.Record, *p.Transcription, sets)
	if err != nil || len(p.Leaves) == 0 {
		return err
	}

	shown := chooseLeaf(p.Leaves, r.Query("image"))
	p.Leaf = &p.Leaves[shown]
	p.Obstacles = obstaclesTo(r, p.Record, *p.Transcription, *p.Leaf)
	p.Script = scriptData{
		User:          r.Viewer.Name,
		Rubbing:       p.Record.ID(),
		Transcription: p.Transcription.ID(),
		Characters:    charactersOf(p.Transcription.Text(element.Text)),
		Leaves:        p.Leaves,
		Shown:         shown,
		Boxes:         append([]metadata.CharacterBox{}, p.Leaf.boxes...),
	}
	return nil
}

func obstaclesTo(r *render.Request, rubbing metadata.Record, text transcription, on leaf) []string {
	var obstacles []string
	if rubbing.Text(element.Access) != render.Open {
		obstacles = append(obstacles, r.Language.T("The rubbing is restricted."))
	}
	if text.Text(element.Access) != render.Open {
		obstacles = append(obstacles, r.Language.T("The transcription is restricted."))
	}
	if on.record.Text(element.Access) != render.Open {
		obstacles = append(obstacles, r.Language.T("The image is restricted."))
	}
	if on.record.Int(element.DisplayOrder) == 0 {
		obstacles = append(obstacles, r.Language.T("The image is hidden from browsing."))
	}
	return obstacles
}

// CopyTranscriptions gives a rubbing the transcriptions of the one that the form names.
func CopyTranscriptions(r *render.Request) error {
	rubbing, err := getRubbing(r)
	if err != nil {
		return err
	}
	form, err := r.ReadForm()
	if err != nil {
		return err
	}
	if err := carrierOf(r).CopyTranscriptions(r.Ctx, rubbing, form.Get("source")); err != nil {
		r.Refuse(err)
		return Show(r)
	}
	return r.Redirect(render.Address{Path: pathOf(rubbing.ID())}.With("take", form.Get("source")) + "#review")
}

// Follow tells the script where each character of a corrected text stood before, so that unsaved boxes stay with their characters.
func Follow(r *render.Request) error {
	rubbing, err := getRubbing(r)
	if err != nil {
		return err
	}
	var sent struct {
		Transcription string   `json:"transcription"`
		Characters    []string `json:"characters"`
	}
	if err := web.ReadStruct(r.Gin.Request.Body, &sent); err != nil {
		return err
	}
	for _, now := range transcriptionsOf(r, rubbing) {
		if now.ID() == sent.Transcription {
			characters := carved.Texts(carved.Split(now.Text(element.Text)))
			web.JSON(r.Gin.Writer, http.StatusOK, carved.FormerPositions(sent.Characters, characters))
			return nil
		}
	}
	return render.ErrNoPage
}

// nameOf is what a curator knows a page of an image by.
func nameOf(r *render.Request, image metadata.Record, page int) string {
	name := cmp.Or(image.Text(element.Caption), render.NameOf(image))
	if page > 1 {
		return r.Language.T("%s, page %d", name, page)
	}
	return name
}
