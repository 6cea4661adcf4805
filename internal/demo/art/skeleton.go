package art

import (
	_ "embed" // for the skeleton files
	"fmt"
	"strconv"
	"strings"
	"sync"
)

var (
	//go:embed clerical.txt
	clericalText string
	//go:embed oracle.txt
	oracleText string
	//go:embed figures.txt
	figuresText string

	clericalForms = sync.OnceValue(func() skeletons { return parseSkeletons(clericalText) })
	oracleForms   = sync.OnceValue(func() skeletons { return parseSkeletons(oracleText) })
	figures       = sync.OnceValue(func() skeletons { return parseSkeletons(figuresText) })
)

// skeletons maps a character, or the name of a motif, to its strokes.
type skeletons map[string][]stroke

type stroke struct {
	kind  byte
	sizes []float64
	path  []point // in a unit square centred on the origin
}

// parseSkeletons reads lines of a name followed by strokes, which semicolons
// separate. A stroke is an optional kind and then points written XXYY, from 00
// to 99, with y running down.
//
// Characters use: no kind, an even curve; z, straight segments; b, a box by two
// corners; d, a dot (點); p, a left sweep (撇); n, a right sweep (捺); w, a
// horizontal with a wave tail (波磔).
//
// Motifs use: f, a filled outline; l, a line through the listed widths; o, a
// disc of a diameter; r, a ring of a diameter and width. A capital cuts back
// into the figure.
//
// The files are embedded, so a mistake in one is a bug and panics.
func parseSkeletons(text string) skeletons {
	all := skeletons{}
	for line := range strings.Lines(text) {
		name, rest, ok := strings.Cut(line, " ")
		if !ok || name == "#" {
			continue
		}
		for field := range strings.SplitSeq(rest, ";") {
			all[name] = append(all[name], parseStroke(name, strings.Fields(field)))
		}
	}
	return all
}

func parseStroke(name string, words []string) stroke {
	number := func(s string) float64 {
		n, err := strconv.Atoi(s)
		if err != nil {
			panic(fmt.Sprintf("art: skeleton of %s: %v", name, err))
		}
		return float64(n) / 100
	}
	var s stroke
	if head := words[0]; head[0] > '9' {
		s.kind, words = head[0], words[1:]
		for size := range strings.FieldsFuncSeq(head[1:], func(r rune) bool { return r == ',' }) {
			s.sizes = append(s.sizes, number(size))
		}
	}
	for _, w := range words {
		s.path = append(s.path, point{number(w[:2]) - .5, number(w[2:]) - .5})
	}
	if s.kind == 'b' {
		s.kind, s.path = 'z', box(s.path[0].x, s.path[0].y, s.path[1].x, s.path[1].y)
	}
	return s
}
