package pages

import (
	"errors"
	"maps"
	"slices"
	"strconv"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

// toChange is the record that the address names, or nil for a new one.
func (v *visit) toChange(kind *metadata.Kind) (metadata.Record, error) {
	if v.c.Param("id") == "" {
		return nil, nil
	}
	record, err := v.Catalogue.Get(v.ctx, v.viewer, kind, v.c.Param("id"))
	if err != nil {
		return nil, err
	}
	return record, v.viewer.MayChange(kind, record)
}

func (v *visit) form(kind *metadata.Kind) error {
	record, err := v.toChange(kind)
	if err != nil {
		return err
	}
	values := record
	if record == nil && kind == metadata.Images {
		return v.redirect("/staff")
	} else if record == nil {
		// A link may start the form with some values, such as a highlight's rubbing.
		values = metadata.Record{}
		for name := range v.c.Request.URL.Query() {
			values[name] = v.c.Query(name)
		}
		if len(v.viewer.Collections) == 1 {
			values["collection"] = v.viewer.Collections[0]
		}
	}
	return v.showForm(kind, record, values, record.Int("version"), nil)
}

func (v *visit) showForm(kind *metadata.Kind, record, values metadata.Record, version int64, theirs []difference) error {
	linked, err := v.linkedFrom(kind, values)
	if err != nil {
		return err
	}
	// The few required fields come first, then the other plain ones, and each group folds by itself.
	var first, plain, groups []field
	for _, f := range (describer{visit: v, linked: linked}).fields("", kind.Elements, values, record == nil && v.faults == nil) {
		switch {
		case f.Type == metadata.Group:
			groups = append(groups, f)
		case f.Required || f.Key == "access" || f.Key == "original" || len(kind.Elements) < 20:
			first = append(first, f)
		default:
			plain = append(plain, f)
		}
	}
	type labelled struct{ Label, Field, Detail string }
	var faults []labelled
	for _, fault := range v.faults {
		faults = append(faults, labelled{pathLabel(v.language, kind, fault.Field), fault.Field, fault.Detail})
	}
	pictures, err := v.Catalogue.Pictures(v.ctx, v.viewer, kind, record)
	if err != nil {
		return err
	}
	return v.render("form", gin.H{
		"Kind": kind, "Record": record, "Version": version, "First": first, "Plain": plain, "Groups": groups, "Theirs": theirs, "FieldFaults": faults,
		"PlainOpen": kind != metadata.Rubbings || slices.ContainsFunc(plain, field.Faulty), "Pictures": pictures[record.ID()],
	})
}

func (v *visit) save(kind *metadata.Kind) error {
	form, err := web.ReadForm(v.c.Request.Body)
	if err != nil {
		return err
	}
	version, _ := strconv.ParseInt(form.Get("version"), 10, 64)
	preview, fields := form.Has("preview"), maps.Clone(form)
	fields.Del("version")
	fields.Del("preview")
	typed, err := web.Fields(kind, fields)
	if err != nil {
		return err
	}
	current, err := v.toChange(kind)
	if err != nil {
		return err
	}
	var saved metadata.Record
	switch patch := metadata.Replacement(kind, current, typed); {
	case current == nil && kind == metadata.Images:
		return errNoPage
	case preview:
		if saved, err = v.Catalogue.Preview(v.ctx, v.viewer, kind, current.ID(), patch); err == nil {
			return v.showRecord(kind, saved, gin.H{"IsPreview": true})
		}
	case current == nil:
		saved, err = v.Catalogue.Create(v.ctx, v.viewer, kind, patch)
	default:
		saved, err = v.Catalogue.Update(v.ctx, v.viewer, kind, current.ID(), max(version, 1), patch)
	}
	if err == nil {
		return v.redirect("/staff/" + kind.Plural + "/" + saved.ID() + "?saved=1")
	}
	if refusal := new(*metadata.Error); errors.As(err, refusal) && (*refusal).Reason == metadata.Stale {
		return v.showConflict(kind, typed, version)
	}
	v.refuse(err)
	return v.showForm(kind, current, typed, version, nil)
}

// showConflict shows the form again with both edits in it. Where both changed
// an element it has what was typed, and the other's change is listed above.
func (v *visit) showConflict(kind *metadata.Kind, typed metadata.Record, version int64) error {
	current, err := v.toChange(kind)
	if err != nil {
		return err
	}
	changes, err := v.Catalogue.History(v.ctx, v.viewer, current.ID(), 0)
	if err != nil {
		return err
	}
	var base metadata.Record
	if i := slices.IndexFunc(changes, func(c metadata.Change) bool {
		return c.Before.Int("version") == version && c.After.Int("version") > version
	}); i >= 0 {
		base = changes[i].Before
	}
	linked, err := v.linkedFrom(kind, base, current, typed)
	if err != nil {
		return err
	}
	d := describer{visit: v, linked: linked}
	for _, e := range kind.Elements {
		if base != nil && d.differences(kind, metadata.Record{e.Key: base[e.Key]}, metadata.Record{e.Key: typed[e.Key]}) == nil {
			typed[e.Key] = current[e.Key]
		}
	}
	v.refuse(metadata.Errorf(metadata.Stale, "", "Someone else saved this record while you were editing. Nothing you typed is lost: check their changes below, then save again."))
	return v.showForm(kind, current, typed, current.Int("version"), d.differences(kind, base, current))
}
