package staff

import (
	"net/url"

	"tapian/internal/element"
	"tapian/internal/pages/overview"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// These are how many of the latest images the desk shows, and how many of the inbox's.
const (
	feedLength  = 30
	inboxLength = 8
)

type deskPage struct {
	render.Layout
	// Form fills the upload form: from the address, or with what was typed before a refusal.
	Form url.Values
	// FaultyMasters is counted for admins alone.
	FaultyMasters int
	// Overview is nil for someone who has come to upload.
	Overview *overview.Overview

	// The feed is the part of the desk that its script keeps current.
	Latest []render.Card
	Inbox  render.CardList
	Failed int
}

// Desk shows the upload forms, the latest images and the inbox.
func Desk(r *render.Request) error {
	// Signing in leads here, so an account that has no work at the desk is sent on to the home page.
	if r.SignedIn() && r.Viewer.MayWrite(metadata.Images) != nil {
		return r.Redirect("/")
	}
	return showDesk(r, r.Here.Query)
}

func showDesk(r *render.Request, form url.Values) error {
	page, err := loadFeed(r)
	if err != nil {
		return err
	}
	page.Form = form

	hasComeToUpload := form.Has(element.Rubbing) || form.Has(element.Seal) || form.Has("replace") || r.Faults != nil
	if !hasComeToUpload {
		page.Overview, err = overview.Load(r)
		if err != nil {
			return err
		}
	}

	if page.Overview != nil {
		page.FaultyMasters = page.Overview.Health.FaultyMasters
	} else if r.Viewer.MayAdminister() == nil {
		health, err := r.Catalogue.Health(r.Ctx)
		if err != nil {
			return err
		}
		page.FaultyMasters = health.FaultyMasters
	}

	r.Here = r.Address("/staff")
	return r.Render("desk", page)
}

// Feed answers with the desk's lists alone.
func Feed(r *render.Request) error {
	page, err := loadFeed(r)
	if err != nil {
		return err
	}
	return r.RenderPart("desk", "feed", page)
}

func loadFeed(r *render.Request) (*deskPage, error) {
	if err := r.Viewer.MayWrite(metadata.Images); err != nil {
		return nil, err
	}

	latest, err := r.ListCards(metadata.Images, metadata.Query{Newest: true, Limit: feedLength})
	if err != nil {
		return nil, err
	}
	inbox, err := r.ListCards(metadata.Images, metadata.Query{
		Filters: map[string]string{"unassigned": "true"},
		Newest:  true,
		Limit:   inboxLength,
	})
	if err != nil {
		return nil, err
	}
	failed, err := r.Catalogue.List(r.Ctx, r.Viewer, metadata.Images, metadata.Query{
		Filters: map[string]string{element.Status: "failed"},
		Limit:   1,
	})
	if err != nil {
		return nil, err
	}
	return &deskPage{Latest: latest.Cards, Inbox: inbox, Failed: failed.Total}, nil
}

// Retry queues a failed image again.
func Retry(r *render.Request) error {
	if _, err := r.Catalogue.Retry(r.Ctx, r.Viewer, r.Param("id")); err != nil {
		return err
	}
	// The form says only where to return to, so the desk will do if it cannot be read.
	form, _ := r.ReadForm()
	return r.Redirect(r.NextPath(form, "/staff"))
}
