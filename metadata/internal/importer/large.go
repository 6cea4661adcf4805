package importer

import (
	"context"
	"log/slog"
	"slices"

	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/rows"
	"tapian/metadata/internal/store"
)

// mostAtOnce is the most rows that go in as one transaction. That takes about as long as one turn of a larger import.
const mostAtOnce = 300

// isLarge reports whether an import is to be written in turns. No file has rubbings' cells beside
// other rows or a vocabulary, and an import in which a program mixes them stays one transaction.
func isLarge(request rows.Import, steps []*rows.Step) bool {
	if len(steps) <= mostAtOnce {
		return false
	}
	if !slices.ContainsFunc(steps, (*rows.Step).IsRubbingCells) {
		return true
	}
	return request.Vocabulary == nil && !slices.ContainsFunc(steps, func(s *rows.Step) bool { return !s.IsRubbingCells() })
}

// runInTurns checks all steps, and then writes them as a batch.
func (im Importer) runInTurns(ctx context.Context, viewer policy.Viewer, request rows.Import, steps []*rows.Step) error {
	if !request.DryRun {
		// The rows are checked against what an earlier import leaves, and not against half of it.
		if err := im.Batches.AwaitImports(ctx); err != nil {
			return err
		}
	}
	r := rows.NewRun(im.Store.Read(ctx, viewer), im.Queue, request)
	if err := r.ReadCatalogue(); err != nil {
		return err
	}

	// Checking is about a quarter of the work.
	checkShare := len(steps) / 4
	if r.Request.DryRun {
		checkShare = len(steps)
	}
	checked := func(done int) { r.ReportProgress(done * checkShare / len(steps)) }
	if err := im.check(r, steps, checked); err != nil {
		return err
	}
	if rows.AnyRefused(steps) || rows.CountChanged(steps) == 0 && r.Request.Vocabulary == nil {
		r.ReportProgress(len(steps))
		return nil
	}
	if r.Request.DryRun {
		return r.ForeseeScans(steps)
	}
	return im.write(ctx, r, steps, func(done int) { r.ReportProgress(checkShare + done*(len(steps)-checkShare)/len(steps)) })
}

func (im Importer) check(r *rows.Run, steps []*rows.Step, progress func(done int)) error {
	if steps[0].IsRubbingCells() {
		return checkInDraft(r, steps, progress)
	}
	return checkByRehearsal(r, im.Store, im.Batches.ImportTurnLength, steps, progress)
}

// write stores checked steps as a batch, and takes its turns. It leaves the steps with the outcomes of their writing.
func (im Importer) write(ctx context.Context, r *rows.Run, steps []*rows.Step, progress func(done int)) error {
	id, err := storePlan(ctx, im.Store, r, steps)
	if err != nil {
		return err
	}

	written := map[int]rows.Outcome{}
	scans := map[string]int{}
	tell := func(s *rows.Step) {
		if s.Scan != nil {
			scans[s.Scan.Rubbing] += s.Outcome.Scans
		} else {
			written[s.Index] = s.Outcome
		}
	}
	analyzeAt := 1
	finished, err := im.Batches.Attend(ctx, id, turnTelling(im.Queue, tell), func() {
		progress(len(written))
		if len(written) >= analyzeAt {
			refreshPlans(r.Session)
			analyzeAt = 10 * len(written)
		}
	})
	if err != nil {
		return err
	}
	progress(len(steps))

	if finished.Failure != nil {
		for _, each := range steps {
			each.Outcome.Refusal = written[each.Index].Refusal
		}
		if rows.AnyRefused(steps) {
			return nil
		}
		return finished.Failure
	}

	if err := rows.TakeOutcomes(r.Session, steps, written); err != nil {
		return err
	}
	for _, each := range steps {
		each.Outcome.Batch = id
		each.Outcome.Scans = scans[each.Outcome.ID]
	}
	return nil
}

// refreshPlans tells PostgreSQL that its tables are growing. It would keep the plans that it made
// while they were empty, which read them whole for each row.
func refreshPlans(s *store.Session) {
	if !s.DB.Postgres() {
		return
	}
	if err := s.Exec("ANALYZE ids, rubbings, originals, images, links, publications, activities"); err != nil {
		slog.Warn("could not refresh the database's statistics", "error", err)
	}
}
