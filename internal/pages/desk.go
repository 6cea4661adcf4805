package pages

import (
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (p *pages) desk(c *gin.Context, viewer metadata.Viewer) error {
	if viewer.Role == metadata.Reader {
		return p.redirect(c, "/")
	}
	return p.renderDesk(c, viewer, http.StatusOK, c.Request.URL.Query(), nil)
}

func (p *pages) renderDesk(c *gin.Context, viewer metadata.Viewer, status int, form url.Values, faults []web.Fault) error {
	if err := viewer.MayWrite(metadata.Images); err != nil {
		return err
	}
	recent, err := p.Catalogue.List(c.Request.Context(), viewer, metadata.Images, metadata.Query{Newest: true, Limit: 20})
	if err != nil {
		return err
	}
	pictures, err := p.Catalogue.Pictures(c.Request.Context(), viewer, metadata.Images, recent.Items...)
	if err != nil {
		return err
	}
	return p.render(c, viewer, status, "desk", gin.H{
		"Form": form, "Faults": faults, "Images": recent.Items, "Pictures": pictures,
		"MayCurate": viewer.MayWrite(metadata.Rubbings) == nil, "Here": address{path: p.Prefix + "/staff"},
	})
}

// upload takes the plain form. It makes the rubbing too, if the accession number is new.
func (p *pages) upload(c *gin.Context, viewer metadata.Viewer) error {
	var upload web.Upload
	defer upload.Close()
	err := p.ReadUpload(c, viewer, &upload)
	var rubbing string
	if err == nil {
		rubbing, err = p.findOrCreateRubbing(c, viewer, upload.Form)
	}
	var image metadata.Record
	if err == nil {
		fields := maps.Clone(upload.Form)
		for _, name := range []string{"accession_no", "title", "collection"} {
			fields.Del(name)
		}
		fields.Set("rubbing", "id:"+rubbing)
		image, _, err = upload.Accept(c, viewer, fields)
	}
	if err != nil {
		status, faults := p.explain(c, err)
		return p.renderDesk(c, viewer, status, upload.Form, faults)
	}
	return p.redirect(c, "/rubbings/"+rubbing+"?image="+image.ID())
}

func (p *pages) findOrCreateRubbing(c *gin.Context, viewer metadata.Viewer, form url.Values) (string, error) {
	number := strings.TrimSpace(form.Get("accession_no"))
	if number == "" {
		return "", metadata.Errorf(metadata.Invalid, "accession_no", "This field is required.")
	}
	found, err := p.Catalogue.List(c.Request.Context(), viewer, metadata.Rubbings, metadata.Query{Filters: map[string]string{"accession_no": number}})
	switch {
	case err != nil:
		return "", err
	case found.Total == 1:
		return found.Items[0].ID(), nil
	case viewer.MayWrite(metadata.Rubbings) != nil:
		return "", metadata.Errorf(metadata.Invalid, "accession_no", "No record with the id or number %q was found.", number)
	}
	rubbing, err := p.Catalogue.Create(c.Request.Context(), viewer, metadata.Rubbings, metadata.Record{
		"accession_no": number, "title": form.Get("title"), "collection": form.Get("collection"), "access": form.Get("access"),
	})
	return rubbing.ID(), err
}

func (p *pages) retry(c *gin.Context, viewer metadata.Viewer) error {
	if _, err := p.Catalogue.Retry(c.Request.Context(), viewer, c.Param("id")); err != nil {
		return err
	}
	return p.redirect(c, "/staff")
}
