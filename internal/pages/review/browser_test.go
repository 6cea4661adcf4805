package review_test

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// reviewer works the page in a browser.
type reviewer struct {
	*testsite.Browser
	t *testing.T
}

func (b reviewer) awaitRest() { b.Await(`document.querySelector("#review")?.ariaBusy === "false"`) }

func (b reviewer) press(action string) {
	b.t.Helper()
	b.awaitRest()
	b.Click("[data-action=" + action + "]:enabled")
}

func (b reviewer) choose(position int) {
	b.t.Helper()
	b.awaitRest()
	b.Click(fmt.Sprintf("#text span:nth-of-type(%d)", position+1))
}

// drag takes points of the image.
func (b reviewer) drag(from, to image.Point) {
	b.t.Helper()
	b.Eval(`document.querySelector(".canvas").scrollIntoView()`)
	onScreen := func(p image.Point) (x, y float64) {
		_, err := fmt.Sscan(b.Eval(fmt.Sprintf(`{ const { viewport } = OpenSeadragon.getViewer(document.querySelector(".canvas"));
			const { x, y } = viewport.imageToWindowCoordinates(new OpenSeadragon.Point(%d, %d));
			(x - scrollX) + " " + (y - scrollY) }`, p.X, p.Y)), &x, &y)
		testsite.Must(b.t, err)
		return x, y
	}
	fromX, fromY := onScreen(from)
	toX, toY := onScreen(to)
	b.Do(
		chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, fromX, fromY, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, toX, toY, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, toX, toY, chromedp.ButtonLeft, chromedp.ClickCount(1)),
	)
}

// cellsOf numbers the squares that hold the boxes' centres, down the columns from the right.
func cellsOf(set metadata.BoxSet) map[string]int {
	cells := map[string]int{}
	for _, box := range set.Boxes {
		cells[box.Character] = (columns-1-(box.X+box.Width/2)/side)*rows + (box.Y+box.Height/2)/side
	}
	return cells
}

func TestReviewingAnAlbumInABrowser(t *testing.T) {
	site, transcription := newAlbum(t, 3)
	curator := site.User("curator", metadata.Curator, "han-stone")
	b := reviewer{Browser: site.Browse(t), t: t}
	saveDraft := func() metadata.BoxSet {
		b.press("save")
		b.Says("Saved. The public does not see")
		return boxSets(t, site, curator.Viewer, "R0001")[0]
	}
	b.SignIn("curator")
	b.Open(reviewPath)
	b.press("propose")
	b.Says("Boxes proposed: 12.")
	proposed := saveDraft()
	inOrder := map[string]int{"君": 0, "諱": 1, "全": 2, "字": 3, "景": 4, "完": 5, "敦": 6, "煌": 7, "效": 8, "穀": 9, "人": 10, "也": 11}
	testenv.Equal(t, "the proposal", cellsOf(proposed), inOrder)
	testenv.Equal(t, "the public's sets", len(boxSets(t, site, metadata.Viewer{}, "R0001")), 0)
	b.Screenshot("review")

	// With 字 out of the way, a gap at 諱 moves it and 全 down, and 全 gets a new box. A skip takes that back.
	b.choose(3)
	b.Press(kb.Delete + "ppg")
	cells := cellsOf(saveDraft())
	testenv.Equal(t, "after a gap", []int{cells["君"], cells["諱"], cells["全"], cells["景"]}, []int{0, 2, 3, 4})
	b.press("skipped")
	testenv.Equal(t, "after a skip", cellsOf(saveDraft()), inOrder)

	b.choose(0)
	b.press("remove")
	b.press("undo")
	first := proposed.Boxes[0].Rectangle()
	b.drag(first.Max, first.Max.Sub(image.Pt(10, 10)))
	b.choose(5)
	b.press("draw")
	b.drag(image.Pt(90, 90), image.Pt(150, 150))
	b.choose(11)
	b.Press(kb.ArrowLeft)

	// Meanwhile the text gains a character at its start, and the curator's session ends.
	site.Admin.Send("PATCH", "/rubbings/R0001",
		fmt.Sprintf(`{"inscriptions":[{"transcriptions":[{"id":%q,"text":%q,"access":"open"}]}]}`, transcription, "漢"+albumText)).Want(200)
	b.press("accept")
	b.Says("The transcription has been changed meanwhile. Your unsaved changes are back.")
	b.Eval(`fetch("/sign-out", { method: "POST" })`)
	b.press("accept")
	b.Click("#sign-in-again")
	b.Type("[name=name]", "curator")
	b.Type("[name=password]", testsite.Password)
	b.Click("#sign-in")
	b.Says("Your unsaved changes are back.")
	testenv.Equal(t, "refused saves", len(b.Faults()), 2)

	b.press("accept-next")
	b.Says("Boxes proposed: 12.")
	public := boxSets(t, site, metadata.Viewer{}, "R0001")[0]
	testenv.Equal(t, "the accepted boxes", cellsOf(public), inOrder)
	testenv.Equal(t, "the resized box", public.Boxes[0].Rectangle(), image.Rectangle{Min: first.Min, Max: first.Max.Sub(image.Pt(10, 10))})
	testenv.Equal(t, "the drawn box", public.Boxes[5].Rectangle(), image.Rect(90, 90, 150, 150))
	testenv.Equal(t, "the nudged box", public.Boxes[11].X, proposed.Boxes[11].X-1)

	b.press("remaining")
	b.Says("Later leaves given drafts: 1. The text has reached its end.")
	sets := boxSets(t, site, curator.Viewer, "R0001")
	testenv.Equal(t, "where the leaves begin", []string{sets[1].Boxes[0].Character, sets[2].Boxes[0].Character}, []string{"其", "翦"})
	testenv.Equal(t, "the public's sets", len(boxSets(t, site, metadata.Viewer{}, "R0001")), 1)

	// Another impression of the second leaf has no transcription yet.
	mounted := image.NewGray(image.Rect(0, 0, columns*side+12, rows*side+12))
	draw.Draw(mounted, mounted.Rect.Add(image.Pt(6, 6)), leafPicture(1), image.Point{}, draw.Src)
	upload(t, site, "R0002", "later", mounted)
	b.Open("/staff/rubbings/R0002/characters")
	b.Click("[name=source][value=R0001]")
	b.Says("Boxes taken: 12.")
	b.press("accept")
	b.Says("Accepted, but not public yet")
	b.Says("The rubbing is restricted. The transcription is restricted.")
	testenv.Equal(t, "the carried boxes", cellsOf(boxSets(t, site, curator.Viewer, "R0002")[0]), cellsOf(sets[1]))
	b.press("withdraw")
	b.Says("Boxes: 12, accepted: 0")
}

func TestWorkingOnAWholeAlbumInABrowser(t *testing.T) {
	site, transcription := newAlbum(t, 3)
	for i, id := range []string{"I0001", "I0002", "I0003"} {
		boxes := make([]metadata.CharacterBox, onLeaf)
		for cell := range boxes {
			x, y := (columns-1-cell/rows)*side, cell%rows*side
			boxes[cell] = metadata.CharacterBox{Position: i*onLeaf + cell, X: x + 10, Y: y + 10, Width: side - 20, Height: side - 20}
		}
		for cell := range i + 1 {
			boxes[cell].Doubtful = true
		}
		site.SaveBoxes("R0001", metadata.BoxSet{Transcription: transcription, Image: id, Boxes: boxes})
	}
	countBoxes := func(viewer metadata.Viewer, rubbing string) map[string]int {
		counts := map[string]int{}
		for _, set := range boxSets(t, site, viewer, rubbing) {
			counts[set.Image] = len(set.Boxes)
		}
		return counts
	}
	b := reviewer{Browser: site.Browse(t), t: t}
	b.SignIn("admin")
	b.Open(reviewPath)

	b.press("accept-album")
	b.Says("Accepted on all the leaves: 30 of 36 boxes. Doubtful ones left to check: 6")
	testenv.Equal(t, "the public's boxes", countBoxes(metadata.Viewer{}, "R0001"), map[string]int{"I0001": 11, "I0002": 10, "I0003": 9})
	b.Click("#with-doubtful")
	b.press("accept-album")
	b.Says("Accepted on all the leaves: 36 of 36 boxes.")
	testenv.Equal(t, "with the doubtful", countBoxes(metadata.Viewer{}, "R0001"), map[string]int{"I0001": 12, "I0002": 12, "I0003": 12})

	// Another impression has lost its second leaf.
	upload(t, site, "R0002", "later1", leafPicture(0))
	upload(t, site, "R0002", "later2", image.NewGray(leafPicture(1).Rect))
	upload(t, site, "R0002", "later3", leafPicture(2))
	b.Open("/staff/rubbings/R0002/characters")
	b.Click("[name=source][value=R0001]")
	b.Says("Boxes taken: 12.")
	b.press("carry-remaining")
	b.Says("Later leaves given drafts: 1. No boxes were found for these leaves: 2.")
	testenv.Equal(t, "the carried boxes", countBoxes(site.Admin.Viewer, "R0002"), map[string]int{"I0004": 12, "I0006": 12})

	// A re-scan that does not align has its boxes scaled. Saving them unchanged says that they were checked.
	var file bytes.Buffer
	testsite.Must(t, png.Encode(&file, leafPicture(9)))
	site.Ready("again.png", file.Bytes(), "replace", "I0002")
	b.Open("/staff/rubbings/R0001/images")
	b.Click(`a[href$="/characters?image=I0007#review"]`)
	b.Says("its character boxes were only scaled")
	b.press("accept")
	b.Says("Accepted")
	b.Await(`!document.querySelector("#caution")`)
	site.Admin.Get("/api/v1/images/I0007").Want(200).Without("boxes-scaled")
}
