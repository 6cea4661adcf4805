package testsite

import (
	"encoding/json"

	"tapian/internal/element"
	"tapian/metadata"
)

// Transcribe gives a rubbing one inscription with one open transcription, and returns the id of that.
func (s *Site) Transcribe(rubbing, text string) string {
	s.t.Helper()
	transcription := metadata.Record{element.Text: text, element.Access: "open"}
	inscription := metadata.Record{element.Transcriptions: []metadata.Record{transcription}}
	patch, err := json.Marshal(metadata.Record{element.Inscriptions: []metadata.Record{inscription}})
	Must(s.t, err)
	saved := s.Admin.Send("PATCH", "/rubbings/"+rubbing, string(patch)).Want(200).JSON()
	return saved.Groups(element.Inscriptions)[0].Groups(element.Transcriptions)[0].ID()
}

// SaveBoxes replaces a set of boxes, as an admin.
func (s *Site) SaveBoxes(rubbing string, set metadata.BoxSet) {
	s.t.Helper()
	_, err := s.Catalogue.SaveBoxSet(s.t.Context(), metadata.Viewer{Name: "admin", Role: metadata.Admin}, rubbing, set)
	Must(s.t, err)
}

// Columns gives accepted boxes to some characters from a position on, in columns from the right.
// Each stands in the middle of a cell of 100 pixels, and is 80 wide and high.
func Columns(from, columns, rows int) []metadata.CharacterBox {
	var boxes []metadata.CharacterBox
	for i := range columns * rows {
		x, y := 100*(columns-1-i/rows), 100*(i%rows)
		boxes = append(boxes, metadata.CharacterBox{Position: from + i, X: x + 10, Y: y + 10, Width: 80, Height: 80, Accepted: true})
	}
	return boxes
}
