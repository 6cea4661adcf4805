package preserve

import (
	"context"
	"log/slog"
	"strings"
	"time"
)

// Task is work whose last runs are remembered. They are not in a backup, since they tell of one installation alone.
type Task string

// The tasks.
const (
	BackupTask Task = "backup"
	CheckTask  Task = "check"
)

// The outcomes of a run.
const (
	Sound = "sound"
	// Faulty is a run that came to its end, but met damaged or missing masters.
	Faulty = "faulty"
	// Partial is a run that met no fault, but passed over masters that are archived or could not be reached.
	Partial = "partial"
	Failed  = "failed"
)

// Run is how a backup or a check of masters went.
type Run struct {
	Outcome string
	// FinishedAt is in RFC 3339.
	FinishedAt            string `db:"finished_at"`
	Masters, Faults       int
	Archived, Unreachable int
	// Error says why a run failed.
	Error string
}

// LastRuns gives a task's latest run of each outcome that it has had, the latest first.
func (a Archive) LastRuns(ctx context.Context, task Task) ([]Run, error) {
	db := a.Catalogue.DB()
	const query = `SELECT outcome, finished_at, masters, faults, archived, unreachable, error
		FROM last_runs WHERE task = ? ORDER BY finished_at DESC`
	var runs []Run
	err := db.SelectContext(ctx, &runs, db.Rebind(query), task)
	return runs, err
}

// recordRun notes how a task went, even if it was interrupted. The work is not at fault if that cannot be noted.
func (a Archive) recordRun(ctx context.Context, task Task, found Findings, failure error) {
	run := Run{
		Outcome:     Sound,
		FinishedAt:  time.Now().UTC().Format("2006-01-02T15:04:05.000Z"),
		Masters:     found.Masters,
		Faults:      len(found.Faults),
		Archived:    found.Archived,
		Unreachable: len(found.Unreachable),
	}
	switch {
	case failure != nil:
		run.Outcome = Failed
		run.Error = strings.ToValidUTF8(failure.Error(), "?")
	case run.Faults > 0:
		run.Outcome = Faulty
	case !found.IsWhole():
		run.Outcome = Partial
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	db := a.Catalogue.DB()
	const statement = `INSERT INTO last_runs (task, outcome, finished_at, masters, faults, archived, unreachable, error)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (task, outcome) DO UPDATE SET
			finished_at = excluded.finished_at, masters = excluded.masters, faults = excluded.faults,
			archived = excluded.archived, unreachable = excluded.unreachable, error = excluded.error`
	_, err := db.ExecContext(ctx, db.Rebind(statement),
		task, run.Outcome, run.FinishedAt, run.Masters, run.Faults, run.Archived, run.Unreachable, run.Error)
	if err != nil {
		slog.Warn("could not note the outcome for the staff's home page", "task", task, "error", err)
	}
}
