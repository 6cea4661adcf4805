package boxes_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// site is an installation with short ways to use the boxes of R0001.
type site struct {
	*testsite.Site
	t *testing.T
}

var public = metadata.Viewer{}

const side = 60

// boxed makes an open R0001 with a text and a picture. Each character has an accepted square, in rows of six.
func boxed(t *testing.T, installation *testsite.Site, text string, master []byte) site {
	s := site{Site: installation, t: t}
	s.Admin.Rubbing("1", "open")
	s.Ready("a.png", master, "rubbing", "1", "access", "open")
	s.patch("/rubbings/R0001", `{"inscriptions":[{"transcriptions":[{"access":"open","text":"`+text+`"}]}]}`)

	set := metadata.BoxSet{Transcription: s.transcription().ID(), Image: "I0001"}
	for i := range len([]rune(text)) {
		set.Boxes = append(set.Boxes, metadata.CharacterBox{Position: i, X: i % 6 * side, Y: i / 6 * side, Width: side, Height: side, Accepted: true})
	}
	s.save(set)
	return s
}

// plain is a picture with room for twelve boxes, and nothing to align by.
func plain(t *testing.T, zoom int) []byte {
	return encode(t, image.NewGray(image.Rect(0, 0, 6*side*zoom, 2*side*zoom)))
}

func encode(t *testing.T, picture image.Image) []byte {
	var file bytes.Buffer
	testsite.Must(t, png.Encode(&file, picture))
	return file.Bytes()
}

func (s site) patch(path, patch string) {
	s.t.Helper()
	s.Admin.Send("PATCH", path, patch).Want(200)
}

func (s site) inscription() metadata.Record {
	return s.Admin.Get("/api/v1/rubbings/R0001").JSON().Groups("inscriptions")[0]
}

func (s site) transcription() metadata.Record { return s.inscription().Groups("transcriptions")[0] }

func (s site) reword(text string) {
	s.t.Helper()
	const patch = `{"inscriptions":[{"id":%q,"transcriptions":[{"id":%q,"access":"open","text":%q}]}]}`
	s.patch("/rubbings/R0001", fmt.Sprintf(patch, s.inscription().ID(), s.transcription().ID(), text))
}

func (s site) rescan(master []byte) {
	s.t.Helper()
	s.Ready("a.png", master, "rubbing", "1", "replace", "true")
}

func (s site) turn(id string, degrees int) {
	s.t.Helper()
	s.patch("/images/"+id, fmt.Sprintf(`{"rotation":%d}`, degrees))
	s.Await(id)
}

func (s site) trash(id string) {
	s.t.Helper()
	testsite.Must(s.t, s.Catalogue.Delete(s.t.Context(), s.Admin.Viewer, metadata.Images, id, 0))
}

func (s site) untrash(id string) {
	s.t.Helper()
	_, err := s.Catalogue.RestoreFromTrash(s.t.Context(), s.Admin.Viewer, metadata.Images, id)
	testsite.Must(s.t, err)
}

func (s site) purge(id string) {
	s.t.Helper()
	testsite.Must(s.t, s.Catalogue.Purge(s.t.Context(), s.Admin.Viewer, metadata.Images, id, func(metadata.Remains) error { return nil }))
}

func (s site) save(set metadata.BoxSet) {
	s.t.Helper()
	_, err := s.Catalogue.SaveBoxSet(s.t.Context(), s.Admin.Viewer, "R0001", set)
	testsite.Must(s.t, err)
}

func (s site) sets(viewer metadata.Viewer) []metadata.BoxSet {
	s.t.Helper()
	sets, err := s.Catalogue.BoxSets(s.t.Context(), viewer, "R0001")
	testsite.Must(s.t, err)
	return sets
}

func (s site) boxes(viewer metadata.Viewer) []metadata.CharacterBox {
	s.t.Helper()
	var boxes []metadata.CharacterBox
	for _, set := range s.sets(viewer) {
		boxes = append(boxes, set.Boxes...)
	}
	return boxes
}

// nudge moves the first box down by a pixel.
func (s site) nudge() {
	s.t.Helper()
	set := s.sets(s.Admin.Viewer)[0]
	set.Boxes[0].Y++
	s.save(set)
}

// wantColumns compares the boxes that a viewer sees, each as its character and its column in the first picture.
func (s site) wantColumns(what string, viewer metadata.Viewer, want string) {
	s.t.Helper()
	var got []string
	for _, box := range s.boxes(viewer) {
		got = append(got, fmt.Sprint(box.Character, box.X/side))
	}
	testenv.Equal(s.t, what, strings.Join(got, " "), want)
}

func (s site) wantCautions(what, id string, want ...string) {
	s.t.Helper()
	testenv.Equal(s.t, what, s.Admin.Get("/api/v1/images/"+id).JSON().Texts("cautions"), want)
}

func (s site) undo(batch string) metadata.Record {
	s.t.Helper()
	return s.AwaitBatch(s.Admin.Send("POST", "/batches/"+batch+"/undo", ""))
}
