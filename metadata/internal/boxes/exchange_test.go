package boxes_test

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"tapian/internal/exchange"
	"tapian/internal/i18n"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func export(client *testsite.Client) string {
	return client.Get("/api/v1/export?format=json").Want(200).Text
}

// onlyBoxes cuts the records out of an export.
func onlyBoxes(file string) string {
	const start = "\n\"boxes\":["
	_, rest, _ := strings.Cut(file, start)
	return `{"tapian":1,` + start + rest
}

func (s site) tryImport(file string, options exchange.Import) exchange.Report {
	s.t.Helper()
	options.Language = i18n.English
	report, err := options.Run(s.t.Context(), s.Catalogue, s.Admin.Viewer, strings.NewReader(file))
	testsite.Must(s.t, err)
	return report
}

func (s site) importFile(file string, options exchange.Import) exchange.Report {
	s.t.Helper()
	report := s.tryImport(file, options)
	testenv.Equal(s.t, "errors", report.Errors, []exchange.Fault{})
	return report
}

func doubtsOf(report exchange.Report) string {
	var details []string
	for _, doubts := range report.Doubts {
		details = append(details, doubts.Cases[0].Detail)
	}
	return strings.Join(details, "\n")
}

func TestJSONTakesBoxesToAnotherCatalogue(t *testing.T) {
	source := boxed(t, testsite.New(t), "君諱全", plain(t, 1))
	set := source.sets(source.Admin.Viewer)[0]
	set.Boxes[2].Accepted, set.Boxes[2].Doubtful = false, true
	source.save(set)
	source.rescan(plain(t, 2))
	source.turn("I0002", 90)
	small := export(source.Admin)
	source.Public.Get("/api/v1/export?format=json").Want(200, `"character":"諱"`).Without(`"character":"全"`, `"rotation":90,"updated_at"`)

	// So many records make an import go in turns.
	var filler strings.Builder
	for i := range 300 {
		fmt.Fprintf(&filler, `{"title":"文%d","collection":"bronze"},`, i)
	}
	references := fmt.Sprintf("%q:[", metadata.References.Plural)
	large := strings.Replace(small, references, references+strings.TrimSuffix(filler.String(), ","), 1)

	testsite.Both(t, func(t *testing.T, installation *testsite.Site) {
		s := site{Site: installation, t: t}
		for _, file := range []string{small, large} {
			report := s.importFile(file, exchange.Import{DryRun: true})
			testenv.Equal(t, "the dry run's notes", report.Notes, []string{"Character boxes that are added, changed or removed: 3."})
			testenv.Equal(t, "updated", report.Updated, 0)
			isBoxes := func(opening exchange.Opening) bool { return opening.Label == "Character boxes" }
			testenv.Equal(t, "opens boxes", slices.ContainsFunc(report.Opens, isBoxes), true)
		}
		s.importFile(large, exchange.Import{})
		testenv.Equal(t, "status without the master", s.Await("I0002")["status"], "failed")
		testenv.Equal(t, "exported again meanwhile", onlyBoxes(export(s.Admin)), onlyBoxes(small))
		testenv.Equal(t, "the second import's batch", s.importFile(small, exchange.Import{}).Batch, "")

		s.Admin.Upload("a.png", plain(t, 2), "rubbing", "1").Want(200)
		s.Await("I0002")
		testenv.Equal(t, "the staff's", s.boxes(s.Admin.Viewer), source.boxes(source.Admin.Viewer))
		testenv.Equal(t, "the public's", s.boxes(public), source.boxes(public))
	})
}

func TestAnOlderExportOverwritesBoxesOnlyIfAsked(t *testing.T) {
	testsite.Both(t, func(t *testing.T, installation *testsite.Site) {
		s := boxed(t, installation, "君諱全", plain(t, 1))
		file, exported := export(s.Admin), s.boxes(public)
		s.reword("漢君諱全")
		newer := s.sets(s.Admin.Viewer)[0]
		newer.Boxes[0].Y = 7
		newer.Boxes = append(newer.Boxes, metadata.CharacterBox{X: 5 * side, Width: side, Height: side, Accepted: true})
		s.save(newer)
		newest := s.boxes(public)

		report := s.importFile(onlyBoxes(file), exchange.Import{})
		testenv.Equal(t, "told", strings.Contains(doubtsOf(report), "stay as they are"), true)
		testenv.Equal(t, "without overwriting", s.boxes(public), newest)

		report = s.importFile(file, exchange.Import{Overwrite: true})
		testenv.Equal(t, "fields", report.Changes[0].Fields[1:], []string{"Character boxes"})
		testenv.Equal(t, "overwritten", s.boxes(public), exported)
		testenv.Equal(t, "the second import's batch", s.importFile(file, exchange.Import{Overwrite: true}).Batch, "")
		undo := s.undo(report.Batch)
		testenv.Equal(t, "undone", s.boxes(public), newest)
		redo := s.undo(undo.ID())
		testenv.Equal(t, "done again", s.boxes(public), exported)

		s.nudge()
		skipping := s.undo(redo.ID())
		testenv.Equal(t, "skipped after an edit", skipping["skipped"], 1.0)
		s.Admin.Get("/staff/batches/"+skipping.ID()+"?lang=en").Want(200, "changed since the batch")
	})
}

func TestImportedBoxesFollowTurnsAndRescansOrAreReported(t *testing.T) {
	s := boxed(t, testsite.New(t), "君諱全", plain(t, 1))
	file := onlyBoxes(export(s.Admin))
	cleared := s.sets(s.Admin.Viewer)[0]
	cleared.Boxes = nil
	s.save(cleared)
	s.Admin.Get("/api/v1/export?format=json").Without(`"boxes"`)
	s.rescan(plain(t, 2))
	s.turn("I0002", 90)

	for _, c := range []struct{ old, now, want string }{
		{`"R0001"`, `"R0002"`, "that rubbing is not here"},
		{s.Await("I0001").Text("sha256"), strings.Repeat("0", 64), "does not have their image I0001"},
		{`"page":1`, `"page":2`, "I0002 has no page 2"},
		{s.transcription().ID(), "aaaaaaaa", "their transcription is not here"},
	} {
		report := s.importFile(strings.ReplaceAll(file, c.old, c.now), exchange.Import{Overwrite: true})
		testenv.Equal(t, c.want, []any{strings.Contains(doubtsOf(report), c.want), report.Batch}, []any{true, ""})
	}
	for old, now := range map[string]string{`"x":120`: `"x":350`, `"position":2`: `"position":3`, `"rotation":0`: `"rotation":45`, `"x":`: `"left":`} {
		testenv.Equal(t, "errors with "+now, len(s.tryImport(strings.ReplaceAll(file, old, now), exchange.Import{}).Errors), 1)
	}
	const overwrite = "/import?overwrite=true"
	s.User("other", metadata.Curator, "bronze").Send("POST", overwrite, file).Want(400, "does not cover")
	s.User("scanner", metadata.Digitizer, "han-stone").Send("POST", overwrite, file).Want(403)
	s.wantColumns("so far", s.Admin.Viewer, "")

	s.reword("君全")
	underAnotherID := strings.ReplaceAll(file, `"I0001"`, `"I0009"`)
	report := s.importFile(underAnotherID, exchange.Import{Overwrite: true})
	testenv.Equal(t, "told", doubtsOf(report), "1 boxes on I0001 are left out, since their characters are no longer in the transcription.")
	testenv.Equal(t, "on the turned re-scan", s.boxes(public)[1].Rectangle(), image.Rect(2*side, 4*side, 4*side, 6*side))
}
