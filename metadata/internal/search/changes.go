package search

import (
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/syntax"
)

// changes has the numbers of the rubbings whose entries are out of date.
type changes struct {
	// doubtful ones may hold what has become restricted. The one that changed last comes first, and none comes twice.
	doubtful []int32
	// harmless ones only have the old words of a code, or of a linked record that the public still sees.
	harmless []int32
}

// changesSince finds the rubbings that have changed, or whose images, series or linked records have.
func (c *contents) changesSince(s *store.Session, change int64) (changes, error) {
	var rows []struct{ Record, Rubbing string }
	err := s.Select(&rows, `SELECT record, rubbing FROM (
			SELECT h.number, h.record, h.record AS rubbing FROM history h WHERE h.number > ?
			UNION ALL SELECT h.number, h.record, l.source FROM history h JOIN links l ON l.target = h.record WHERE h.number > ?
			UNION ALL SELECT h.number, h.record, l.target FROM history h JOIN links l ON l.source = h.record
				WHERE h.number > ? AND l.path = ?
			UNION ALL SELECT h.number, h.record, i.rubbing FROM history h JOIN images i ON i.id = h.record
				WHERE h.number > ? AND i.rubbing IS NOT NULL
		) AS changed ORDER BY number DESC`, change, change, change, element.Members, change)
	if err != nil {
		return changes{}, err
	}

	var records []string
	for _, row := range rows {
		records = append(records, row.Record)
	}
	records = withoutRepeats(records)
	var linked []string
	for _, kind := range syntax.LinkedKinds {
		linked = append(linked, schema.IDsOfKind(kind, records)...)
	}
	isStillPublic, err := s.As(policy.Public).VisibleAmong(linked)
	if err != nil {
		return changes{}, err
	}

	var doubtful, harmless []string
	for _, row := range rows {
		if isStillPublic[row.Record] {
			harmless = append(harmless, row.Rubbing)
		} else {
			doubtful = append(doubtful, row.Rubbing)
		}
	}
	left := slices.Concat(c.images.rubbingsOf(schema.Images, records), c.series.rubbingsOf(schema.Series, records))
	return changes{
		doubtful: withoutRepeats(append(numbersOf(schema.Rubbings, doubtful), left...)),
		harmless: numbersOf(schema.Rubbings, harmless),
	}, nil
}
