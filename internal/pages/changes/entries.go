package changes

import (
	"net/url"
	"strings"

	"tapian/internal/accounts"
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/pages/review"
	"tapian/internal/pages/staff"
	"tapian/metadata"
)

// maxDifferences is how many of a change's values are shown. The record's own history has them all.
const maxDifferences = 6

// entry is a change in words.
type entry struct {
	metadata.Change
	// Kind, Subject and Note say what was changed, and URL leads there if it still exists.
	Kind, Subject, Note, URL string
	// IsRecord is set for a change to a record, which goes to the trash when it is deleted.
	IsRecord    bool
	HistoryURL  string
	Differences []staff.Difference
	// More counts the differences that are not shown.
	More int
}

// The keys of the states that are no records.
const (
	nameField    = "name"
	pairsField   = "pairs"
	rowsField    = "rows"
	changedField = "changed"
)

func describe(r *render.Request, changes []metadata.Change) ([]entry, error) {
	var ids []string
	for _, change := range changes {
		id := strings.TrimPrefix(change.Record, "master:")
		ids = append(ids, strings.TrimPrefix(id, "boxes:"))
	}
	current, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, ids)
	if err != nil {
		return nil, err
	}

	entries := make([]entry, len(changes))
	for i, change := range changes {
		e := &entries[i]
		e.Change = change
		if kind := metadata.KindOf(change.Record); kind == nil {
			e.describeOther(r, current)
		} else if err := e.describeRecord(r, kind, current[change.Record]); err != nil {
			return nil, err
		}

		e.More = max(len(e.Differences)-maxDifferences, 0)
		e.Differences = e.Differences[:len(e.Differences)-e.More]
	}
	return entries, nil
}

// describeRecord takes the record as it is now, which is nil if it is in the trash or erased.
func (e *entry) describeRecord(r *render.Request, kind *metadata.Kind, current metadata.Record) error {
	e.IsRecord = true
	e.name(r, e.Record, current, e.After, e.Before)
	if current != nil {
		e.HistoryURL = e.URL + "/history"
	} else if e.Action == "delete" && e.Before != nil {
		e.URL = r.Address("/staff/trash/"+kind.Plural).With("q", e.Record)
	}
	if e.Before == nil || e.After == nil {
		return nil
	}

	var err error
	e.Differences, err = staff.Differences(r, kind, e.Before, e.After)
	return err
}

// name calls a record by its present state, or else by the first of some earlier ones that is known.
func (e *entry) name(r *render.Request, id string, current metadata.Record, earlier ...metadata.Record) {
	kind := metadata.KindOf(id)
	e.Kind = r.Label(kind.Label)
	e.Subject = id
	if current != nil {
		e.URL = r.Address("/staff/" + kind.Plural + "/" + id).Path
	}
	for _, state := range append([]metadata.Record{current}, earlier...) {
		if state != nil {
			e.Subject = render.NameOf(state)
			e.Note = strings.Join(append([]string{id}, state.Texts(element.AccessionNo)...), " · ")
			return
		}
	}
}

// describeOther describes a change to anything but a record.
// Current has the images whose masters were downloaded, and the rubbings whose boxes were changed.
func (e *entry) describeOther(r *render.Request, current map[string]metadata.Record) {
	prefix, subject, _ := strings.Cut(e.Record, ":")
	e.Subject = subject
	switch prefix {
	case "master":
		e.name(r, subject, current[subject])
	case "boxes":
		e.describeBoxes(r, subject, current[subject])
	case "account":
		e.Kind = r.Language.T("Users")
		e.URL = r.Address("/staff/users").Path
		e.Note = e.Before.Text(accounts.TokenField) + e.After.Text(accounts.TokenField)
		e.Differences = accountDifferences(r, e.Before, e.After)
	case "code":
		list, key, _ := strings.Cut(subject, "/")
		e.Kind = r.Language.T("Code lists")
		e.Subject = r.Label(r.Catalogue.CodeLabel(r.Ctx, list, key))
		e.Note = listLabel(r, list)
		e.URL = r.Address("/staff/codes/" + url.PathEscape(list)).Path
		e.Differences = plainDifferences(codeFieldLabels(r), e.Before, e.After)
	case "variants":
		e.Kind = r.Language.T("Variants")
		if subject == "table" {
			e.Subject = r.Language.T("A dictionary's table of variants")
			labels := map[string]string{pairsField: r.Language.T("Pairs"), nameField: r.Language.T("File")}
			e.Differences = plainDifferences(labels, e.Before, e.After)
		}
		e.URL = r.Address("/staff/characters").Path
	case "glyphs":
		e.Kind = r.Language.T("Glyphs")
		e.URL = r.Address("/staff/characters").Path
	case "settings":
		e.Subject = r.Language.T("Settings")
		e.URL = r.Address("/staff/settings").Path
		e.Differences = plainDifferences(settingLabels(r), e.Before, e.After)
	case "import":
		e.Kind = r.Language.T("File")
		e.Subject = e.After.Text(nameField)
		e.Note = r.Language.T("Rows: %v. Changed: %v.", e.After[rowsField], e.After[changedField])
	default:
		e.Subject = e.Record
	}
}

// describeBoxes takes the rubbing as it is now, which is nil if it is in the trash or erased.
func (e *entry) describeBoxes(r *render.Request, id string, rubbing metadata.Record) {
	e.name(r, id, rubbing)
	e.Kind = r.Language.T("Character boxes")
	if e.After == nil {
		return
	}
	e.Differences = []staff.Difference{{Label: e.After.Text(element.Image), Head: review.Counts(r, e.Change)}}
	if rubbing != nil {
		e.HistoryURL = e.URL + "/history#boxes"
		e.URL = review.URLOf(r, id, e.Change)
	}
}
