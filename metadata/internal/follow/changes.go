package follow

import (
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// Changed is a subject of the history that has changed, with a rubbing that it may bear on.
// Each subject also comes once with its own name in the place of the rubbing's id.
type Changed struct{ Record, Rubbing string }

// BoxedRubbing is the id of the rubbing whose character boxes have changed, if that is the subject.
func (c Changed) BoxedRubbing() (string, bool) {
	return strings.CutPrefix(c.Record, history.BoxesPrefix)
}

// Outdated has the numbers of the rubbings whose entries are out of date.
type Outdated struct {
	// Doubtful ones may hold what has become restricted. The one that changed last comes first.
	Doubtful []int32
	// Harmless ones only have the old words of a code, or of a linked record that the public still sees.
	Harmless []int32
}

// changedSince finds the rubbings that have changed, or whose images, series or linked records have. The latest come first.
func changedSince(s *store.Session, change int64) ([]Changed, error) {
	var rows []Changed
	err := s.Select(&rows, `SELECT record, rubbing FROM (
			SELECT h.number, h.record, h.record AS rubbing FROM history h WHERE h.number > ?
			UNION ALL SELECT h.number, h.record, l.source FROM history h JOIN links l ON l.target = h.record WHERE h.number > ?
			UNION ALL SELECT h.number, h.record, l.target FROM history h JOIN links l ON l.source = h.record
				WHERE h.number > ? AND l.path = ?
			UNION ALL SELECT h.number, h.record, i.rubbing FROM history h JOIN images i ON i.id = h.record
				WHERE h.number > ? AND i.rubbing IS NOT NULL
		) AS changed ORDER BY number DESC`, change, change, change, element.Members, change)
	return rows, err
}

// Subjects lists what has changed, each once.
func Subjects(changed []Changed) []string {
	subjects := make([]string, len(changed))
	for i, row := range changed {
		subjects[i] = row.Record
	}
	return WithoutRepeats(subjects)
}

// Ties has, for each rubbing, the numbers of the records of one kind that it was tied to when it was indexed.
// The catalogue does not tell which rubbing an image has left, nor which series a rubbing has.
type Ties map[int32][]int32

// Set notes a rubbing's ties, unless it has none.
func (t Ties) Set(rubbing int32, others []int32) {
	if len(others) > 0 {
		t[rubbing] = others
	}
}

// RubbingsOf returns the rubbings that were tied to any of the ids of a kind.
func (t Ties) RubbingsOf(kind *schema.Kind, ids []string) []int32 {
	isAsked := map[int32]bool{}
	for _, number := range NumbersOf(kind, ids) {
		isAsked[number] = true
	}
	if len(isAsked) == 0 {
		return nil
	}
	var rubbings []int32
	for rubbing, others := range t {
		if slices.ContainsFunc(others, func(other int32) bool { return isAsked[other] }) {
			rubbings = append(rubbings, rubbing)
		}
	}
	return rubbings
}

// NumbersOf gives the numbers of those ids that are of a kind.
func NumbersOf(kind *schema.Kind, ids []string) []int32 {
	var numbers []int32
	for _, id := range schema.IDsOfKind(kind, ids) {
		numbers = append(numbers, int32(schema.NumberOf(kind, id)))
	}
	return numbers
}

// RubbingIDs gives the ids of some rubbings.
func RubbingIDs(numbers []int32) []string {
	ids := make([]string, len(numbers))
	for i, number := range numbers {
		ids[i] = schema.IDOf(schema.Rubbings, int(number))
	}
	return ids
}

// WithoutRepeats keeps the first of each value, in place.
func WithoutRepeats[T comparable](values []T) []T {
	seen := make(map[T]bool, len(values))
	kept := values[:0]
	for _, value := range values {
		if !seen[value] {
			seen[value] = true
			kept = append(kept, value)
		}
	}
	return kept
}
