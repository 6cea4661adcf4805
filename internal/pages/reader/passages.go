package reader

import (
	"fmt"
	"slices"
	"strconv"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// passage is an inscription as it stands beside the image.
type passage struct {
	// Number is the inscription's place in the record, from 1.
	Number   int
	Position string
	Readings []reading
	// PictureID and XYWH say where the inscription is. They are empty if it has no region.
	PictureID, XYWH string
	// Chosen marks the passage that the address names.
	Chosen bool
}

// reading is a transcription (釋文) or a standard form (楷定). Only the latter has a label.
type reading struct {
	Label, Text string
	Restricted  bool
	Marks       []render.Mark
	// ID is that of its entry, and path that of its text in the record.
	ID, path string
	// IsBoxed is set if some of its characters can be lit on the stone.
	IsBoxed bool
}

// passagesOf lists the inscriptions of a rubbing that have a reading or a region.
func passagesOf(r *render.Request, rubbing metadata.Record, marks *marker) []passage {
	var passages []passage
	for i, inscription := range rubbing.Groups(element.Inscriptions) {
		p := newPassage(r, i+1, inscription, marks)
		if len(p.Readings) > 0 || p.XYWH != "" {
			passages = append(passages, p)
		}
	}
	return passages
}

func newPassage(r *render.Request, number int, inscription metadata.Record, marks *marker) passage {
	standardForm := metadata.Rubbings.Element(element.Inscriptions + "." + element.StandardForms)
	p := passage{
		Number:   number,
		Position: r.CodeLabel("inscription-position", inscription.Text(element.Position)),
		Chosen:   r.Query("passage") == strconv.Itoa(number),
		Readings: slices.Concat(
			readingsOf(inscription, number, element.Transcriptions, "", marks),
			readingsOf(inscription, number, element.StandardForms, r.Label(standardForm.Label), marks),
		),
	}

	if region := inscription.Group(element.Region); region != nil {
		picture := metadata.Picture{Image: region.Text(element.Image), Page: int(region.Int(element.Page))}
		p.PictureID = picture.ID()
		p.XYWH = fmt.Sprintf("%d,%d,%d,%d",
			region.Int(element.X), region.Int(element.Y), region.Int(element.Width), region.Int(element.Height))
	}
	return p
}

// readingsOf lists the entries of one element of the inscription that has a number.
func readingsOf(inscription metadata.Record, number int, key, label string, marks *marker) []reading {
	var readings []reading
	for i, entry := range inscription.Groups(key) {
		path := fmt.Sprintf("%s.%d.%s.%d.%s", element.Inscriptions, number-1, key, i, element.Text)
		readings = append(readings, reading{
			ID:         entry.ID(),
			path:       path,
			Label:      label,
			Text:       entry.Text(element.Text),
			Restricted: entry.Text(element.Access) != render.Open,
			Marks:      marks.inReading(path, entry.Text(element.Text)),
		})
	}
	return readings
}

// dropPlainReadings takes the readings out of a rubbing, so that its facts do not repeat
// what stands beside the image. They stay if a source or a remark goes with one of them.
func dropPlainReadings(rubbing metadata.Record) {
	isAnnotated := func(entry metadata.Record) bool {
		return entry[element.Source] != nil || entry[element.Remarks] != nil
	}
	for _, inscription := range rubbing.Groups(element.Inscriptions) {
		for _, key := range []string{element.Transcriptions, element.StandardForms} {
			if !slices.ContainsFunc(inscription.Groups(key), isAnnotated) {
				delete(inscription, key)
			}
		}
	}
}
