// Package rows does to the catalogue what one row of an import says. The package importer decides when, and in which transaction.
package rows

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/inbox"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/rules"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// Step is a row with what is found out about it, or else a scan to assign. It is stored with a large import.
type Step struct {
	Kind    *schema.Kind `json:"-"`
	KindKey string       `json:",omitempty"`
	// Index is the row's place in the import. Number, Cells, Remarks, Whole and Boxes are the row's own.
	Index, Number int
	Cells         map[string]string `json:",omitempty"`
	Remarks       []string          `json:",omitempty"`
	Whole         schema.Record     `json:",omitempty"`
	Boxes         json.RawMessage   `json:",omitempty"`

	// Rubbing is the id of the rubbing that had the row's number, and Stone that of the original which the row was found to describe.
	Rubbing string `json:",omitempty"`
	Stone   string `json:",omitempty"`
	// SharesWith is the comparison key of the number of an earlier row, which makes the original that this one has too.
	SharesWith string `json:",omitempty"`

	Scan *inbox.Arrival `json:",omitempty"`

	Outcome Outcome `json:"-"`
}

// StepsOf gives rows in the order in which they are taken.
// Images and highlights come late, since they refer to the rows of rubbings and seals, and boxes come after their images.
func StepsOf(rows []Row) []*Step {
	var first, late, last []*Step
	for i, row := range rows {
		s := &Step{Kind: row.Kind, KindKey: row.Kind.Key, Index: i, Number: row.Number, Cells: row.Cells, Remarks: row.Remarks, Whole: row.Whole}
		s.Boxes = row.Boxes
		switch {
		case s.Boxes != nil:
			last = append(last, s)
		case schema.HasHolder(row.Kind):
			late = append(late, s)
		default:
			first = append(first, s)
		}
	}
	return slices.Concat(first, late, last)
}

// IsRubbingCells reports whether the step is a row of a sheet of rubbings.
func (s *Step) IsRubbingCells() bool {
	return s.Kind == schema.Rubbings && s.Whole == nil && s.Boxes == nil
}

// numberKey is the comparison key of the row's accession number.
func (s *Step) numberKey() string {
	return schema.ComparisonKey(cmp.Or(s.Cells[element.AccessionNo], s.Whole.Text(element.AccessionNo)))
}

// AnyRefused reports whether any step has a refusal.
func AnyRefused(steps []*Step) bool {
	return slices.ContainsFunc(steps, func(s *Step) bool { return s.Outcome.Refusal != nil })
}

// CountChanged counts the steps that have made or changed a record.
func CountChanged(steps []*Step) int {
	changed := 0
	for _, each := range steps {
		if each.Outcome.isChange() {
			changed++
		}
	}
	return changed
}

// Run is the state of going through the steps of one import, or of one turn at it.
type Run struct {
	*store.Session
	queue   *jobs.Queue
	Request Import
	// isChecked is set while a large import is written. Its steps then say which records they mean.
	isChecked bool

	// changeBefore is the number of the last change before the import.
	changeBefore int64
	// rubbingIDs has the ids of the rubbings that were there, by the comparison keys of their numbers.
	rubbingIDs map[string]string
	// paddedNumbers has the numbers with leading zeros, by what is left without them.
	paddedNumbers map[string]string
	stones        *stones
	// FreeIDs are those that whole records bring, and that no record has had. HighestFreeIDs has one for each kind.
	FreeIDs        map[string]bool
	HighestFreeIDs []string
	// exportedTurns has the shown rotation of each image among the whole records.
	exportedTurns map[string]int

	// claimedBy has the step that named each rubbing or image.
	claimedBy map[string]*Step
	// newOriginals has the originals that rows have made, by the cells that made them.
	newOriginals map[string]newOriginal
	// describedBy has the step that last spoke of each element of an original.
	describedBy map[originalCell]*Step
	// asFound has the version of each record that a row of cells is about, as the viewer saw it before the import.
	asFound map[string]version
	// nearest has the nearest codes, by a code list and a text.
	nearest map[[2]string][]string
}

// NewRun returns a run that has yet to read the catalogue.
func NewRun(s *store.Session, queue *jobs.Queue, request Import) *Run {
	return &Run{
		Session:      s,
		queue:        queue,
		Request:      request,
		rubbingIDs:   map[string]string{},
		FreeIDs:      map[string]bool{},
		claimedBy:    map[string]*Step{},
		newOriginals: map[string]newOriginal{},
		describedBy:  map[originalCell]*Step{},
		asFound:      map[string]version{},
		nearest:      map[[2]string][]string{},
	}
}

// ReadCatalogue learns what the rows are matched against. It writes nothing.
func (r *Run) ReadCatalogue() error {
	if err := r.Get(&r.changeBefore, "SELECT coalesce(max(number), 0) FROM history"); err != nil {
		return err
	}
	if err := r.readNumbers(); err != nil {
		return err
	}
	if err := r.readStones(); err != nil {
		return err
	}
	r.readExportedTurns()
	return r.readFreeIDs()
}

// ImportVocabulary adds to the vocabulary, and removes nothing. The result stays in the session, which may roll back.
func (r *Run) ImportVocabulary() error {
	additions := r.Request.Vocabulary
	if additions == nil {
		return nil
	}
	editor := r.VocabularyEditor()
	if err := editor.Add(*additions); err != nil {
		return err
	}
	if err := r.ImportSettings(additions.Settings); err != nil {
		return err
	}
	if err := editor.Reload(); err != nil {
		return err
	}
	r.Vocabulary = editor.Vocabulary
	return nil
}

// Take gives a step its outcome. It returns only a fault of the system.
func (r *Run) Take(s *Step) error {
	outcome, err := r.outcomeOf(s)
	if err != nil && !fault.IsRefusal(err) {
		return err
	}
	outcome.Refusal = err
	outcome.Opened = append(outcome.Opened, describeOpened(r.TakePublished())...)
	s.Outcome = outcome
	return nil
}

func (r *Run) outcomeOf(s *Step) (Outcome, error) {
	switch {
	case s.Scan != nil:
		return r.assignScan(*s.Scan)
	case s.Boxes != nil:
		return r.importBoxes(s)
	case s.Whole != nil:
		return r.importWhole(s)
	case s.Kind == schema.Rubbings:
		return r.importRubbing(s)
	case s.Kind == schema.Images:
		return r.importImage(s)
	}
	return Outcome{}, errors.New("metadata: only rubbings and images are imported from cells")
}

// claim refuses a row that means the same record as an earlier one. The field is the one to blame.
func (r *Run) claim(s *Step, field, key string) error {
	if first := r.claimedBy[key]; first != nil && first != s {
		return fault.Errorf(fault.Conflict, field, "Rows %d and %d are about the same record.", first.Number, s.Number)
	}
	r.claimedBy[key] = s
	return nil
}

// CheckNewSeries checks the series that a step has made, if it has. All of that one's members must be there by now.
func (r *Run) CheckNewSeries(s *Step) error {
	isMade := s.Outcome.Created && s.Outcome.Refusal == nil
	if s.Kind != schema.Series || !isMade {
		return nil
	}
	err := r.CheckSeries(s.Outcome.ID)
	if err != nil && !fault.IsRefusal(err) {
		return err
	}
	s.Outcome.Refusal = err
	return nil
}

// CheckSeries checks a stored series against the others.
func (r *Run) CheckSeries(id string) error {
	series, err := r.Stored(schema.Series, id)
	if err != nil {
		return err
	}
	return rules.CheckSeries(r.Session, nil, series)
}

// ReportProgress tells the caller how much is done, if it wants to know.
func (r *Run) ReportProgress(done int) {
	if r.Request.Progress != nil {
		r.Request.Progress(done)
	}
}

// These are the fields by which the history describes an import.
const (
	nameField    = "name"
	rowsField    = "rows"
	changedField = "changed"
)

// LogImport adds a summary of the import to the history.
func (r *Run) LogImport(rows, changed int) error {
	return r.Log("import", history.Import, nil, schema.Record{nameField: r.Request.Name, rowsField: rows, changedField: changed})
}
