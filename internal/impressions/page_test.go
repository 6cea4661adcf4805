package impressions_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// pageHelpers lets a test ask where things are drawn, in the full images' pixels.
const pageHelpers = `
	window.viewers = [...document.querySelectorAll(".pane")].map((pane) => OpenSeadragon.getViewer(pane));
	window.onScreen = (side, x, y) => {
		const image = viewers[side].world.getItemAt(0);
		const scale = image.getContentSize().x / viewers[side].element.dataset.fullWidth;
		const drawn = image.imageToViewerElementCoordinates(new OpenSeadragon.Point(x * scale, y * scale));
		const moved = new DOMMatrix(viewers[side].drawer.canvas.style.transform).transformPoint(drawn);
		return new OpenSeadragon.Point(moved.x / moved.w, moved.y / moved.w);
	};
	window.colouredIn = (left, top, right, bottom) => {
		const canvas = document.querySelector(".difference");
		const [from, to] = [onScreen(0, left, top), onScreen(0, right, bottom)].map((p) => p.times(canvas.width / canvas.clientWidth));
		const { data } = canvas.getContext("2d").getImageData(from.x, from.y, to.x - from.x, to.y - from.y);
		const share = (test) => data.filter((_, i) => i % 4 === 0 && test(data[i] - data[i + 2])).length / (data.length / 4);
		return { first: share((warmth) => warmth > 100), second: share((warmth) => warmth < -70) };
	};`

// erased is a leaf without the character in one square.
func erased(leaf *image.Gray, column, row int) *image.Gray {
	square := image.Rect(0, 0, side, side).Add(image.Pt(column*side, row*side))
	draw.Draw(leaf, square, image.NewUniform(color.Gray{Y: 32}), image.Point{}, draw.Src)
	return leaf
}

func TestThePageAlignsAndShowsWhatDiffers(t *testing.T) {
	t.Parallel()
	site, second := testsite.New(t), later(erased(leaf(1), 1, 2))
	addRubbing(site, "1", erased(leaf(1), 2, 4), leaf(3))
	addRubbing(site, "2", leaf(2), second.Image, leaf(4))
	site.Admin.Send("PATCH", "/codes/collection/han-stone", `{"public_max_side":450}`).Want(200)
	site.Public.Get("/compare?a=I0001&b=I0002-p2").Want(200, "a=I0001-p2&amp;b=I0002-p3").Without("Previous leaf of both")
	site.Public.Get("/compare?a=I0001-p2&b=R0002").Want(200, `data-picture="I0002-p2"`)
	site.Public.Get("/compare?a=I0001-p2&b=I0002").Want(200, `data-picture="I0002"`)

	b := site.Browse(t)
	b.Open("/compare?a=I0001&b=I0002&overlay=1")
	b.Says("could not be aligned automatically")
	b.Screenshot("compare-none")
	b.Click("[data-seek]")
	b.Await(`location.search.includes("b=I0002-p2") && document.querySelector(".overlaid")?.dataset.alignment === "automatic"`)
	b.Eval(pageHelpers)

	// The far corners lie on each other only if the stretch is applied.
	for _, p := range [][4]float64{second.Truth[0], second.Truth[len(second.Truth)-1]} {
		b.Await(fmt.Sprintf(`onScreen(1, %g, %g).distanceTo(onScreen(0, %g, %g)) < 4`, p[0], p[1], p[2], p[3]))
	}

	b.Click("[data-action=difference]")
	const onlyFirst, onlySecond, onBoth = "colouredIn(80, 160, 160, 240)", "colouredIn(160, 320, 240, 400)", "colouredIn(5, 5, 315, 155)"
	b.Await(onlyFirst + ".first > 0.05 && " + onlySecond + ".second > 0.05 && " + onBoth + ".first + " + onBoth + ".second < 0.002")
	b.Screenshot("compare-difference")

	// Either viewer may lead, down to single strokes.
	b.Eval(`viewers[1].viewport.zoomBy(3).panTo(new OpenSeadragon.Point(0.4, 0.55))`)
	b.Await(`viewers[0].viewport.getZoom(true) > 2.5 * viewers[0].viewport.getHomeZoom() && location.search.includes("difference=1")`)
	b.Await(`viewers.every((viewer) => !viewer.isAnimating())`)
	b.Await(onlyFirst + ".first > 0.05 && colouredIn(165, 125, 235, 235).first < 0.002")

	b.Click("[data-action=blink]")
	const secondOpacity = `getComputedStyle(document.querySelector(".pane + .pane")).opacity`
	b.Await(secondOpacity + ` === "0"`)
	b.Await(secondOpacity + ` === "1"`)

	// A reader who wants less motion changes sides by hand.
	b.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-reduced-motion", Value: "reduce"}},
		})
		return err
	}))
	b.Open("/compare?a=I0001&b=I0002-p2&blink=1")
	b.Says("Aligned automatically.")
	testenv.Equal(t, "paused", b.Eval(`document.querySelector("[data-pause]").ariaPressed`), "true")
	b.Click(".panes")
	b.Await(secondOpacity + ` === "1"`)
	b.Type(".pane [role=application]", " ")
	b.Await(secondOpacity + ` === "0"`)
	b.Screenshot("compare-blink")
}
