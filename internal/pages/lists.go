package pages

import (
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (v *visit) staffList(kind *metadata.Kind) error {
	query := v.query("collection")
	switch query.Newest = true; kind {
	case metadata.Images:
		query.Filters = v.query("collection", "access", "status", "type", "range", "source", "device", "photo", "unassigned").Filters
	case metadata.Highlights:
		query = metadata.Query{Limit: 500}
	default:
		if kind.Element("access") != nil {
			query.Filters["access"] = v.c.Query("access")
		}
	}
	cards, pager, total, err := v.listCards(kind, query)
	if len(metadata.Refusals(err)) > 0 {
		v.refuse(err)
	} else if err != nil {
		return err
	}
	return v.render("staff-list", gin.H{"Kind": kind, "Cards": cards, "Pager": pager, "Total": total, "HasAccess": kind.Element("access") != nil})
}

// bulk does one thing to several records, to all of them or to none. The action
// is a word for those that are ticked, or word:ID for one.
func (v *visit) bulk(kind *metadata.Kind) error {
	form, err := web.ReadForm(v.c.Request.Body)
	if err != nil {
		return err
	}
	action, one, _ := strings.Cut(form.Get("action"), ":")
	ids := form["id"]
	if one != "" {
		ids = []string{one}
	}
	if len(ids) == 0 && action != "arrange" {
		return metadata.Errorf(metadata.Invalid, "", "Tick at least one record first.")
	}
	var edits []metadata.Edit
	set := func(kind *metadata.Kind, id, key string, value any) {
		edits = append(edits, metadata.Edit{Kind: kind, ID: id, Patch: metadata.Record{key: value}})
	}
	for _, id := range ids {
		switch action {
		case "open", "restricted":
			set(kind, id, "access", action)
		case "open-all":
			images, listErr := v.Catalogue.List(v.ctx, v.viewer, metadata.Images, metadata.Query{Filters: map[string]string{"rubbing": "id:" + id}, Limit: 500})
			err = errors.Join(err, listErr)
			set(kind, id, "access", "open")
			for _, image := range images.Items {
				set(metadata.Images, image.ID(), "access", "open")
			}
		case "hide":
			set(kind, id, "display_order", 0)
		case "show":
			set(kind, id, "display_order", nil)
		case "assign":
			set(kind, id, "rubbing", "no:"+strings.TrimSpace(form.Get("accession_no")))
		case "first":
			set(kind, id, "detail", nil)
			form["order"] = slices.Insert(slices.DeleteFunc(form["order"], func(other string) bool { return other == id }), 0, id)
		case "detail":
			set(kind, id, "detail", metadata.Record{"x": form.Get("x"), "y": form.Get("y"), "width": form.Get("width"), "height": form.Get("height")})
			form["order"] = slices.Insert(slices.DeleteFunc(form["order"], func(other string) bool { return other == id }), 0, id)
		case "delete":
			edits = append(edits, metadata.Edit{Kind: kind, ID: id})
		}
	}
	if action == "arrange" || action == "first" || action == "detail" {
		for i, id := range form["order"] {
			set(kind, id, "display_order", i+1)
		}
	}
	if err == nil {
		err = v.Catalogue.Apply(v.ctx, v.viewer, edits)
	}
	if err != nil {
		return err
	}
	return v.back(form, "/staff/"+kind.Plural)
}

func (v *visit) trash(kind *metadata.Kind) error {
	query := v.query()
	query.Trash = true
	cards, pager, _, err := v.listCards(kind, query)
	if err != nil {
		return err
	}
	return v.render("trash", gin.H{"Kind": kind, "Cards": cards, "Pager": pager})
}

func (v *visit) changeTrash(kind *metadata.Kind) error {
	return v.submitted(nil, func(form url.Values) error {
		switch {
		case form.Has("restore"):
			_, err := v.Catalogue.Undelete(v.ctx, v.viewer, kind, form.Get("restore"))
			return err
		case form.Get("purge") != "shown":
			return v.Intake.Purge(v.ctx, v.viewer, kind, form.Get("purge"))
		}
		// Only what the admin was shown is purged, and not what was deleted since.
		for _, id := range form["id"] {
			if err := v.Intake.Purge(v.ctx, v.viewer, kind, id); err != nil {
				return err
			}
		}
		return nil
	}, func(url.Values) error { return v.trash(kind) })
}
