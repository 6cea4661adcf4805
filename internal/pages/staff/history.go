package staff

import (
	"strconv"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/pages/review"
	"tapian/metadata"
)

type historyPage struct {
	render.Layout
	Kind    *metadata.Kind
	Record  metadata.Record
	Entries []historyEntry
	// Restored is set just after a restore.
	Restored restoreNotes
	// OlderURL leads to earlier changes. It is empty on the page that shows the record being made.
	OlderURL string
	// Boxes has the changes to a rubbing's character boxes.
	Boxes review.History
}

type historyEntry struct {
	metadata.Change
	Differences []Difference
	Restorable  bool
	// Publishes is set if restoring this version would show the public a text that was restricted.
	Publishes bool
}

// History lists the changes to a record, the latest first.
func History(r *render.Request, kind *metadata.Kind) error {
	record, err := getToChange(r, kind, r.Param("id"))
	if err != nil {
		return err
	}
	// A number that cannot be read gives the latest changes.
	below, _ := strconv.ParseUint(r.Query("below"), 10, 31)
	changes, err := r.Catalogue.History(r.Ctx, r.Viewer, record.ID(), int64(below))
	if err != nil {
		return err
	}
	entries, err := historyEntries(r, kind, record, changes)
	if err != nil {
		return err
	}

	page := &historyPage{Kind: kind, Record: record, Entries: entries, Restored: readRestoreNotes(r, kind)}
	if len(changes) > 0 {
		if oldest := changes[len(changes)-1]; !createsRecord(oldest) {
			page.OlderURL = render.Address{Path: r.Here.Path}.With("below", oldest.Number)
		}
	}
	if kind == metadata.Rubbings {
		page.Boxes, err = review.ReadHistory(r, record)
		if err != nil {
			return err
		}
	}
	return r.Render("history", page)
}

func historyEntries(
	r *render.Request, kind *metadata.Kind, record metadata.Record, changes []metadata.Change,
) ([]historyEntry, error) {
	var states []metadata.Record
	for _, change := range changes {
		states = append(states, change.Before, change.After)
	}
	comparer, err := newComparer(r, kind, states...)
	if err != nil {
		return nil, err
	}

	// A restore leaves the record's access as it is now.
	isPublic, err := publicMaySee(r, record.ID())
	if err != nil {
		return nil, err
	}

	var entries []historyEntry
	for _, change := range changes {
		entry := historyEntry{
			Change:     change,
			Restorable: change.After != nil && change.After.Int(element.Version) != record.Int(element.Version),
			Publishes:  isPublic && change.After.Text(element.Access) == render.Restricted,
		}
		// Going into the trash or out of it changes no value.
		if change.Action != "delete" && change.Action != "undelete" {
			entry.Differences = comparer.differences(change.Before, change.After)
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// publicMaySee asks the catalogue, since a record's own access does not settle it: an image's rubbing must be open too.
func publicMaySee(r *render.Request, id string) (bool, error) {
	found, err := r.Catalogue.GetAll(r.Ctx, metadata.Viewer{}, []string{id})
	if err != nil {
		return false, err
	}
	return found[id] != nil, nil
}

func createsRecord(change metadata.Change) bool {
	return change.Action == "create" || change.Action == "import" && change.Before == nil
}

// Revert restores the version that one of a record's changes made.
func Revert(r *render.Request, kind *metadata.Kind) error {
	form, err := r.ReadForm()
	if err != nil {
		return err
	}
	// A number that cannot be read names no change, and the catalogue says so.
	number, _ := strconv.ParseInt(form.Get("change"), 10, 32)
	restored, err := r.Catalogue.RestoreVersion(r.Ctx, r.Viewer, kind, r.Param("id"), postedVersion(form), number)
	if err != nil {
		r.Refuse(err)
		return History(r, kind)
	}
	if differs(restored) {
		return showRestoreNotes(r, kind, restored)
	}
	return r.RedirectSaved(form)
}
