package pages

import (
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (v *visit) characters() error {
	if err := v.viewer.MayEditCodes(""); err != nil {
		return err
	}
	return v.render("characters", gin.H{"Variants": v.Catalogue.Variants(v.ctx), "Glyphs": v.Catalogue.Glyphs(v.ctx), "Form": v.c.Request.PostForm})
}

func (v *visit) changeCharacters() error {
	if err := v.viewer.MayEditCodes(""); err != nil {
		return err
	}
	r := v.c.Request
	r.Body = http.MaxBytesReader(v.c.Writer, r.Body, web.MaxFields)
	_ = r.ParseMultipartForm(web.MaxFields) // what could not be read is refused below, as missing
	var err error
	switch form := r.PostForm; {
	case form.Has("delete_variants"):
		err = v.Catalogue.DeleteVariants(v.ctx, v.viewer, form.Get("delete_variants"))
	case form.Has("delete_glyph"):
		err = v.Catalogue.DeleteGlyph(v.ctx, v.viewer, form.Get("delete_glyph"))
	case form.Has("characters"):
		_, err = v.Catalogue.AddVariants(v.ctx, v.viewer, form.Get("characters"))
	default:
		err = metadata.Errorf(metadata.Invalid, "file", "A glyph is a small PNG or JPEG image.")
		if file, _, missing := r.FormFile("file"); missing == nil {
			defer file.Close()
			err = v.SetGlyph(v.ctx, v.viewer, strings.TrimSpace(form.Get("sequence")), file)
		}
	}
	if err != nil {
		v.refuse(err)
		return v.characters()
	}
	return v.redirect("/staff/characters?saved=1")
}
