package review

import (
	"cmp"
	"strconv"
	"strings"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// The keys of a state of some boxes that are no elements.
const (
	transcriptionField = "transcription"
	boxesField         = "boxes"
	acceptedField      = "accepted"
	addedField         = "added"
	movedField         = "moved"
	removedField       = "removed"
)

// belowParameter pages through the changes to boxes, apart from those to the record.
const belowParameter = "boxes_below"

// History is what the template "box-history" shows.
type History struct {
	Entries    []historyEntry
	RestoreURL string
	// OlderURL is empty if there are no earlier changes.
	OlderURL string
}

type historyEntry struct {
	metadata.Change
	Picture, Transcription, Counts, URL string
	Restorable                          bool
}

// ReadHistory gives a page of the changes to a rubbing's boxes, the latest first.
func ReadHistory(r *render.Request, rubbing metadata.Record) (History, error) {
	// A number that cannot be read gives the latest changes.
	below, _ := strconv.ParseUint(r.Query(belowParameter), 10, 31)
	changes, err := r.Catalogue.BoxHistory(r.Ctx, r.Viewer, rubbing.ID(), int64(below))
	if err != nil || len(changes) == 0 {
		return History{}, err
	}
	history := History{RestoreURL: r.Address(pathOf(rubbing.ID()) + "/restore").Path}
	history.Entries, err = historyEntries(r, rubbing, changes, below == 0)
	if err != nil {
		return History{}, err
	}

	oldest := changes[len(changes)-1].Number
	older, err := r.Catalogue.BoxHistory(r.Ctx, r.Viewer, rubbing.ID(), oldest)
	if len(older) > 0 {
		history.OlderURL = render.Address{Path: r.Here.Path}.With(belowParameter, oldest) + "#boxes"
	}
	return history, err
}

func historyEntries(r *render.Request, rubbing metadata.Record, changes []metadata.Change, areLatest bool) ([]historyEntry, error) {
	var ids []string
	for _, change := range changes {
		ids = append(ids, change.After.Text(element.Image))
	}
	images, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, ids)
	if err != nil {
		return nil, err
	}
	names := map[string]string{}
	for _, text := range transcriptionsOf(r, rubbing) {
		names[text.ID()] = text.Name
	}

	var entries []historyEntry
	// The address of a set's page tells it from the others.
	hasLaterChange := map[string]bool{}
	for _, change := range changes {
		image := change.After.Text(element.Image)
		entry := historyEntry{
			Change:        change,
			Picture:       cmp.Or(nameOf(r, images[image], int(change.After.Int(element.Page))), image),
			Transcription: names[change.After.Text(transcriptionField)],
			Counts:        Counts(r, change),
			URL:           URLOf(r, rubbing.ID(), change),
		}
		entry.Restorable = entry.Transcription != "" && (hasLaterChange[entry.URL] || !areLatest)
		hasLaterChange[entry.URL] = true
		entries = append(entries, entry)
	}
	return entries, nil
}

// URLOf leads to the boxes that a change was made to.
func URLOf(r *render.Request, rubbingID string, change metadata.Change) string {
	picture := metadata.Picture{Image: change.After.Text(element.Image), Page: int(change.After.Int(element.Page))}
	return r.Address(pathOf(rubbingID)).With("transcription", change.After.Text(transcriptionField), "image", picture.ID())
}

// Counts says what a change did to boxes.
func Counts(r *render.Request, change metadata.Change) string {
	var parts []string
	if added := change.After.Int(addedField); added > 0 {
		parts = append(parts, r.Language.T("%d added", added))
	}
	if moved := change.After.Int(movedField); moved > 0 {
		parts = append(parts, r.Language.T("%d moved", moved))
	}
	if removed := change.After.Int(removedField); removed > 0 {
		parts = append(parts, r.Language.T("%d removed", removed))
	}
	accepted, before := change.After.Int(acceptedField), change.Before.Int(acceptedField)
	if accepted == 0 && before > 0 && len(parts) == 0 {
		parts = append(parts, r.Language.T("Withdrawn"))
	}
	parts = append(parts, r.Language.T("Boxes: %d, accepted: %d", change.After.Int(boxesField), accepted))
	return strings.Join(parts, " · ")
}

// Restore gives a set the boxes that it had after a change, and shows them, since some may need accepting again.
func Restore(r *render.Request) error {
	rubbing, err := getRubbing(r)
	if err != nil {
		return err
	}
	form, err := r.ReadForm()
	if err != nil {
		return err
	}
	// A number that cannot be read names no change, and the catalogue says so.
	number, _ := strconv.ParseInt(form.Get("change"), 10, 32)
	set, err := r.Catalogue.RestoreBoxSet(r.Ctx, r.Viewer, rubbing.ID(), number)
	if err != nil {
		return err
	}
	shown := render.Address{Path: pathOf(rubbing.ID())}
	return r.Redirect(shown.With("transcription", set.Transcription, "image", set.Picture.ID(), "saved", 1))
}
