package boxes_test

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/disintegration/imaging"

	"tapian/internal/align/simulate"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func TestBoxesStayOnTheirStrokesInARescanThatIsFramedOtherwise(t *testing.T) {
	stone := simulate.Stone(1, simulate.Text(1, 36), 6, side)
	text := ""
	for i := range 36 {
		text += string(rune('一' + i))
	}
	// The re-scan lacks the first column, and is upside down, tilted, larger and on a mount.
	const zoom, tilt = 1.5, 183.0
	cut := imaging.Resize(imaging.Crop(stone, image.Rect(side, 0, 6*side, 6*side)), 5*side*zoom, 0, imaging.Linear)
	turned := imaging.Rotate(cut, tilt, color.Gray{Y: 30})
	rescan := imaging.Paste(imaging.New(turned.Bounds().Dx()+100, turned.Bounds().Dy()+40, color.White), turned, image.Pt(100, 10))
	middle := image.Pt(100, 10).Add(turned.Bounds().Size().Div(2))
	sin, cos := math.Sincos(tilt * math.Pi / 180)

	testsite.Both(t, func(t *testing.T, installation *testsite.Site) {
		s := boxed(t, installation, text, encode(t, stone))
		const withRegion = `{"inscriptions":[{"id":%q,"region":{"image":"I0001","x":60,"y":0,"width":60,"height":60},
			"transcriptions":[{"id":%q,"access":"open","text":%q}]}]}`
		s.patch("/rubbings/R0001", fmt.Sprintf(withRegion, s.inscription().ID(), s.transcription().ID(), text))
		first, firstRegion := s.boxes(public), s.inscription().Group("region")

		s.rescan(encode(t, rescan))
		carried := s.boxes(public)
		testenv.Equal(t, "boxes in sight", len(carried), 30)
		for _, box := range carried {
			x, y := zoom*side*(float64(box.Position%6)-3), zoom*side*(float64(box.Position/6)-2.5)
			centre := box.Rectangle().Min.Add(box.Rectangle().Size().Div(2)).Sub(middle)
			if miss := math.Hypot(float64(centre.X)-(x*cos+y*sin), float64(centre.Y)-(y*cos-x*sin)); miss > 3 || box.Width < 87 || box.Width > 93 {
				t.Errorf("%+v is %.1f pixels off", box, miss)
			}
		}
		region := s.inscription().Group("region")
		testenv.Equal(t, "the region is on its character", math.Abs(region["x"].(float64)-float64(carried[0].X)) < 5, true)
		s.wantCautions("aligned", "I0002")
		changes, err := s.Catalogue.BoxHistory(t.Context(), s.Admin.Viewer, "R0001", 0)
		testsite.Must(t, err)
		testenv.Equal(t, "logged", []any{changes[0].Action, changes[0].After["image"], changes[0].After["boxes"]}, []any{"process", "I0002", int64(30)})

		s.trash("I0002")
		testenv.Equal(t, "with the first scan back", s.boxes(public), first)
		testenv.Equal(t, "its region", s.inscription().Group("region"), firstRegion)
		s.untrash("I0002")
		testenv.Equal(t, "with the re-scan back", s.boxes(public), carried)

		edited := s.sets(s.Admin.Viewer)[0]
		edited.Boxes[0].Y -= 30
		s.save(edited)
		s.turn("I0002", 180)
		s.trash("I0002")
		s.purge("I0002")
		first[1].Y += 20
		back := s.boxes(public)
		testenv.Equal(t, "boxes after an edit on the re-scan", len(back), 36)
		for i, box := range back {
			if miss := box.Rectangle().Min.Sub(first[i].Rectangle().Min); max(miss.X, -miss.X, miss.Y, -miss.Y) > 2 {
				t.Errorf("got %+v, want about %+v", box, first[i])
			}
		}
	})
}

func TestBoxesOnScansThatDoNotAlign(t *testing.T) {
	s := boxed(t, testsite.New(t), "君諱全", plain(t, 1))
	s.rescan(plain(t, 2))
	s.wantColumns("in the same proportions", public, "君0 諱2 全4")
	s.wantCautions("scaled", "I0002", "boxes-scaled")
	s.save(s.sets(s.Admin.Viewer)[0])
	s.wantCautions("saved", "I0002")

	s.trash("I0001")
	s.trash("I0002")
	s.untrash("I0002")
	s.purge("I0001")
	s.wantColumns("after the purge of the earlier scan", public, "君0 諱2 全4")

	s.rescan(encode(t, image.NewGray(image.Rect(0, 0, 6*side, 3*side))))
	s.wantColumns("in other proportions", public, "")
	testenv.Equal(t, "the staff's", s.boxes(s.Admin.Viewer)[1], metadata.CharacterBox{
		Position: 1, Character: "諱", X: 60, Width: 60, Height: 90, Doubtful: true,
	})
	s.Admin.Get("/staff/rubbings/R0001/images?lang=en").Want(200, "may not fit this one")
	s.trash("I0003")
	s.wantColumns("with the scan before it back", public, "君0 諱2 全4")
}

func TestBoxesAreInDoubtOnAScanThatWasNeverCompared(t *testing.T) {
	s := site{Site: testsite.New(t), t: t}
	s.Admin.Rubbing("1", "open")
	s.Ready("a.png", plain(t, 1), "rubbing", "1", "access", "open")
	s.rescan(plain(t, 2))
	s.patch("/rubbings/R0001", `{"inscriptions":[{"transcriptions":[{"access":"open","text":"君"}]}]}`)
	box := metadata.CharacterBox{X: 2 * side, Width: side, Height: side, Accepted: true}
	s.save(metadata.BoxSet{Transcription: s.transcription().ID(), Image: "I0002", Boxes: []metadata.CharacterBox{box}})

	s.trash("I0002")
	s.wantColumns("the public's", public, "")
	s.wantColumns("the staff's", s.Admin.Viewer, "君1")
	s.wantCautions("never compared", "I0001", "boxes-doubtful")
	s.untrash("I0002")
	s.wantColumns("on their own scan again", public, "君2")
}
