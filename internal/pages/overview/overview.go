// Package overview is the part of the staff's home page that says where things stand:
// the work lists, the counts by collection, recent batches, and the last backup and check of masters.
package overview

import (
	"embed"
	"net/url"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/preserve"
	"tapian/internal/web"
	"tapian/metadata"
)

// Templates define the part "overview", which takes a page that has an Overview.
//
//go:embed templates
var Templates embed.FS

// recentBatches is how many of the latest batches are listed.
const recentBatches = 5

// Overview counts only what is in the viewer's collections.
type Overview struct {
	WorkLists   []WorkList
	Collections []Counts
	Total       Counts
	Backup      LastRun
	Check       LastRun
	Batches     []metadata.Batch
	// Health counts the whole installation, and so is filled in for admins alone.
	Health metadata.Health
	// LocationFlags complete the command that an admin is told to run.
	LocationFlags string
}

// WorkList is an ordinary list with a filter.
type WorkList struct {
	// Key is the list's name in the page's markup.
	Key        string
	Label, URL string
	Kind       *metadata.Kind
	Count      int
}

// Counts are those of a collection, or of all.
type Counts struct {
	// Collection is a code's key. It is empty for the images that are in no collection.
	Collection                  string
	Rubbings, Published, Images int
	MasterBytes                 int64
}

// LastRun is how a backup or a check went. Either run may be nil.
type LastRun struct {
	Latest *preserve.Run
	// Sound is the last run that found nothing wrong, if the latest did.
	Sound *preserve.Run
}

// Load counts for a member of staff.
func Load(r *render.Request) (*Overview, error) {
	overview := &Overview{LocationFlags: r.LocationFlags}
	if err := overview.countCollections(r); err != nil {
		return nil, err
	}

	var err error
	overview.WorkLists, err = countWorkLists(r)
	if err != nil {
		return nil, err
	}
	overview.Backup, err = lastRun(r, preserve.BackupTask)
	if err != nil {
		return nil, err
	}
	overview.Check, err = lastRun(r, preserve.CheckTask)
	if err != nil {
		return nil, err
	}
	if r.Viewer.MayAdminister() == nil {
		overview.Health, err = r.Catalogue.Health(r.Ctx)
		if err != nil {
			return nil, err
		}
	}
	overview.Batches, err = r.Catalogue.Batches(r.Ctx, r.Viewer, 0, recentBatches)
	if err != nil {
		return nil, err
	}
	return overview, nil
}

// IsEmpty reports whether there is nothing to count yet.
func (o *Overview) IsEmpty() bool { return len(o.Collections) == 0 }

// ownSelection is a list's query string with one filter, kept to the viewer's collections.
func ownSelection(r *render.Request, filter, value string) url.Values {
	selection := url.Values{}
	if filter != "" {
		selection.Set(filter, value)
	}
	if r.Viewer.MayAdminister() != nil {
		selection.Set("mine", "true")
	}
	return selection
}

// count asks the list itself, so that the count and the list agree.
func count(r *render.Request, kind *metadata.Kind, selection url.Values) (metadata.Hits, error) {
	query, err := web.ReadQuery(selection)
	if err != nil {
		return metadata.Hits{}, err
	}
	query.Limit = 1
	return r.Catalogue.Select(r.Ctx, r.Viewer, kind, query)
}

func countWorkLists(r *render.Request) ([]WorkList, error) {
	definitions := []struct {
		kind                 *metadata.Kind
		filter, value, label string
	}{
		{kind: metadata.Rubbings, filter: "has_image", value: "false", label: r.Language.T("No image")},
		{kind: metadata.Rubbings, filter: element.Access, value: render.Restricted, label: r.Language.T("Not published")},
		{kind: metadata.Rubbings, filter: "has_transcription", value: "false", label: r.Language.T("No transcription")},
		{kind: metadata.Rubbings, filter: "unclear_date", value: "true", label: r.Language.T("Date not understood")},
		{kind: metadata.Images, filter: "unassigned", value: "true", label: r.Language.T("Inbox")},
		{kind: metadata.Images, filter: element.Status, value: "failed", label: r.Language.T("Failed")},
		{kind: metadata.Images, filter: "low_resolution", value: "true", label: r.Language.T("Below minimum resolution")},
	}

	var lists []WorkList
	for _, list := range definitions {
		address := r.Address("/staff/" + list.kind.Plural)
		// A digitizer has no list of rubbings, but finds those that are still to be scanned in the search.
		if r.Viewer.MayWrite(list.kind) != nil {
			if list.filter != "has_image" {
				continue
			}
			address = r.Address("/search")
		}
		address.Query = ownSelection(r, list.filter, list.value)

		hits, err := count(r, list.kind, address.Query)
		if err != nil {
			return nil, err
		}

		link := address.With()
		// The inbox has a page of its own, where its files are assigned.
		if list.filter == "unassigned" {
			link = r.Address("/staff/inbox").With()
		}
		lists = append(lists, WorkList{
			Key:   list.filter,
			Label: list.label,
			URL:   link,
			Kind:  list.kind,
			Count: hits.Total,
		})
	}
	return lists, nil
}

func (o *Overview) countCollections(r *render.Request) error {
	holdings, err := r.Catalogue.Holdings(r.Ctx, r.Viewer)
	if err != nil {
		return err
	}
	images := map[string]metadata.Holding{}
	for _, holding := range holdings {
		images[holding.Collection] = holding
	}
	rubbings, err := rubbingsByCollection(r, ownSelection(r, "", ""))
	if err != nil {
		return err
	}
	published, err := rubbingsByCollection(r, ownSelection(r, element.Access, "open"))
	if err != nil {
		return err
	}

	var keys []string
	for _, code := range r.Catalogue.Codes(r.Ctx, "collection") {
		keys = append(keys, code.Key)
	}
	for _, key := range append(keys, "") {
		o.add(Counts{
			Collection:  key,
			Rubbings:    rubbings[key],
			Published:   published[key],
			Images:      images[key].Images,
			MasterBytes: images[key].MasterBytes,
		})
	}
	return nil
}

// add leaves out a collection that has nothing.
func (o *Overview) add(counts Counts) {
	if counts == (Counts{Collection: counts.Collection}) {
		return
	}
	o.Collections = append(o.Collections, counts)
	o.Total.Rubbings += counts.Rubbings
	o.Total.Published += counts.Published
	o.Total.Images += counts.Images
	o.Total.MasterBytes += counts.MasterBytes
}

func rubbingsByCollection(r *render.Request, selection url.Values) (map[string]int, error) {
	hits, err := count(r, metadata.Rubbings, selection)
	if err != nil {
		return nil, err
	}
	counts := map[string]int{}
	for _, value := range hits.Facets[element.Collection] {
		counts[value.Value] = value.Count
	}
	return counts, nil
}

func lastRun(r *render.Request, task preserve.Task) (LastRun, error) {
	runs, err := r.Archive().LastRuns(r.Ctx, task)
	if err != nil || len(runs) == 0 {
		return LastRun{}, err
	}
	last := LastRun{Latest: &runs[0]}
	for _, earlier := range runs[1:] {
		if earlier.Outcome == preserve.Sound {
			last.Sound = &earlier
		}
	}
	return last, nil
}
