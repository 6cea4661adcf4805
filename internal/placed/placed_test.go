package placed

import (
	"encoding/json"
	"image"
	"os"
	"strings"
	"testing"

	"tapian/internal/carved"
	"tapian/internal/testenv"
	"tapian/metadata"
)

// laidOut boxes a text as some drawings show it, one for each leaf. In a drawing, / ends a row, and a letter is
// the character at that position, from a. Each cell is 100 pixels, and each box 80.
func laidOut(typed string, drawings ...string) *Text {
	characters := carved.Split(typed)
	var pictures []metadata.Picture
	var sets []metadata.BoxSet
	for i, drawing := range drawings {
		set := metadata.BoxSet{Transcription: "t", Picture: metadata.Picture{Image: "I0001", Page: i + 1}}
		for position, character := range characters {
			for y, row := range strings.Split(drawing, "/") {
				if x := strings.IndexRune(row, 'a'+rune(position)); x >= 0 {
					set.Boxes = append(set.Boxes, metadata.CharacterBox{
						Position: position, Character: character.Text, X: 100 * x, Y: 100 * y, Width: 80, Height: 80, Accepted: true,
					})
				}
			}
		}
		pictures = append(pictures, set.Picture)
		sets = append(sets, set)
	}
	return On(pictures, sets).Text("t", typed)
}

func textsOf(t *Text, pieces []Piece) []string {
	var texts []string
	for _, piece := range pieces {
		texts = append(texts, t.Typed[piece.Start:piece.End])
	}
	return texts
}

func TestAMatchHasAPieceForEachColumn(t *testing.T) {
	for _, c := range []struct {
		name, typed, match string
		leaves, want       []string
	}{
		{"within a column", "甲乙，丙\n丁戊己", "乙，丙", []string{"da/eb/fc"}, []string{"乙，丙"}},
		{"over a column's end", "甲乙丙\n丁戊己", "乙丙\n丁", []string{"da/eb/fc"}, []string{"乙丙", "丁"}},
		{"a text without lines", "甲乙丙丁戊己", "丙丁戊", []string{"da/eb/fc"}, []string{"丙", "丁戊"}},
		{"lines that are not the columns", "甲乙\n丙丁戊己", "乙\n丙", []string{"da/eb/fc"}, []string{"乙\n丙"}},
		{"a column of one", "甲\n乙丙", "甲\n乙丙", []string{"ba/c"}, []string{"甲", "乙丙"}},
		{"a heading", "甲乙丙丁", "甲乙丙丁", []string{"cba/d"}, []string{"甲乙丙", "丁"}},
		{"on its side", "甲乙丙\n丁戊己", "乙丙\n丁戊", []string{"abc/def"}, []string{"乙丙", "丁戊"}},
		{"a tilt puts the next head above the foot", "甲乙丙", "乙丙", []string{"c/././././a/b"}, []string{"乙", "丙"}},
		{"empty places", "甲　　　　乙", "甲　　　　乙", []string{"a/././././b"}, []string{"甲　　　　乙"}},
		{"over a leaf's end", "甲乙丙丁", "乙丙", []string{"a/b", "./././c/d"}, []string{"乙", "丙"}},
		{"on two pictures", "甲乙丙", "乙丙", []string{"a/b/c", "b/c"}, []string{"乙丙", "乙丙"}},
		{"round a character without a box", "甲□丙丁", "甲□丙丁", []string{"a/./c"}, []string{"甲□丙"}},
		{"within a description", "甲⿰木目丙", "木", []string{"a/b/c"}, []string{"⿰木目"}},
		{"within a gloss", "甲（注）乙", "注", []string{"a/b"}, nil},
		{"without boxes", "甲乙丙", "乙", []string{"a/./c"}, nil},
	} {
		text := laidOut(c.typed, c.leaves...)
		start := strings.Index(c.typed, c.match)
		testenv.Equal(t, c.name, textsOf(text, text.Pieces(start, start+len(c.match))), c.want)
	}
}

func TestEachLeafGetsItsPartOfTheText(t *testing.T) {
	const many = "一二三四五六七八九"
	for _, c := range []struct {
		name, typed  string
		leaves, want []string
		isWhole      bool
	}{
		{"marks", "「甲乙。」〔丙〕丁。", []string{"a/b", "c/d"}, []string{"「甲乙。」", "〔丙〕丁。"}, true},
		{"lost characters", "□甲□\n□乙□", []string{"b", "e"}, []string{"□甲□", "□乙□"}, true},
		{"a whole and a detail", "甲乙丙。", []string{"b", "a/b/c"}, []string{"甲乙丙。", "乙"}, true},
		{"only the beginning", "甲乙" + many, []string{"a/b"}, []string{"甲乙"}, false},
		{"only the end", many + "甲", []string{"j"}, []string{"甲"}, false},
		{"a leaf between", "甲" + many + "乙", []string{"a", "k"}, []string{"甲", "乙"}, false},
	} {
		text := laidOut(c.typed, c.leaves...)
		parts, isWhole := text.Parts()
		testenv.Equal(t, c.name, textsOf(text, parts), c.want)
		testenv.Equal(t, c.name+": whole", isWhole, c.isWhole)
	}
}

func TestOnlyAcceptedBoxesOfThePresentTextAndPicturesCount(t *testing.T) {
	shown := metadata.Picture{Image: "I0001", Page: 1}
	sets := []metadata.BoxSet{
		{Transcription: "t", Picture: shown, Boxes: []metadata.CharacterBox{
			{Position: 0, Character: "甲"}, {Position: 1, Character: "丙", Accepted: true}, {Position: 2, Character: "丁", Accepted: true},
		}},
		{Transcription: "t", Picture: metadata.Picture{Image: "I0002", Page: 1}, Boxes: []metadata.CharacterBox{
			{Position: 0, Character: "甲", Accepted: true},
		}},
	}
	testenv.Equal(t, "text", On([]metadata.Picture{shown}, sets).Text("t", "甲乙"), (*Text)(nil))
}

func TestAViewLeavesOutAFarPiece(t *testing.T) {
	near := laidOut("甲乙\n丙", "ca/.b")
	testenv.Equal(t, "near", View(near.Pieces(3, 10)), image.Rect(-160, -160, 340, 340))
	far := laidOut("甲\n乙", "b"+strings.Repeat("/", 20)+".a")
	testenv.Equal(t, "far", View(far.Pieces(0, 7)), image.Rect(-60, 1840, 340, 2240))
}

func TestTheColumnsOfRealLeavesAreFoundWithoutLineBreaks(t *testing.T) {
	listed, err := os.ReadFile(testenv.Corpus(t, "reading/leaves.json"))
	if err != nil {
		t.Fatal(err)
	}
	var leaves []struct {
		Image   string
		Lines   []string
		Boxes   [][4]int
		Centres [][2]int
	}
	if err := json.Unmarshal(listed, &leaves); err != nil {
		t.Fatal(err)
	}

	for _, leaf := range leaves {
		// Two leaves have only the centres of their characters.
		for _, c := range leaf.Centres {
			leaf.Boxes = append(leaf.Boxes, [4]int{c[0] - 20, c[1] - 20, c[0] + 20, c[1] + 20})
		}
		typed := strings.Join(leaf.Lines, "")
		set := metadata.BoxSet{Transcription: "t"}
		for i, character := range carved.Split(typed) {
			box := leaf.Boxes[i]
			set.Boxes = append(set.Boxes, metadata.CharacterBox{
				Position: i, Character: character.Text, X: box[0], Y: box[1], Width: box[2] - box[0], Height: box[3] - box[1], Accepted: true,
			})
		}
		text := On([]metadata.Picture{set.Picture}, []metadata.BoxSet{set}).Text("t", typed)
		testenv.Equal(t, leaf.Image, textsOf(text, text.Pieces(0, len(typed))), leaf.Lines)
	}
}
