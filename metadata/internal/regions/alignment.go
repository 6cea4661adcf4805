package regions

import (
	"encoding/json"
	"fmt"
	"image"
	"math"
	"slices"

	"tapian/internal/align"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/store"
)

// Alignment says how a page of one scan lies on that of another. It has all that it needs, so it outlasts the purge of either.
type Alignment struct {
	From Frame `json:"from"`
	To   Frame `json:"to"`
	// Matrix is nil if the two did not align.
	Matrix *align.Matrix `json:"matrix,omitempty"`
	// Uncompared is set if the pictures were not even looked at.
	Uncompared bool `json:"uncompared,omitempty"`
}

func (a Alignment) reversed() Alignment {
	a.From, a.To = a.To, a.From
	if a.Matrix != nil {
		inverse := a.Matrix.Inverse()
		a.Matrix = &inverse
	}
	return a
}

// Joins reports whether it is between two images, in either direction.
func (a Alignment) Joins(one, other string) bool {
	return a.From.Image == one && a.To.Image == other || a.From.Image == other && a.To.Image == one
}

// Alignments join the scans that some boxes have lain on. There is at most one way from any of them to another.
type Alignments []Alignment

// DecodeAlignments reads the column of that name.
func DecodeAlignments(stored string) (Alignments, error) {
	if stored == "" {
		return nil, nil
	}
	var alignments Alignments
	if err := json.Unmarshal([]byte(stored), &alignments); err != nil {
		return nil, fmt.Errorf("reading stored alignments: %w", err)
	}
	return alignments, nil
}

// Lead reports whether there is a way from one image to another.
func (all Alignments) Lead(from, to string) bool {
	_, found := all.way(from, to)
	return found
}

func (all Alignments) way(from, to string) ([]Alignment, bool) {
	if from == to {
		return nil, true
	}
	for i, first := range all {
		if first.To.Image == from {
			first = first.reversed()
		}
		if first.From.Image != from {
			continue
		}
		if rest, found := slices.Concat(all[:i], all[i+1:]).way(first.To.Image, to); found {
			return append([]Alignment{first}, rest...), true
		}
	}
	return nil, false
}

// Leave notes how a scan lies as its boxes leave it. Turning a re-scan that came on its side may have corrected that.
func (all Alignments) Leave(scan Frame) {
	for i := range all {
		for _, frame := range []*Frame{&all[i].From, &all[i].To} {
			if frame.Image == scan.Image {
				frame.ToFirstScan = scan.ToFirstScan
			}
		}
	}
}

// Passage takes boxes from one frame to another.
type Passage struct {
	// Scaled is set if some two scans on the way did not align, so that boxes are only scaled from one to the other.
	Scaled bool
	// Doubtful is set if there is no reason to think that those two are framed alike.
	Doubtful bool
	legs     []Alignment
}

// Passage finds the way between two frames, which must have sizes.
func (all Alignments) Passage(from, to Frame) Passage {
	way, found := all.way(from.Image, to.Image)
	p := Passage{Doubtful: !found}
	at := from
	goTo := func(next Frame, matrix *align.Matrix) {
		if !next.HasSize() {
			p.Doubtful = true
			return
		}
		if matrix == nil && next.Image != at.Image {
			p.Scaled = true
			p.Doubtful = p.Doubtful || !at.hasProportionsOf(next)
		}
		if next != at {
			p.legs = append(p.legs, Alignment{From: at, To: next, Matrix: matrix})
		}
		at = next
	}

	for _, step := range way {
		if step.Matrix == nil && step.To.Image == to.Image {
			step.To = to
		}
		goTo(step.From, nil)
		goTo(step.To, step.Matrix)
		p.Doubtful = p.Doubtful || step.Uncompared
	}
	goTo(to, nil)
	return p
}

// Box carries the box of a character, which may come to lie beyond the edge.
func (p Passage) Box(box image.Rectangle) image.Rectangle { return p.carry(box, align.Matrix.Box) }

func (p Passage) carry(box image.Rectangle, byMatrix func(align.Matrix, image.Rectangle) image.Rectangle) image.Rectangle {
	for _, leg := range p.legs {
		if leg.Matrix != nil {
			box = byMatrix(*leg.Matrix, box)
		} else {
			box = leg.From.scale(box, leg.To)
		}
	}
	return box
}

// roundCorners bounds a region's corners, since an inscription has characters in them.
func roundCorners(matrix align.Matrix, region image.Rectangle) image.Rectangle {
	var xs, ys []int
	for _, corner := range []image.Point{region.Min, region.Max, {region.Min.X, region.Max.Y}, {region.Max.X, region.Min.Y}} {
		x, y := matrix.Apply(float64(corner.X), float64(corner.Y))
		xs = append(xs, int(math.Round(x)))
		ys = append(ys, int(math.Round(y)))
	}
	return image.Rect(slices.Min(xs), slices.Min(ys), slices.Max(xs), slices.Max(ys))
}

// alignedRegion says where a region lies on another scan, if their page has been aligned for the sake of its
// characters' boxes. Otherwise, or if the other scan does not show the region, it returns an empty rectangle.
func alignedRegion(s *store.Session, region image.Rectangle, page int, source, target string) (image.Rectangle, error) {
	onEither := clause.OneOf("image", []string{source, target}).AndWhen("page = ? AND alignments <> ''", page)
	stored, err := s.Texts("SELECT alignments FROM box_sets", onEither)
	if err != nil || len(stored) == 0 {
		return image.Rectangle{}, err
	}
	from, err := FrameOf(s, source, page)
	if err != nil {
		return image.Rectangle{}, err
	}
	to, err := FrameOf(s, target, page)
	if err != nil || !from.HasSize() || !to.HasSize() {
		return image.Rectangle{}, err
	}

	for _, each := range stored {
		alignments, err := DecodeAlignments(each)
		if err != nil {
			return image.Rectangle{}, err
		}
		if passage := alignments.Passage(from, to); !passage.Scaled {
			return passage.carry(region, roundCorners).Intersect(to.Bounds()), nil
		}
	}
	return image.Rectangle{}, nil
}
