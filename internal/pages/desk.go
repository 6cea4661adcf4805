package pages

import (
	"maps"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (v *visit) desk() error {
	if v.viewer.Role == metadata.Reader {
		return v.redirect("/")
	}
	return v.showDesk("layout.html", v.c.Request.URL.Query())
}

// feed is the part of the desk that its script keeps current.
func (v *visit) feed() error { return v.showDesk("feed", nil) }

func (v *visit) showDesk(part string, form url.Values) error {
	if err := v.viewer.MayWrite(metadata.Images); err != nil {
		return err
	}
	recent, _, _, err := v.listCards(metadata.Images, metadata.Query{Newest: true, Limit: 30})
	if err != nil {
		return err
	}
	inbox, _, waiting, err := v.listCards(metadata.Images, metadata.Query{Filters: map[string]string{"unassigned": "true"}, Limit: 30})
	if err != nil {
		return err
	}
	failed, err := v.Catalogue.List(v.ctx, v.viewer, metadata.Images, metadata.Query{Filters: map[string]string{"status": "failed"}, Limit: 1})
	if err != nil {
		return err
	}
	var health metadata.Health
	if part != "feed" && v.viewer.MayAdminister() == nil {
		if health, err = v.Catalogue.Health(v.ctx); err != nil {
			return err
		}
	}
	return v.renderPart("desk", part, gin.H{
		"FaultyMasters": health.FaultyMasters, "Form": form, "Images": recent, "Inbox": inbox, "Waiting": waiting, "Failed": failed.Total, "Here": address{Path: v.Prefix + "/staff"},
	})
}

// upload takes the plain form. It makes the rubbing too, if the accession number is new.
func (v *visit) upload() error {
	var upload web.Upload
	defer upload.Close()
	err := v.ReadUpload(v.c, v.viewer, &upload)
	var rubbing string
	if err == nil {
		rubbing, err = v.findOrCreateRubbing(upload.Form)
	}
	if err == nil {
		fields := maps.Clone(upload.Form)
		for _, name := range []string{"accession_no", "title", "collection"} {
			fields.Del(name)
		}
		fields.Set("rubbing", "id:"+rubbing)
		_, _, err = upload.Accept(v.c, v.viewer, fields)
	}
	if err != nil {
		v.refuse(err)
		return v.showDesk("layout.html", upload.Form)
	}
	return v.redirect("/staff/rubbings/" + rubbing + "/images")
}

func (v *visit) findOrCreateRubbing(form url.Values) (string, error) {
	number := strings.TrimSpace(form.Get("accession_no"))
	if number == "" {
		return "", metadata.Errorf(metadata.Invalid, "accession_no", "This field is required.")
	}
	found, err := v.Catalogue.List(v.ctx, v.viewer, metadata.Rubbings, metadata.Query{Filters: map[string]string{"accession_no": number}})
	switch {
	case err != nil:
		return "", err
	case found.Total == 1:
		return found.Items[0].ID(), nil
	case v.viewer.MayWrite(metadata.Rubbings) != nil:
		return "", metadata.Errorf(metadata.Invalid, "accession_no", "No record with the id or number %q was found.", number)
	}
	rubbing, err := v.Catalogue.Create(v.ctx, v.viewer, metadata.Rubbings, metadata.Record{
		"accession_no": number, "title": form.Get("title"), "collection": form.Get("collection"), "access": form.Get("access"),
	})
	return rubbing.ID(), err
}

func (v *visit) retry() error {
	if _, err := v.Catalogue.Retry(v.ctx, v.viewer, v.c.Param("id")); err != nil {
		return err
	}
	form, _ := web.ReadForm(v.c.Request.Body)
	return v.back(form, "/staff")
}

func (v *visit) lightTable() error {
	if err := v.viewer.MayWrite(metadata.Images); err != nil {
		return err
	}
	rubbing, err := v.Catalogue.Get(v.ctx, v.viewer, metadata.Rubbings, v.c.Param("id"))
	if err == nil {
		err = v.viewer.MayChange(metadata.Images, rubbing)
	}
	if err != nil {
		return err
	}
	images, _, _, err := v.listCards(metadata.Images, metadata.Query{Filters: map[string]string{"rubbing": "id:" + rubbing.ID()}, Limit: 500})
	if err != nil {
		return err
	}
	return v.render("light-table", gin.H{"Record": rubbing, "Kind": metadata.Rubbings, "Images": images})
}
