package importer

import (
	"context"
	"log/slog"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/internal/exchange/boxrows"
	"tapian/internal/exchange/mapping"
	"tapian/metadata"
)

// importRows gives the catalogue the rows that have been read, and reports what it made of them.
func (r *run) importRows() error {
	r.countAnswered()
	if err := r.settleFirst(); err != nil {
		return err
	}

	// If the file has faults, a dry run finds the rest, so that one report has them all.
	isDryRun := r.options.DryRun || len(r.report.Errors) > 0
	outcomes, err := r.send(isDryRun)
	if err != nil {
		return err
	}
	var changedBoxes int
	r.rows, outcomes, changedBoxes = boxrows.Fold(r.rows, outcomes)
	r.addOutcomes(outcomes)
	if changedBoxes > 0 && len(r.report.Errors) == 0 {
		r.addNote(r.options.Language.T("Character boxes that are added, changed or removed: %d.", changedBoxes))
	}
	if isDryRun && len(r.report.Errors) == 0 {
		r.checkNumbered(outcomes)
	}

	for _, added := range r.wordsToAdd() {
		r.addNote(r.options.Language.T("“%s” becomes a code when the file is imported. Until then it is shown as text.", added.text))
	}
	if !isDryRun && len(r.report.Errors) == 0 {
		r.remember()
	}
	return nil
}

// settleFirst makes the dry runs that some options need before the import itself.
func (r *run) settleFirst() error {
	if r.options.KeepUnmatched {
		outcomes, err := r.send(true)
		if err != nil {
			return err
		}
		r.keepUnmatched(outcomes)
	}

	mustCheck := len(r.numbered) > 0 && !r.options.Overwrite || len(r.wordsToAdd()) > 0
	if !mustCheck || r.options.DryRun || len(r.report.Errors) > 0 {
		return nil
	}
	outcomes, err := r.send(true)
	if err != nil {
		return err
	}
	r.checkNumbered(outcomes)
	hasRefusal := slices.ContainsFunc(outcomes, func(outcome metadata.Outcome) bool { return outcome.Refusal != nil })
	if hasRefusal || len(r.report.Errors) > 0 {
		return nil
	}
	return r.addCodes()
}

func (r *run) send(isDryRun bool) ([]metadata.Outcome, error) {
	batch := metadata.Import{
		Name:         strings.ToValidUTF8(r.options.Name, "?"),
		Rows:         r.rows,
		Vocabulary:   r.vocabulary,
		Choices:      r.choices(),
		Collection:   r.options.Collection,
		ExactNumbers: r.options.ExactNumbers,
		Overwrite:    r.options.Overwrite,
		DryRun:       isDryRun,
	}
	if r.options.Progress != nil {
		batch.Progress = func(done int) { r.options.Progress(done, len(r.rows)) }
	}
	return r.catalogue.Import(r.ctx, r.viewer, batch)
}

// checkNumbered refuses a row whose made-up number would change a rubbing.
// The prefix has then served for another sheet, or rows have moved.
func (r *run) checkNumbered(outcomes []metadata.Outcome) {
	for i, outcome := range outcomes {
		row := r.rows[i]
		if r.numbered[row.Number] && outcome.Changed != nil && !r.options.Overwrite {
			r.addFault(row.Number, r.label(row.Kind, element.AccessionNo), metadata.Errorf(metadata.Conflict, "",
				"The number that this row would get is another description's. Give another prefix, or choose to overwrite (--overwrite)."))
		}
	}
}

func (r *run) memory() mapping.Memory {
	return mapping.Memory{DB: r.catalogue.DB(), Viewer: r.viewer}
}

// remember keeps the user's choices for the next file. The import has been made, so nothing here can fail it.
func (r *run) remember() {
	r.ctx = context.WithoutCancel(r.ctx)
	if r.options.RememberNames {
		r.rememberNames()
	}
	if r.plan == nil {
		return
	}
	if err := r.memory().Save(r.ctx, r.plan, r.options.IgnoreRemembered); err != nil {
		slog.Warn("could not remember the columns of an import", "error", err)
		r.addNote(r.options.Language.T("The choices for the columns could not be remembered."))
	}
}
