package boxes

import (
	"slices"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/publication"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// announce tells harvesters of the rubbing if the public sees other boxes now, since they divide a text among a manifest's canvases.
// Work on boxes that are not accepted, or on a restricted text or image, is not announced.
func (e editedSet) announce(s *store.Session, boxes []keyedBox) error {
	if !e.confirms && slices.Equal(acceptedOf(e.boxes), acceptedOf(boxes)) {
		return nil
	}
	canvas := clause.When("t.id = ? AND t.display_order > 0", e.row.Image).And(policy.Visible(policy.Public, schema.Images))
	isOnCanvas, err := s.Has(table.From(schema.Images), canvas)
	if err != nil || !isOnCanvas {
		return err
	}
	rubbing, err := s.Stored(schema.Rubbings, e.row.Rubbing)
	if err != nil {
		return err
	}
	if _, isPublic := transcriptionsOf(policy.Public, rubbing)[e.row.Transcription]; !isPublic {
		return nil
	}

	var pending publication.Pending
	pending.Add(e.row.Rubbing, rubbing, rubbing)
	return pending.Write(s.Conn)
}

// acceptedOf gives the accepted boxes as the public has them.
func acceptedOf(boxes []keyedBox) []keyedBox {
	var accepted []keyedBox
	for _, box := range boxes {
		if box.accepted {
			accepted = append(accepted, keyedBox{key: box.key, place: box.place})
		}
	}
	return accepted
}
