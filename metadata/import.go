package metadata

import (
	"context"
	"errors"
	"slices"
)

// Import is a batch of records that goes in whole or not at all.
type Import struct {
	// Name says where it came from, for the history.
	Name string
	Rows []Row
	// Vocabulary, if set, is taken in before the rows. That is for an admin.
	Vocabulary *Vocabulary
	// Collection is that of new rubbings that name none.
	Collection string
	// ExactNumbers lets 123 be a new rubbing beside 00123. Otherwise a spreadsheet is suspected of dropping the zeros.
	ExactNumbers bool
	// DryRun finds the outcomes, and changes nothing.
	DryRun bool
	// Progress, if set, is called with the number of rows done.
	Progress func(done int)
}

// Row is one record of an import. It has Cells or Whole.
type Row struct {
	Kind *Kind
	// Number names the row in errors.
	Number int
	// Cells are texts by paths such as inscriptions.0.script or original.material, for a rubbing
	// or an image. What they do not mention stays as it is.
	Cells map[string]string
	// Whole is a record as Get returns it. It replaces the description, and keeps its id. That is for an admin.
	Whole Record
}

// Outcome is what became of a row.
type Outcome struct {
	ID      string
	Created bool
	// Changed has the keys of the elements that an update changed.
	Changed []string
	// Refusal joins the row's faults.
	Refusal error
}

// importing is the state of one import.
type importing struct {
	*session
	Import
	// rubbings has ids by the comparison keys of their numbers, and padded the numbers with leading zeros by what is left without.
	rubbings, padded map[string]string
	// rows has the number of the row that named each rubbing or image.
	rows map[string]int
	// originals has ids by the cells that made them, and described the first row that spoke of each.
	originals map[string]string
	described map[string]Row
	// reserved are the ids that whole records bring.
	reserved map[string]bool
}

var errRolledBack = errors.New("rolled back")

// Import returns an outcome for each row. If any has a Refusal, nothing was changed. Other writes wait until it ends.
func (c *Catalogue) Import(ctx context.Context, viewer Viewer, batch Import) ([]Outcome, error) {
	allowed := viewer.MayWrite(Images)
	for _, row := range batch.Rows {
		if allowed == nil {
			allowed = viewer.MayWrite(row.Kind)
		}
	}
	if allowed == nil && (batch.Vocabulary != nil || slices.ContainsFunc(batch.Rows, func(r Row) bool { return r.Whole != nil })) {
		allowed = viewer.MayAdminister()
	}
	if allowed != nil {
		return nil, allowed
	}
	outcomes := make([]Outcome, len(batch.Rows))
	err := c.write(ctx, viewer, func(s *session) error {
		s.lastNumbers = map[*Kind]int{}
		in := &importing{session: s, Import: batch, rows: map[string]int{}, originals: map[string]string{}, described: map[string]Row{}, reserved: map[string]bool{}}
		return in.run(outcomes)
	})
	if err != nil && !errors.Is(err, errRolledBack) {
		return nil, err
	}
	return outcomes, nil
}

func (in *importing) run(outcomes []Outcome) error {
	for _, prepare := range []func() error{in.takeVocabulary, in.readNumbers, in.reserveIDs} {
		if err := prepare(); err != nil {
			return err
		}
	}
	// Images and highlights come last, since their rows refer to the rows of rubbings and seals.
	done := 0
	for _, last := range []bool{false, true} {
		for i, row := range in.Rows {
			if (row.Kind.join != "") != last {
				continue
			}
			var err error
			if outcomes[i], err = in.take(row); err != nil && Refusals(err) == nil {
				return err
			}
			if outcomes[i].Refusal, done = err, done+1; in.Progress != nil {
				in.Progress(done)
			}
			if err := in.replan(done); err != nil {
				return err
			}
		}
	}
	changed, refused := 0, false
	for i, o := range outcomes {
		if o.Created && o.Refusal == nil && in.Rows[i].Kind == Series {
			// Only now are all of its members there.
			series, err := in.stored(Series, o.ID)
			if err == nil {
				err = checkSeries(in.session, nil, series)
			}
			if outcomes[i].Refusal = err; err != nil && Refusals(err) == nil {
				return err
			}
		}
		if refused = refused || outcomes[i].Refusal != nil; o.Created || o.Changed != nil {
			changed++
		}
	}
	if refused || in.DryRun {
		return errRolledBack
	}
	if changed == 0 {
		return nil
	}
	return in.remember("import", "import", nil, Record{"name": in.Name, "rows": len(outcomes), "changed": changed})
}

// replan tells PostgreSQL that its tables are growing. It would keep the plans that it made
// while they were empty, which read them whole for each row.
func (in *importing) replan(done int) error {
	if !in.db.Postgres() || done != 500 && done != 5000 {
		return nil
	}
	_, err := in.exec("ANALYZE ids, rubbings, originals, images, links, history, publications")
	return err
}

func (in *importing) take(row Row) (Outcome, error) {
	switch {
	case row.Whole != nil:
		return in.takeWhole(row)
	case row.Kind == Rubbings:
		return in.takeRubbing(row)
	case row.Kind == Images:
		return in.takeImage(row)
	}
	return Outcome{}, errors.New("metadata: only rubbings and images are imported from cells")
}

// claim refuses a row that means the same record as an earlier one.
func (in *importing) claim(row Row, field, key string) error {
	if first, taken := in.rows[key]; taken {
		return Errorf(Conflict, field, "Rows %d and %d are about the same record.", first, row.Number)
	}
	in.rows[key] = row.Number
	return nil
}

// patch updates a record with what edit makes of it as the viewer sees it.
func (in *importing) patch(kind *Kind, id string, edit func(seen Record) Record) (Outcome, error) {
	outcome := Outcome{ID: id}
	before, err := in.findToChange(kind, id, 0)
	if err != nil {
		return outcome, err
	}
	seen := []Record{before}
	if err := in.conceal(kind, seen); err != nil {
		return outcome, err
	}
	after, err := in.patched(kind, before, edit(seen[0]))
	if err != nil {
		return outcome, err
	}
	for _, e := range kind.Elements {
		if !sameValue(before[e.Key], after[e.Key]) {
			outcome.Changed = append(outcome.Changed, e.Key)
		}
	}
	if outcome.Changed == nil {
		return outcome, nil
	}
	return outcome, in.save(kind, "import", before, after)
}
