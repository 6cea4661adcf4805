package reader_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// inText gives the place in the window of the first occurrence of a character in the transcription.
func inText(t *testing.T, b *testsite.Browser, character string) (x, y float64) {
	t.Helper()
	_, err := fmt.Sscan(b.Eval(fmt.Sprintf(`{
		const walker = document.createTreeWalker(document.querySelector("[data-boxed]"), NodeFilter.SHOW_TEXT);
		while (walker.nextNode() && !walker.currentNode.data.includes(%[1]q));
		const range = new Range();
		range.setStart(walker.currentNode, walker.currentNode.data.indexOf(%[1]q));
		range.setEnd(walker.currentNode, range.startOffset + %[1]q.length);
		const box = range.getBoundingClientRect();
		(box.x + box.width / 2) + " " + (box.y + box.height / 2) }`, character)), &x, &y)
	testsite.Must(t, err)
	return x, y
}

func awaitChoice(b *testsite.Browser, picture, at, character string) {
	b.Await(fmt.Sprintf(`document.querySelector(".stage").dataset.image === %q && new URLSearchParams(location.search).get("at") === %q &&
		document.querySelector("#chosen-character").textContent === %[3]q && document.querySelector(".light.chosen") &&
		decodeURIComponent(document.querySelector("#concordance").pathname) === "/characters/" + %[3]q`, picture, at, character))
}

// isOnStone is true if an outline is round a point of the full image, which the viewer shows mirrored and at half its size.
const isOnStone = `(() => {
	const viewer = OpenSeadragon.getViewer(document.querySelector(".canvas"));
	const pixel = viewer.viewport.imageToViewerElementCoordinates(new OpenSeadragon.Point(%d / 2, %d / 2));
	const mirrored = new DOMPoint(viewer.element.clientWidth - pixel.x, pixel.y);
	return document.querySelector(".deep path.%s").isPointInFill(mirrored) })()`

func TestTheTextAndTheStoneLightEachOtherInTheBrowser(t *testing.T) {
	site, id := twoLeaves(t)
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":600}`).Want(200)
	b := site.Browse(t)
	b.Open(page + "q=之&mirror=1&rotate=30")
	awaitChoice(b, "I0001", id+".3", "之")
	b.Await(fmt.Sprintf(isOnStone, 50, 50, "found"))

	x, y := inText(t, b, "完")
	b.Do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	b.Await(fmt.Sprintf(isOnStone, 50, 250, "pointed"))
	b.Do(chromedp.MouseClickXY(b.At(".deep path.pointed", 0.5, 0.5)))
	awaitChoice(b, "I0001", id+".5", "完")
	lightX, lightY := b.At(".light.chosen", 0.5, 0.5)
	testenv.Equal(t, "the light in the text", [2]int{int(lightX - x), int(lightY - y)}, [2]int{})

	b.Type(".passages", kb.ArrowLeft+kb.Enter)
	awaitChoice(b, "I0001", id+".4", "⿰金會")
	b.Click("#vertical")
	b.Do(chromedp.MouseClickXY(inText(t, b, "穀")))
	awaitChoice(b, "I0002", id+".9", "穀")
	b.Await(fmt.Sprintf(isOnStone, 50, 50, "chosen"))
	b.Press(kb.ArrowRight + kb.Enter)
	awaitChoice(b, "I0002", id+".6", "敦")

	b.Click("#next-match")
	awaitChoice(b, "I0002", id+".8", "之")
	b.Says("2 / 3")
	testenv.Equal(t, "the text", b.Eval(`document.querySelector(".passages p").textContent`), "君諱𠀋\n之⿰金會完，\n敦□之\n穀之也。")
}
