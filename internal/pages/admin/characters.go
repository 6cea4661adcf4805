package admin

import (
	"net/http"
	"net/url"
	"strings"

	"tapian/internal/exchange"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// largestForm leaves room for a dictionary's table, with columns that are not read.
const largestForm = 32 << 20

type charactersPage struct {
	render.Layout
	Variants []string
	Pairs    pairsSection
	Glyphs   []string
	// Form is what was typed before a refusal.
	Form url.Values
}

// mayEditCharacters asks about variants and glyphs, which belong to no code list.
func mayEditCharacters(r *render.Request) error {
	return r.Viewer.MayEditCodes("")
}

// Characters lists the variants and the glyphs that staff have added.
func Characters(r *render.Request) error {
	if err := mayEditCharacters(r); err != nil {
		return err
	}
	return showCharacters(r, nil, nil)
}

func showCharacters(r *render.Request, posted url.Values, report *exchange.VariantsReport) error {
	return r.Render("characters", &charactersPage{
		Variants: r.Catalogue.Variants(r.Ctx),
		Glyphs:   r.Catalogue.Glyphs(r.Ctx),
		Pairs:    newPairsSection(r, report),
		Form:     posted,
	})
}

// ChangeCharacters adds or deletes a set of variants, a dictionary's pairs or a glyph.
func ChangeCharacters(r *render.Request) error {
	if err := mayEditCharacters(r); err != nil {
		return err
	}
	request := r.Gin.Request
	request.Body = http.MaxBytesReader(r.Gin.Writer, request.Body, largestForm)
	// This reads a URL-encoded form too. One that cannot be read is refused below, as a glyph without its image.
	_ = request.ParseMultipartForm(largestForm)
	form := request.PostForm

	var err error
	switch {
	case form.Has("delete_variants"):
		err = r.Catalogue.DeleteVariants(r.Ctx, r.Viewer, form.Get("delete_variants"))
	case form.Has("load_pairs"):
		return loadPairs(r, form)
	case form.Has("delete_pair"):
		err = r.Catalogue.DeleteVariantPair(r.Ctx, r.Viewer, form.Get("delete_pair"))
	case form.Has("delete_pairs"):
		err = r.Catalogue.DeleteVariantPairs(r.Ctx, r.Viewer)
	case form.Has("delete_glyph"):
		err = r.Catalogue.DeleteGlyph(r.Ctx, r.Viewer, form.Get("delete_glyph"))
	case form.Has("characters"):
		_, err = r.Catalogue.AddVariants(r.Ctx, r.Viewer, form.Get("characters"))
	default:
		err = addGlyph(r, strings.TrimSpace(form.Get("sequence")))
	}
	if err != nil {
		r.Refuse(err)
		return showCharacters(r, form, nil)
	}
	if sought := r.Query("character"); sought != "" {
		return r.Redirect("/staff/characters?saved=1&character=" + url.QueryEscape(sought))
	}
	return r.Redirect("/staff/characters?saved=1")
}

func addGlyph(r *render.Request, sequence string) error {
	file, _, err := r.Gin.Request.FormFile("file")
	if err != nil {
		return metadata.Errorf(metadata.Invalid, "file", "A glyph is a small PNG or JPEG image.")
	}
	defer file.Close()
	return r.SetGlyph(r.Ctx, r.Viewer, sequence, file)
}
