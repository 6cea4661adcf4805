package importer

import (
	"errors"
	"slices"
	"time"

	"tapian/internal/element"
	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/rows"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// A large import is checked to its end before any of it is written, and holds up no other write meanwhile.

// draftSize is how many rows of rubbings share their queries.
const draftSize = 200

// leastPerTurn is how many other rows a turn takes however slow they are, so that the time between turns does not outweigh them.
const leastPerTurn = 25

// checkInDraft finds the outcomes of rows of rubbings by reading alone.
func checkInDraft(r *rows.Run, steps []*rows.Step, progress func(done int)) error {
	r.BeginDraft()
	done := 0
	for some := range slices.Chunk(steps, draftSize) {
		if err := r.DraftRubbings(some); err != nil {
			return err
		}
		r.DiscardDraft()
		done += len(some)
		progress(done)
	}
	return nil
}

// rehearsal checks rows of images and whole records, whose checks need them written. It writes a turn's
// worth at a time, and takes each turn back. A row that depends on others has those written again before it.
type rehearsal struct {
	*rows.Run
	// byID has the steps of whole records.
	byID map[string]*rows.Step
	// taken has the steps of the present turn, and everTaken those of any.
	taken, everTaken map[*rows.Step]bool
}

func checkByRehearsal(r *rows.Run, st *store.Store, turnLength time.Duration, steps []*rows.Step, progress func(done int)) error {
	reader := r.Session
	defer func() { r.Session = reader }()
	h := rehearsal{Run: r, byID: map[string]*rows.Step{}, everTaken: map[*rows.Step]bool{}}
	for _, each := range steps {
		h.byID[each.Whole.ID()] = each
	}

	for done := 0; done < len(steps); {
		err := st.Write(reader.Ctx, reader.Viewer, func(s *store.Session) error {
			r.Session = s
			count, err := h.takeTurn(steps[done:], turnLength)
			done += count
			if err != nil {
				return err
			}
			return errRolledBack
		})
		if !errors.Is(err, errRolledBack) {
			return err
		}
		progress(done)
		st.DB.LetOthersWrite(reader.Ctx)
	}
	return nil
}

// takeTurn returns how many of the steps it has taken.
func (h *rehearsal) takeTurn(steps []*rows.Step, length time.Duration) (int, error) {
	if err := h.ImportVocabulary(); err != nil {
		return 0, err
	}
	// A record without an id must not be given one that a later row brings.
	if _, err := h.IssueIDs(h.HighestFreeIDs); err != nil {
		return 0, err
	}
	h.taken = map[*rows.Step]bool{}
	deadline := time.Now().Add(length)
	for i, each := range steps {
		if i >= leastPerTurn && time.Now().After(deadline) {
			return i, nil
		}
		if err := h.takeWithNeeds(each); err != nil {
			return 0, err
		}
		if err := h.CheckNewSeries(each); err != nil {
			return 0, err
		}
	}
	return len(steps), nil
}

func (h *rehearsal) takeWithNeeds(s *rows.Step) error {
	if h.taken[s] {
		return nil
	}
	h.taken[s] = true

	ids := append(schema.Links(s.Kind, s.Whole), s.Whole.ID())
	ids = slices.DeleteFunc(ids, func(id string) bool { return !h.FreeIDs[id] })
	if _, err := h.IssueIDs(ids); err != nil {
		return err
	}
	for _, id := range needsOf(s) {
		if needed := h.byID[id]; needed != nil && id != "" {
			if err := h.takeWithNeeds(needed); err != nil {
				return err
			}
		}
	}

	// A step keeps the outcome of the first time that it was taken.
	first, wasTaken := s.Outcome, h.everTaken[s]
	h.everTaken[s] = true
	err := h.Take(s)
	if wasTaken {
		s.Outcome = first
	}
	return err
}

// needsOf lists the records that must be there for a whole record to be checked, or to be seen to become public.
func needsOf(s *rows.Step) []string {
	if s.Boxes != nil {
		return boxes.RecordsUnder(s.Boxes)
	}
	switch s.Kind {
	case schema.Images, schema.Highlights:
		return []string{schema.HolderOf(s.Whole), s.Whole.Text(element.Image)}
	case schema.Series:
		return append(schema.IDsOfKind(schema.Series, s.Whole.Texts(element.Members)), s.Whole.Text(element.BestVersion))
	case schema.Originals:
		rubbings := s.Whole.Texts(element.Rubbings)
		return rubbings[:min(len(rubbings), 1)]
	}
	return nil
}
