// Package exchange takes the catalogue in from files, and gives it out in the formats of other standards.
package exchange

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"regexp"
	"slices"
	"strings"

	"tapian/internal/i18n"
	"tapian/metadata"
)

// MaxFileSize is the limit on a file to import, in bytes.
const MaxFileSize = 256 << 20

// Import is a file to take in, and how.
type Import struct {
	Name string
	// Encoding and Sheet settle what the file leaves open.
	Encoding, Sheet string
	// Ignore has the headings of columns to leave out.
	Ignore []string
	// These are as in metadata.Import.
	Collection           string
	ExactNumbers, DryRun bool
	// Language is that of the report.
	Language i18n.Language
	// Progress, if set, is told of each row.
	Progress func(done, total int)
}

// Report says what an import did, or would do. If it has Errors, nothing was changed.
type Report struct {
	DryRun    bool `json:"dry_run"`
	Created   int  `json:"created"`
	Updated   int  `json:"updated"`
	Unchanged int  `json:"unchanged"`
	// Notes say how the file was read, and what of it was passed over.
	Notes   []string `json:"notes"`
	Changes []Change `json:"changes"`
	Errors  []Fault  `json:"errors"`
}

// Change is a row that makes or changes a record.
type Change struct {
	Row  int    `json:"row"`
	Name string `json:"name"`
	// Action is create or update, and Fields are the labels of what an update changes.
	Action string   `json:"action"`
	Fields []string `json:"fields"`
}

// Fault is one thing that is wrong. In JSON and MARC, Row counts records.
type Fault struct {
	Row    int    `json:"row"`
	Column string `json:"column"`
	Detail string `json:"detail"`
}

// reading is a file on its way to becoming rows.
type reading struct {
	Import
	Report
	ctx       context.Context
	catalogue *metadata.Catalogue
	batch     metadata.Import
	// headings has the file's own heading of each path.
	headings map[string]string
}

var (
	startsJSON = regexp.MustCompile(`^(\{\s*("\w|\})|\[\s*\{)`)
	startsXML  = regexp.MustCompile(`^<(\?xml|[!\w:-]{3})`)
)

// Run imports a file: CSV, TSV, xlsx, Tapian's JSON, or CMARC. What is wrong with its rows is in the report.
func (in Import) Run(ctx context.Context, catalogue *metadata.Catalogue, viewer metadata.Viewer, source io.Reader) (Report, error) {
	if err := viewer.MayWrite(metadata.Images); err != nil {
		return Report{}, err
	}
	file, err := io.ReadAll(io.LimitReader(source, MaxFileSize+1))
	if err != nil {
		return Report{}, metadata.Errorf(metadata.Invalid, "file", "The upload was cut off before the end of the file. Send it again.")
	} else if len(file) > MaxFileSize {
		return Report{}, metadata.Errorf(metadata.TooLarge, "file", "The file is larger than the limit of %d MB.", MaxFileSize>>20)
	}
	r := &reading{Import: in, ctx: ctx, catalogue: catalogue, headings: map[string]string{}}
	r.Report = Report{DryRun: in.DryRun, Notes: []string{}, Changes: []Change{}, Errors: []Fault{}}
	// One byte would not tell: in UTF-16, 登 begins as { does.
	start := bytes.TrimLeft(bytes.ReplaceAll(file[:min(len(file), 400)], []byte{0}, nil), "\xef\xbb\xbf\xff\xfe \t\r\n")
	switch {
	case startsJSON.Match(start):
		err = r.readJSON(file)
	case startsXML.Match(start) || isISO2709(file):
		err = r.readMARC(file)
	default:
		err = r.readSheet(file)
	}
	if err != nil {
		return Report{}, err
	}
	r.batch.Name, r.batch.Collection, r.batch.ExactNumbers = strings.ToValidUTF8(in.Name, "?"), in.Collection, in.ExactNumbers
	r.batch.DryRun = in.DryRun || len(r.Errors) > 0
	if in.Progress != nil {
		r.batch.Progress = func(done int) { in.Progress(done, len(r.batch.Rows)) }
	}
	outcomes, err := catalogue.Import(ctx, viewer, r.batch)
	for i, outcome := range outcomes {
		r.count(r.batch.Rows[i], outcome)
	}
	slices.SortStableFunc(r.Errors, func(a, b Fault) int { return a.Row - b.Row })
	return r.Report, err
}

func (r *reading) fail(row int, column string, refusal *metadata.Error) {
	r.Errors = append(r.Errors, Fault{row, column, r.Language.T(refusal.Format, refusal.Args...)})
}

func (r *reading) count(row metadata.Row, outcome metadata.Outcome) {
	change := Change{Row: row.Number, Name: cmp.Or(row.Cells["file_name"], row.Cells["accession_no"], row.Whole.Text("accession_no"), outcome.ID), Fields: []string{}}
	switch {
	case outcome.Refusal != nil:
		for _, refusal := range metadata.Refusals(outcome.Refusal) {
			column := strings.TrimSpace(row.Whole.ID() + " " + refusal.Field)
			if row.Whole == nil {
				column = cmp.Or(r.headings[refusal.Field], r.labelOf(row.Kind, refusal.Field))
			}
			r.fail(row.Number, column, refusal)
		}
	case outcome.Created:
		change.Action = "create"
		r.Created, r.Changes = r.Created+1, append(r.Changes, change)
	case outcome.Changed != nil:
		for _, path := range outcome.Changed {
			change.Fields = append(change.Fields, r.labelOf(row.Kind, path))
		}
		change.Action = "update"
		r.Updated, r.Changes = r.Updated+1, append(r.Changes, change)
	default:
		r.Unchanged++
	}
}

func (r *reading) labelOf(kind *metadata.Kind, path string) string {
	var labels []string
	along(kind, path, func(e *metadata.Element, _, _ int) { labels = append(labels, e.Label.In(string(r.Language))) })
	return cmp.Or(strings.Join(labels, " > "), path)
}
