package propose

import (
	"encoding/json"
	"image"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/disintegration/imaging"

	"tapian/internal/testenv"
)

// readLeaves reads a leaves.json, and the pictures beside it.
func readLeaves(t testing.TB, path string) []leaf {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var entries []struct {
		Image   string
		Lines   []string
		Boxes   [][4]int
		Centres [][2]int
	}
	if err := json.Unmarshal(data, &entries); err != nil {
		t.Fatal(err)
	}

	var leaves []leaf
	for _, entry := range entries {
		picture, err := imaging.Open(filepath.Join(filepath.Dir(path), entry.Image))
		if err != nil {
			t.Fatal(err)
		}
		l := leaf{name: entry.Image, picture: imaging.Clone(picture), lines: entry.Lines}
		for _, box := range entry.Boxes {
			l.known = append(l.known, image.Rect(box[0], box[1], box[2], box[3]))
		}
		for _, centre := range entry.Centres {
			l.known = append(l.known, image.Rect(centre[0], centre[1], centre[0]+1, centre[1]+1))
		}
		leaves = append(leaves, l)
	}
	return leaves
}

func realLeaves(t testing.TB) []leaf { return readLeaves(t, testenv.Corpus(t, "reading/leaves.json")) }

// judge proposes boxes for the real leaves, changed by each seed in turn.
func judge(t testing.TB, change func(leaf, uint64) leaf, seeds ...uint64) results {
	var r results
	for _, l := range realLeaves(t) {
		for _, seed := range seeds {
			changed := change(l, seed)
			boxes, err := changed.propose(t, Request{})
			if err != nil {
				t.Errorf("%s, seed %d: %v", l.name, seed, err)
			}
			r.add(changed, boxes)
		}
	}
	return r
}

func unchanged(l leaf, _ uint64) leaf { return l }

// miscopied leaves one character out of the leaf's text.
func (l leaf) miscopied(seed uint64) leaf {
	omitted := rand.New(rand.NewPCG(seed, uint64(l.known[0].Min.X))).IntN(len(l.known))
	lines := make([][]int, len(l.lines))
	place := 0
	for i, line := range l.lines {
		for range utf8.RuneCountInString(line) {
			if place != omitted {
				lines[i] = append(lines[i], place)
			}
			place++
		}
	}
	return l.picked(lines...)
}

func wantTargets(t *testing.T, r results) {
	t.Helper()
	if percent(r.centred, r.all) < 95 {
		t.Errorf("%d of %d boxes hold their own centre and no other, want 95%%", r.centred, r.all)
	}
	if percent(r.overlapping, r.withBox) < 90 {
		t.Errorf("%d of %d boxes overlap the known one by 0.6, want 90%%", r.overlapping, r.withBox)
	}
}

func TestCrackedRealLeaves(t *testing.T) {
	t.Parallel()
	wantTargets(t, judge(t, leaf.cracked, 1))
}

func TestVariedRealLeaves(t *testing.T) {
	t.Parallel()
	wantTargets(t, judge(t, leaf.varied, 1))
}

// picked gives the leaf with other lines, each made of the characters at some places of its text.
func (l leaf) picked(lines ...[]int) leaf {
	characters, known := []rune(strings.Join(l.lines, "")), l.known
	l.lines, l.known = make([]string, len(lines)), nil
	for i, places := range lines {
		for _, place := range places {
			l.lines[i] += string(characters[place])
			l.known = append(l.known, known[place])
		}
	}
	return l
}

func TestOtherReadingsOfARealLeaf(t *testing.T) {
	l := realLeaves(t)[1]
	for name, test := range map[string]struct {
		leaf    leaf
		request Request
	}{
		"running text":  {l, Request{Text: strings.Join(l.lines, "") + "祖父鳳孝廉張掖屬國都尉丞", RunOn: true}},
		"one character": {l.picked([]int{8}), Request{Region: image.Rect(160, 240, 275, 345)}},
		"one row":       {l.picked([]int{1, 7, 13}), Request{Region: image.Rect(0, 110, 414, 235)}},
		"a heading":     {l.picked([]int{0, 6, 12}, []int{1, 2, 3, 4, 5}, []int{7, 8, 9, 10, 11}, []int{13, 14, 15, 16, 17}), Request{}},
	} {
		t.Run(name, func(t *testing.T) { wantAll(t, test.leaf, test.request, 0.6) })
	}
}

// BenchmarkRealLeaves reports how right the boxes are, and how well doubt picks out the wrong ones.
func BenchmarkRealLeaves(b *testing.B) {
	for _, set := range []struct {
		name   string
		change func(leaf, uint64) leaf
		seeds  []uint64
	}{
		{"plain", unchanged, []uint64{0}},
		{"varied", leaf.varied, []uint64{11, 12, 13, 14, 15}},
		{"cracked", leaf.cracked, []uint64{11, 12, 13}},
		{"miscopied", leaf.miscopied, []uint64{1, 2, 3}},
	} {
		b.Run(set.name, func(b *testing.B) {
			var r results
			for b.Loop() {
				r = judge(b, set.change, set.seeds...)
			}
			b.ReportMetric(percent(r.centred, r.all), "%centred")
			b.ReportMetric(percent(r.overlapping, r.withBox), "%overlapping")
			b.ReportMetric(percent(r.doubtful, r.all), "%doubtful")
			b.ReportMetric(float64(r.wrong), "wrong")
			b.ReportMetric(float64(r.wrongAndMarked), "wrong-and-doubtful")
		})
	}
}
