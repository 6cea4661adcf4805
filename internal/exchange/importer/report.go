package importer

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange/boxrows"
	"tapian/internal/exchange/column"
	"tapian/internal/exchange/mapping"
	"tapian/metadata"
)

// Report says what an import did, or would do. If it has Errors, nothing was changed.
type Report struct {
	DryRun    bool `json:"dry_run"`
	Created   int  `json:"created"`
	Updated   int  `json:"updated"`
	Unchanged int  `json:"unchanged"`
	// Batch is the id by which the import can be undone. It is empty if no record was changed.
	Batch string `json:"batch"`
	// Notes say how the file was read, and what of it was passed over.
	Notes []string `json:"notes"`

	// Kind is rubbings or images for a sheet, and Columns says what becomes of each of its columns.
	Kind    string   `json:"kind"`
	Columns []Column `json:"columns"`
	// Remembered says whose earlier choices were applied to the columns, if any were.
	Remembered *mapping.Origin `json:"remembered,omitempty"`
	// NeedsNumber is true if no column is known to have the accession numbers. The rows have then not been checked.
	NeedsNumber bool `json:"needs_number"`
	// Unmatched lists each text that fits no code once.
	Unmatched []Unmatched `json:"unmatched"`
	// Doubts list what is kept but not understood. They do not stop an import.
	Doubts []Doubts `json:"doubts"`

	Changes []Change `json:"changes"`
	Tallies []Tally  `json:"tallies"`
	// Opens lists what the public comes to see by the import.
	Opens  []Opening `json:"opens"`
	Errors []Fault   `json:"errors"`
}

// Opening is a record, or one entry of it, that a row puts before the public.
type Opening struct {
	Row int `json:"row"`
	// Name is the row's, as in a Change.
	Name string `json:"name"`
	// ID is that of the record, which may be one that the row links to. A dry run's new ids are not kept.
	ID string `json:"id"`
	// Field is the path of the entry, or is empty for the record itself.
	Field string `json:"field"`
	// Label says in words what is opened, such as "Inscriptions > Transcriptions 2".
	Label string `json:"label"`
}

// Change is a row that makes or changes a record.
type Change struct {
	Row  int    `json:"row"`
	Name string `json:"name"`
	// Action is create or update.
	Action string `json:"action"`
	// Fields has the labels of the elements that an update changes.
	Fields []string `json:"fields"`
	// Differences has the old and new values. It is empty beyond the first rows of each action.
	Differences []Difference `json:"differences"`
}

// Fault is one thing that is wrong. In JSON and MARC, Row counts records.
type Fault struct {
	Row    int    `json:"row"`
	Column string `json:"column"`
	Detail string `json:"detail"`
	// IsQuestion marks what an option can answer, so that the file need not be mended.
	IsQuestion bool `json:"question"`
}

// Faults is one thing that is wrong in one column of several rows.
type Faults struct {
	Fault
	// Rows has all their numbers.
	Rows []int
}

// OtherRows lists the first few rows after the first.
func (f Faults) OtherRows() string {
	const most = 10
	var numbers []string
	for _, row := range f.Rows[1:min(len(f.Rows), 1+most)] {
		numbers = append(numbers, strconv.Itoa(row))
	}
	if len(f.Rows) > 1+most {
		numbers = append(numbers, fmt.Sprintf("… (%d)", len(f.Rows)-1))
	}
	return strings.Join(numbers, ", ")
}

// GroupedErrors has the errors that are alike as one.
func (r Report) GroupedErrors() []Faults {
	var groups []Faults
	at := map[Fault]int{}
	for _, fault := range r.Errors {
		key := fault
		key.Row = 0
		if _, isKnown := at[key]; !isKnown {
			at[key] = len(groups)
			groups = append(groups, Faults{Fault: fault})
		}
		group := &groups[at[key]]
		group.Rows = append(group.Rows, fault.Row)
	}
	return groups
}

// newReport returns a report whose lists encode as [] rather than as null.
func newReport(dryRun bool) Report {
	return Report{
		DryRun:    dryRun,
		Notes:     []string{},
		Columns:   []Column{},
		Unmatched: []Unmatched{},
		Doubts:    []Doubts{},
		Changes:   []Change{},
		Tallies:   []Tally{},
		Opens:     []Opening{},
		Errors:    []Fault{},
	}
}

// addNote adds a note, which must be in the report's language already.
func (r *run) addNote(note string) {
	r.report.Notes = append(r.report.Notes, note)
}

// say words a refusal in the report's language.
func (r *run) say(refusal *metadata.Error) string {
	if r.options.NameFlags {
		return r.options.Language.T(refusal.Format, refusal.Args...)
	}
	return r.options.Language.WithoutFlags(refusal.Format, refusal.Args...)
}

func (r *run) addFault(row int, heading string, refusal *metadata.Error) {
	r.report.Errors = append(r.report.Errors, Fault{Row: row, Column: heading, Detail: r.say(refusal)})
}

func (r *run) addQuestion(question Fault) {
	question.IsQuestion = true
	r.report.Errors = append(r.report.Errors, question)
}

func (r *run) addOutcomes(outcomes []metadata.Outcome) {
	scans := 0
	for i, outcome := range outcomes {
		r.addOutcome(r.rows[i], outcome)
		scans += outcome.Scans
	}
	r.reportUnmatched()
	r.report.Doubts = r.groupDoubts(outcomes)

	if scans > 0 && len(r.report.Errors) == 0 {
		r.addNote(r.options.Language.T("Scans that go from the inbox to these rubbings: %d.", scans))
	}
}

// addOutcome reports what the catalogue made of a row.
func (r *run) addOutcome(row metadata.Row, outcome metadata.Outcome) {
	r.report.Batch = outcome.Batch
	isAskedAbout := map[string]bool{}
	for _, unmatched := range outcome.Unmatched {
		r.addUnmatched(row, unmatched)
		isAskedAbout[unmatched.Path] = needsCode(row.Kind, unmatched.Path)
	}

	switch {
	case outcome.Refusal != nil:
		for _, refusal := range metadata.Refusals(outcome.Refusal) {
			if !isAskedAbout[refusal.Field] {
				r.addFault(row.Number, r.placeOfFault(row, refusal.Field), r.withNextStep(row, refusal))
			}
		}
	case outcome.Created:
		r.addChange(row, outcome, "create", nil)
		r.report.Created++
	case outcome.Changed != nil:
		r.addChange(row, outcome, "update", outcome.Changed)
		r.tally(row.Kind, outcome.Differences)
		r.report.Updated++
	default:
		r.report.Unchanged++
	}
}

// withNextStep rewords the refusal of a row that lacks a collection, since that needs no change to the file.
func (r *run) withNextStep(row metadata.Row, refusal *metadata.Error) *metadata.Error {
	lacksCollection := row.Cells[element.Collection] == "" && r.options.Collection == ""
	if row.Whole != nil || refusal.Field != element.Collection || refusal.Reason != metadata.Invalid || !lacksCollection {
		return refusal
	}
	return metadata.Errorf(metadata.Invalid, refusal.Field,
		"A collection is required. Choose one for the rows that name none (--collection).")
}

func (r *run) addChange(row metadata.Row, outcome metadata.Outcome, action string, changedPaths []string) {
	labels := make([]string, len(changedPaths))
	for i, path := range changedPaths {
		labels[i] = r.label(row.Kind, path)
	}

	name := cmp.Or(
		row.Cells[element.Path],
		row.Cells[element.FileName],
		row.Cells[element.AccessionNo],
		row.Whole.Text(element.AccessionNo),
		outcome.ID,
	)
	r.report.Changes = append(r.report.Changes, Change{
		Row:         row.Number,
		Name:        name,
		Action:      action,
		Fields:      labels,
		Differences: r.differencesOf(row.Kind, outcome),
	})

	for _, opened := range outcome.Opened {
		id, path, _ := strings.Cut(opened, " ")
		opening := Opening{Row: row.Number, Name: name, ID: id, Field: path}
		opening.Label = r.labelOpening(opening, outcome)
		r.report.Opens = append(r.report.Opens, opening)
	}
}

// labelOpening names an entry by its labels, and a record by its kind. Another record than the row's own has its id too.
func (r *run) labelOpening(opening Opening, outcome metadata.Outcome) string {
	kind := metadata.KindOf(opening.ID)
	language := string(r.options.Language)
	var parts []string
	if opening.Field == "" || opening.ID != outcome.ID {
		parts = append(parts, kind.Label.In(language))
	}
	if opening.ID != outcome.ID && !outcome.Created {
		parts = append(parts, opening.ID)
	}
	if opening.Field == boxrows.Key {
		parts = append(parts, r.label(kind, opening.Field))
	} else if opening.Field != "" {
		parts = append(parts, column.NumberedLabel(kind, opening.Field, language))
	}
	return strings.Join(parts, " ")
}

// placeOfFault names a path as the user would look for it in the file.
func (r *run) placeOfFault(row metadata.Row, path string) string {
	// A record from JSON has no columns, and is found by its id.
	if row.Whole != nil {
		return strings.TrimSpace(row.Whole.ID() + " " + path)
	}
	return cmp.Or(r.headings[path], r.headings[entryNumbers.ReplaceAllString(path, "")], r.label(row.Kind, path))
}

func (r *run) label(kind *metadata.Kind, path string) string {
	if path == boxrows.Key {
		return r.options.Language.T("Character boxes")
	}
	return column.Label(kind, path, string(r.options.Language))
}
