package propose

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/disintegration/imaging"

	"tapian/internal/testenv"
)

const pitch = 40

var paper = rgb(235, 225, 200)

// drawing makes a leaf of pale characters on black, whose boxes are known exactly.
type drawing struct {
	leaf
	random *rand.Rand
}

func newDrawing(width, height int) *drawing {
	return &drawing{leaf: leaf{picture: imaging.New(width, height, black)}, random: rand.New(rand.NewPCG(1, 7))}
}

// line draws a line of places, a step apart. A space is an empty place, □ a lost character, 印 a seal and 一 a single stroke.
func (d *drawing) line(places string, first image.Rectangle, step image.Point) {
	text := ""
	for i, character := range []rune(places) {
		place := first.Add(step.Mul(i))
		box := place.Inset(place.Dx()/10 + d.random.IntN(3))
		switch character {
		case ' ':
			continue
		case '印':
			testenv.DrawCharacter(d.picture, place.Inset(2), red, d.random)
			continue
		case '□':
		case '一':
			box = image.Rect(box.Min.X, centreOf(box).Y-2, box.Max.X, centreOf(box).Y+2)
			fill(d.picture, box, paper)
		default:
			testenv.DrawCharacter(d.picture, box, paper, d.random)
		}
		text += string(character)
		d.known = append(d.known, box)
	}
	d.lines = append(d.lines, text)
}

func square(x, y, side int) image.Rectangle { return image.Rect(x, y, x+side, y+side) }

// columns draws lines from the right, with half a place of margin.
func (d *drawing) columns(top int, lines ...string) leaf {
	for i, places := range lines {
		d.line(places, square(d.picture.Rect.Dx()-pitch*3/2-i*pitch, top, pitch), image.Pt(0, pitch))
	}
	return d.leaf
}

func drawColumns(lines ...string) leaf {
	rows := 0
	for _, places := range lines {
		rows = max(rows, len([]rune(places)))
	}
	return newDrawing((len(lines)+1)*pitch, (rows+1)*pitch).columns(pitch/2, lines...)
}

func plainLeaf() leaf {
	return drawColumns("君諱全字景完", "敦煌效穀周也", "其先蓋周武胄", "秉乾機翦伐殷")
}

func headedLeaf() leaf {
	d := newDrawing(7*pitch, 8*pitch)
	d.line("漢故碑額", square(205, 15, 55), image.Pt(-60, 0))
	return d.columns(5*pitch/2, "君諱全字景", "敦煌效穀周", "其先蓋周武", "秉乾機翦伐", "殷商既定爾", "勳福祿攸同")
}

// ornamentedLeaf has a disc on each side of its heading, and a band of squares above and below it.
func ornamentedLeaf() leaf {
	d := newDrawing(7*pitch, 8*pitch)
	d.line("漢故碑", square(160, 35, pitch), image.Pt(-pitch, 0))
	for y := -19; y <= 19; y++ {
		for x := -19; x <= 19; x++ {
			if radius := int(math.Hypot(float64(x), float64(y))); radius < 19 && radius%6 < 3 {
				fill(d.picture, square(50+x, 55+y, 1), paper)
				fill(d.picture, square(230+x, 55+y, 1), paper)
			}
		}
	}
	for x := pitch / 2; x < 13*pitch/2; x += 15 {
		for _, y := range []int{10, 86} {
			fill(d.picture, square(x, y, 12), paper)
			fill(d.picture, square(x+2, y+2, 8), black)
		}
	}
	return d.columns(105, "君諱全字景", "敦煌效穀周", "其先蓋周武", "秉乾機翦伐", "殷商既定爾", "勳福祿攸同")
}

func spaciousLeaf() leaf {
	d := newDrawing(5*pitch, 7*pitch)
	for i, line := range []string{"君諱全字", "敦全效穀", "其先蓋周"} {
		d.line(line, square(140-60*i, 25, pitch), image.Pt(0, 62))
	}
	return d.leaf
}

func headingAlone(step int) leaf {
	d := newDrawing(7*pitch, 2*pitch)
	d.line("漢故穀城長", square(3*pitch-2*step, pitch/2, pitch), image.Pt(step, 0))
	return d.leaf
}

func crackedLeaf() leaf {
	l := plainLeaf()
	for x := range l.picture.Rect.Dx() {
		fill(l.picture, image.Rect(x, 70+x/2, x+1, 84+x/2+x%5), paper)
	}
	return l
}

func ruledLeaf() leaf {
	l := plainLeaf()
	for at := pitch / 2; at < l.picture.Rect.Dy(); at += pitch {
		fill(l.picture, image.Rect(at-1, 0, at+1, l.picture.Rect.Dy()), paper)
		fill(l.picture, image.Rect(0, at-1, l.picture.Rect.Dx(), at+1), paper)
	}
	return l
}

func unevenLeaf() leaf {
	d := newDrawing(6*pitch, 8*pitch)
	d.line("君諱全字景完", square(185, 15, pitch), image.Pt(1, 48))
	d.line("敦煌效穀周也其", square(138, 22, pitch), image.Pt(0, 40))
	d.line("先蓋周武胄", square(75, 30, pitch), image.Pt(1, 53))
	d.line("秉乾機翦伐殷", square(28, 12, pitch), image.Pt(-2, 45))
	return d.leaf
}

func labelledLeaf() leaf {
	l := plainLeaf().mounted(20, 20, 90, 20, silk)
	random := rand.New(rand.NewPCG(3, 4))
	fill(l.picture, image.Rect(245, 30, 290, 230), white)
	for i := range 5 {
		testenv.DrawCharacter(l.picture, square(253, 38+38*i, 30), black, random)
	}
	return l
}

// wantAll fails unless the leaf's characters, and no others, each get a box at their place.
func wantAll(t *testing.T, l leaf, request Request, leastOverlap float64) []Box {
	t.Helper()
	boxes, err := l.propose(t, request)
	if err != nil {
		t.Fatal(err)
	}
	if len(boxes) != len(l.known) {
		t.Fatalf("got %d boxes, want %d", len(boxes), len(l.known))
	}
	for i, box := range boxes {
		if !l.holdsOwnCentre(i, box) || l.overlap(i, box) < leastOverlap {
			t.Errorf("box %d is %v, want %v", i, box.Rectangle, l.known[i])
		}
	}
	return boxes
}

func TestHardLeaves(t *testing.T) {
	for name, l := range map[string]leaf{
		"dark on pale":             plainLeaf().inverted(),
		"a red rubbing":            plainLeaf().inked(red, white),
		"red characters on paper":  plainLeaf().inked(paper, rgb(235, 40, 30)),
		"red characters on stone":  plainLeaf().inked(rgb(40, 40, 40), red),
		"tilted to the left":       plainLeaf().tilted(7, white),
		"tilted to the right":      plainLeaf().tilted(-4, black),
		"uneven columns":           unevenLeaf(),
		"short columns":            drawColumns("君諱全字景完", "敦煌", "其先蓋周武胄", "    秉乾"),
		"a raised character":       drawColumns(" 諱全字景完", "皇敦煌效穀也", " 先蓋周武胄"),
		"gaps":                     drawColumns("君諱 字景完", "敦  穀周也", "其先蓋周 胄"),
		"an empty column":          drawColumns("君諱全字景完", "", "其先蓋周武胄", "秉乾機翦伐殷"),
		"seals":                    drawColumns("君諱印字景完", "印印效穀周也", "其先蓋印印印"),
		"single strokes":           drawColumns("一諱全字景完", "敦煌一一周也", "其先蓋周武一"),
		"a crack":                  crackedLeaf(),
		"ruled lines":              ruledLeaf(),
		"a wide white margin":      plainLeaf().mounted(200, 30, 120, 260, white),
		"a black background":       plainLeaf().inverted().mounted(40, 9, 70, 50, black),
		"a label on a silk mount":  labelledLeaf(),
		"a colour bar at the foot": plainLeaf().withColourBar(true, black),
		"uneven light":             plainLeaf().inverted().unevenlyLit(),
		"a heading":                headingAlone(-45),
		"a heading above columns":  headedLeaf(),
		"a heading in ornaments":   ornamentedLeaf(),
		"two characters and a bar": drawColumns("君諱").mounted(60, 90, 50, 110, grey).withColourBar(false, grey),
		"one column":               drawColumns("君諱全字景完"),
		"one character":            drawColumns("君"),
		"a line for each of a row": drawColumns("君", "諱", "全", "字"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantAll(t, l, Request{}, 0.6)
		})
	}
}

func TestClearCharactersGetTightBoxesAndNoDoubt(t *testing.T) {
	for i, box := range wantAll(t, plainLeaf().scaled(3), Request{}, 0.9) {
		if box.Doubtful {
			t.Errorf("box %d is doubtful", i)
		}
	}
}

func TestThinCracksDoNotWidenBoxes(t *testing.T) {
	l := spaciousLeaf()
	for seed := range uint64(3) {
		wantAll(t, l.cracked(seed), Request{}, 0.7)
	}
}

func TestALooseBoxIsDoubtful(t *testing.T) {
	l := spaciousLeaf()
	scratched := l.known[5]
	fill(l.picture, image.Rect(scratched.Min.X+10, scratched.Min.Y, scratched.Min.X+13, scratched.Max.Y+10), paper)
	fill(l.picture, image.Rect(scratched.Min.X-9, scratched.Min.Y+10, scratched.Max.X, scratched.Min.Y+13), paper)
	for i, box := range wantAll(t, l, Request{}, 0.4) {
		testenv.Equal(t, "doubt of "+box.Character.Text, box.Doubtful, i == 5)
	}
}

func TestLostCharactersGetDoubtfulBoxes(t *testing.T) {
	l := drawColumns("□□全字景完", "敦煌□□□也", "□□□□□□", "其先蓋周武□", "秉乾機翦伐殷")
	for _, request := range []Request{{}, {Text: strings.Join(l.lines, "")}} {
		for _, box := range wantAll(t, l, request, 0.4) {
			testenv.Equal(t, "doubt of "+box.Character.Text, box.Doubtful, box.Character.IsLost())
		}
	}
}

func TestSpacesInTheTextNeedNotBeGaps(t *testing.T) {
	l := drawColumns("君諱  景完", "敦煌效穀周也", "其先蓋周武胄")
	boxes := wantAll(t, l, Request{Text: "1. 君諱　　景完。\r\n\r\n2. 敦⿰火皇，效 穀 周也（注）\n3. 其先〔蓋〕周武胄！"}, 0.6)
	testenv.Equal(t, "the described character", boxes[5].Character.Text, "⿰火皇")
}

func TestDirections(t *testing.T) {
	wantAll(t, headingAlone(45), Request{Direction: RowsFromLeft}, 0.6)

	mirrored := plainLeaf()
	width := float64(mirrored.picture.Rect.Dx())
	mirrored = mirrored.moved(imaging.FlipH(mirrored.picture), func(x, y float64) (float64, float64) { return width - x, y }, 1)
	wantAll(t, mirrored, Request{Direction: ColumnsFromLeft}, 0.6)
}

func TestATextThatRunsOnTakesWhatTheLeafHolds(t *testing.T) {
	for name, l := range map[string]leaf{
		"full":             plainLeaf(),
		"short and gapped": drawColumns("君諱全字景完", "敦煌", "其先 周武胄", "秉□機一伐殷"),
		"with a bar":       plainLeaf().withColourBar(false, grey),
		"with a label":     labelledLeaf(),
	} {
		running := []rune(strings.Join(l.lines, "") + strings.Repeat("商既定爾勳", 20))
		texts := map[string]string{
			"a line for each column": l.text() + strings.Repeat("\n商既定爾勳福", 20),
			"other line breaks":      string(running[:5]) + "\n" + string(running[5:12]) + "\n" + string(running[12:]),
		}
		for kind, text := range texts {
			t.Run(name+", "+kind, func(t *testing.T) { wantAll(t, l, Request{Text: text, RunOn: true}, 0.5) })
		}
	}
}

func TestAWholeSheetThatRunsOnIsNotTakenForAFewLargeCharacters(t *testing.T) {
	l := drawColumns(slices.Repeat([]string{strings.Repeat("永", 20)}, 14)...).scaled(0.6).mounted(30, 30, 30, 30, white)
	wantAll(t, l, Request{Text: strings.Repeat("永", 400), RunOn: true}, 0.6)
}

func TestAnUnbrokenTextIsWrapped(t *testing.T) {
	l := drawColumns("君諱全字景完", "敦煌效", "其先蓋周武胄", "秉乾")
	wantAll(t, l, Request{Text: strings.Join(l.lines, "")}, 0.6)
}

func TestATextThatEndsEarlyBeginsAtTheFirstColumn(t *testing.T) {
	l := plainLeaf()
	l.known = l.known[:18]
	wantAll(t, l, Request{Text: strings.Join(l.lines[:3], "\n")}, 0.6)
	l.known = l.known[:15]
	wantAll(t, l, Request{Text: "君諱全字景完敦煌效穀周也其先蓋", RunOn: true}, 0.6)
}

func TestAMiscountedColumnIsDoubtful(t *testing.T) {
	for _, second := range []string{"敦煌效周也", "敦煌效穀穀周也"} {
		boxes, err := plainLeaf().propose(t, Request{Text: "君諱全字景完\n" + second + "\n其先蓋周武胄\n秉乾機翦伐殷"})
		if err != nil {
			t.Fatal(err)
		}
		for _, box := range boxes {
			testenv.Equal(t, "doubt of "+box.Character.Text+" in "+second, box.Doubtful, box.Character.Line == 1)
		}
	}
}

func TestRefusals(t *testing.T) {
	blank := newDrawing(120, 160).leaf
	for name, test := range map[string]struct {
		leaf    leaf
		request Request
		want    error
	}{
		"only punctuation": {plainLeaf(), Request{Text: "，。\n"}, ErrNoCharacters},
		"a tiny region":    {plainLeaf(), Request{Region: square(20, 20, 25)}, ErrTooMany},
		"a blank picture":  {blank, Request{Text: "君諱\n全字"}, ErrNoWriting},
		"grain":            {blank.noisy(rand.New(rand.NewPCG(1, 1)), 5), Request{Text: "君諱\n全字"}, ErrNoWriting},
	} {
		if _, err := test.leaf.propose(t, test.request); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	l := plainLeaf()
	if _, err := Boxes(ctx, l.read, Request{Text: l.text(), Region: l.picture.Rect}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: got %v", err)
	}
}

func TestAnyRegionAndTextGiveBoxesWithinItOrARefusal(t *testing.T) {
	l, random := crackedLeaf(), rand.New(rand.NewPCG(5, 6))
	characters := []rune("君諱全字□一二 \n\n")
	for range 30 {
		corner := image.Pt(random.IntN(190), random.IntN(270))
		region := image.Rect(0, 0, 1+random.IntN(70), 1+random.IntN(120)).Add(corner).Intersect(l.picture.Rect)
		text := "永"
		for range random.IntN(16) {
			text += string(characters[random.IntN(len(characters))])
		}

		boxes, err := l.propose(t, Request{Text: text, Region: region, RunOn: random.IntN(3) == 0})
		if err != nil && !errors.Is(err, ErrTooMany) && !errors.Is(err, ErrNoWriting) {
			t.Errorf("%q in %v: %v", text, region, err)
		}
		for _, box := range boxes {
			if box.Empty() || !box.In(region) {
				t.Errorf("%q in %v has the box %v", text, region, box.Rectangle)
			}
		}
	}
}

func TestReadsAreBoundedOnAHugeImage(t *testing.T) {
	const enlargement = 100
	l := plainLeaf()
	read := func(region image.Rectangle, size image.Point) (image.Image, error) {
		if size.X*size.Y > mostPixels {
			t.Fatalf("a read of %v", size)
		}
		return l.read(image.Rectangle{Min: region.Min.Div(enlargement), Max: region.Max.Div(enlargement)}, size)
	}
	boxes, err := Boxes(t.Context(), read, Request{Text: l.text(), Region: image.Rectangle{Max: l.picture.Rect.Max.Mul(enlargement)}})
	if err != nil {
		t.Fatal(err)
	}
	for i, box := range boxes {
		testenv.Equal(t, "the box holds its centre", centreOf(l.known[i]).Mul(enlargement).In(box.Rectangle), true)
	}
}
