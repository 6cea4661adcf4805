package boxes

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/identity"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// setRow is a row of box_sets, with what is needed of its image.
type setRow struct {
	ID, Rubbing, Transcription, Image string
	Page                              int
	Version                           int64
	UpdatedAt                         string `db:"updated_at"`
	Boxes                             string

	SHA256       string
	ToFirstScan  int `db:"turn_to_first_scan"`
	DisplayOrder int `db:"display_order"`

	drawnIn    regions.Frame
	alignments regions.Alignments
	// isOffered is set for the copy of a row whose transcription is gone. The copy is not stored yet.
	isOffered bool
}

func newSetID(rubbingID string) string { return rubbingID + "-" + identity.NewID() }

// loadRows gives the sets in the order of their images. In the condition, b is the set and i its image.
func loadRows(s *store.Session, where clause.Condition) ([]setRow, error) {
	var stored []struct {
		setRow
		Frame            string
		StoredAlignments string `db:"alignments"`
	}
	err := s.Select(&stored, `SELECT b.id, b.rubbing, b.transcription, b.image, b.page, b.version, b.updated_at, b.frame, b.alignments,
			b.boxes, i.sha256, i.turn_to_first_scan, coalesce(i.display_order, 0) AS display_order
		FROM box_sets b JOIN images i ON i.id = b.image
		WHERE `+where.SQL+` ORDER BY coalesce(i.display_order, 0), i.number, b.page, b.transcription`, where.Args...)
	if err != nil {
		return nil, err
	}

	rows := make([]setRow, len(stored))
	for i, each := range stored {
		rows[i] = each.setRow
		if err := json.Unmarshal([]byte(each.Frame), &rows[i].drawnIn); err != nil {
			return nil, fmt.Errorf("the frame of the boxes on %s: %w", each.Image, err)
		}
		rows[i].alignments, err = regions.DecodeAlignments(each.StoredAlignments)
		if err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func (row setRow) save(s *store.Session) error {
	alignments := ""
	if len(row.alignments) > 0 {
		alignments = schema.Encode(row.alignments)
	}
	return s.Exec(`INSERT INTO box_sets (id, rubbing, transcription, image, page, version, updated_at, frame, alignments, boxes)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET image = excluded.image, page = excluded.page, version = excluded.version,
			updated_at = excluded.updated_at, frame = excluded.frame, alignments = excluded.alignments, boxes = excluded.boxes`,
		row.ID, row.Rubbing, row.Transcription, row.Image, row.Page, row.Version, row.UpdatedAt, schema.Encode(row.drawnIn), alignments, row.Boxes)
}

// samePlace finds the stored set of the row's transcription on its picture.
func (row setRow) samePlace() clause.Condition {
	return clause.When("b.rubbing = ? AND b.transcription = ? AND b.image = ? AND b.page = ?", row.Rubbing, row.Transcription, row.Image, row.Page)
}

// neverSaved is the time of a new set, and so is before that of any export.
const neverSaved = "0001-01-01T00:00:00.000Z"

// timeAfter is the present time, or a moment after an earlier one if the clock has not passed that.
func timeAfter(earlier string) string {
	at, _ := time.Parse(time.RFC3339, earlier) // Any time is after one that cannot be read.
	return max(database.Now(), database.Timestamp(at.Add(time.Millisecond)))
}

// lastKnownFrame stands in for the frame of a page that has no tiles. It is another scan's if this one never had the page.
func (row setRow) lastKnownFrame() regions.Frame {
	known := []regions.Frame{row.drawnIn}
	for _, alignment := range row.alignments {
		known = append(known, alignment.From, alignment.To)
	}
	return known[max(slices.IndexFunc(known, func(f regions.Frame) bool { return f.Image == row.Image && f.HasSize() }), 0)]
}

func (row setRow) passageTo(frame regions.Frame) regions.Passage {
	return row.alignments.Passage(row.drawnIn, frame)
}

// boxesIn returns the row's boxes as they lie in a frame.
func (row setRow) boxesIn(frame regions.Frame) ([]keyedBox, error) {
	boxes, err := decodeBoxes(row.Boxes)
	if row.isOffered {
		unaccept(boxes)
	}
	return carry(boxes, row.passageTo(frame)), err
}

// carry moves boxes, in place, from one frame to another.
func carry(boxes []keyedBox, passage regions.Passage) []keyedBox {
	for i := range boxes {
		boxes[i].place = passage.Box(boxes[i].place)
		if passage.Doubtful {
			boxes[i].accepted = false
			boxes[i].doubtful = true
		}
	}
	return boxes
}

func unaccept(boxes []keyedBox) {
	for i := range boxes {
		boxes[i].accepted = false
	}
}
