package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

type variants struct {
	Characters string `json:"characters"`
}

type glyph struct {
	Sequence string `json:"sequence"`
	Image    string `json:"image"`
}

// readOver reads a request's JSON, and returns what lays it over a struct.
func readOver(c *gin.Context) (func(target any) error, error) {
	fields, err := web.ReadJSON(c.Request.Body)
	encoded, _ := json.Marshal(fields)
	return func(target any) error {
		decoder := json.NewDecoder(bytes.NewReader(encoded))
		decoder.DisallowUnknownFields()
		err := decoder.Decode(target)
		if mismatch := new(*json.UnmarshalTypeError); errors.As(err, mismatch) {
			return metadata.Errorf(metadata.Invalid, (*mismatch).Field, "This field does not take a JSON %s.", (*mismatch).Value)
		} else if err != nil {
			return metadata.Errorf(metadata.Invalid, "", "This is not valid JSON: %s.", err.Error())
		}
		return nil
	}, err
}

func (a api) codeLists(c *gin.Context, _ metadata.Viewer) error {
	return reply(c, http.StatusOK, items(metadata.CodeLists()), nil)
}

func (a api) codes(c *gin.Context, _ metadata.Viewer) error {
	codes := a.Catalogue.Codes(c.Request.Context(), c.Param("list"))
	if codes == nil {
		return metadata.Errorf(metadata.NotFound, "", "There is nothing at this address.")
	}
	return reply(c, http.StatusOK, items(codes), nil)
}

func (a api) saveCode(c *gin.Context, viewer metadata.Viewer) error {
	layOver, err := readOver(c)
	if refused := viewer.MayEditCodes(c.Param("list")); refused != nil {
		return refused
	} else if err != nil {
		return err
	}
	code, err := a.Catalogue.SaveCode(c.Request.Context(), viewer, c.Param("list"), c.Param("key"), func(code *metadata.Code) error { return layOver(code) })
	if c.Param("key") == "" {
		return reply(c, http.StatusCreated, code, err)
	}
	return reply(c, http.StatusOK, code, err)
}

func (a api) deleteCode(c *gin.Context, viewer metadata.Viewer) error {
	return reply(c, http.StatusNoContent, nil, a.Catalogue.DeleteCode(c.Request.Context(), viewer, c.Param("list"), c.Param("key")))
}

func (a api) variants(c *gin.Context, viewer metadata.Viewer) error {
	var all []variants
	for _, set := range a.Catalogue.Variants(c.Request.Context()) {
		all = append(all, variants{set})
	}
	return reply(c, http.StatusOK, items(all), viewer.MayEditCodes(""))
}

func (a api) addVariants(c *gin.Context, viewer metadata.Viewer) error {
	if err := viewer.MayEditCodes(""); err != nil {
		return err
	}
	var set variants
	layOver, err := readOver(c)
	if err == nil {
		err = layOver(&set)
	}
	if err == nil {
		set.Characters, err = a.Catalogue.AddVariants(c.Request.Context(), viewer, set.Characters)
	}
	return reply(c, http.StatusCreated, set, err)
}

func (a api) deleteVariants(c *gin.Context, viewer metadata.Viewer) error {
	return reply(c, http.StatusNoContent, nil, a.Catalogue.DeleteVariants(c.Request.Context(), viewer, c.Param("characters")))
}

// glyphs is for staff, since a rare character may occur only in a restricted text.
func (a api) glyphs(c *gin.Context, viewer metadata.Viewer) error {
	var all []glyph
	for _, sequence := range a.Catalogue.Glyphs(c.Request.Context()) {
		all = append(all, glyph{sequence, a.BaseURL(c.Request) + Root + "/glyphs/" + url.PathEscape(sequence)})
	}
	return reply(c, http.StatusOK, items(all), viewer.MayEditCodes(""))
}

func (a api) glyph(c *gin.Context, _ metadata.Viewer) error {
	png, err := a.Catalogue.Glyph(c.Request.Context(), c.Param("sequence"))
	if err == nil {
		c.Header("Cache-Control", "public, max-age=600")
		web.Send(c.Writer, http.StatusOK, "image/png", png)
	}
	return err
}

func (a api) setGlyph(c *gin.Context, viewer metadata.Viewer) error {
	return reply(c, http.StatusNoContent, nil, a.SetGlyph(c.Request.Context(), viewer, c.Param("sequence"), c.Request.Body))
}

func (a api) deleteGlyph(c *gin.Context, viewer metadata.Viewer) error {
	return reply(c, http.StatusNoContent, nil, a.Catalogue.DeleteGlyph(c.Request.Context(), viewer, c.Param("sequence")))
}

func (a api) settings(c *gin.Context, _ metadata.Viewer) error {
	return reply(c, http.StatusOK, a.Catalogue.GetSettings(c.Request.Context()), nil)
}

func (a api) updateSettings(c *gin.Context, viewer metadata.Viewer) error {
	if err := viewer.MayAdminister(); err != nil {
		return err
	}
	settings, err := web.ReadJSON(c.Request.Body)
	if err == nil {
		settings, err = a.Catalogue.UpdateSettings(c.Request.Context(), viewer, settings)
	}
	return reply(c, http.StatusOK, settings, err)
}
