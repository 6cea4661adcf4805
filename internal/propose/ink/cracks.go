package ink

import (
	"cmp"
	"image"
	"slices"
)

// RemoveCracks takes out of the strokes each line that runs on, however crookedly, for more than some width or height.
// What crosses such a line is kept.
func (m *Map) RemoveCracks(longest image.Point, unit int) {
	turned := m.Strokes.transposed()
	// Cracks are followed on a coarser plane, which bridges their small breaks.
	step := max(unit/40, 1)
	coarse := coarseInk(m.Strokes, m.Blots, step)
	for _, path := range longPaths(coarse.transposed(), longest.X/step) {
		eraseAlong(turned, path, step)
	}
	level := turned.transposed()
	for _, path := range longPaths(coarse, longest.Y/step) {
		eraseAlong(m.Strokes, path, step)
	}
	for i, value := range level.Pix {
		m.Strokes.Pix[i] = min(m.Strokes.Pix[i], value)
	}
}

// NearStrokes is high within some reach of ink that is about as wide as a stroke, and low on hairlines and specks away from it.
func (m *Map) NearStrokes(reach int) Plane {
	core := max(int(0.3*m.StrokeWidth-0.4), 0)
	return m.Strokes.opened(core).dilated(reach)
}

// coarseInk is 1 for each square of some side that has a stroke or a blot.
func coarseInk(strokes, blots Plane, side int) Plane {
	coarse := newPlane((strokes.Width+side-1)/side, (strokes.Height+side-1)/side)
	for y := range strokes.Height {
		row, blotted := coarse.Row(y/side), blots.Row(y)
		for x, value := range strokes.Row(y) {
			if value >= 128 || blotted[x] > 0 {
				row[x/side] = 1
			}
		}
	}
	return coarse
}

// longPaths finds the paths that go down through ink for some number of rows, and are nearly straight. Each is given from its foot.
func longPaths(inked Plane, rows int) [][]image.Point {
	// A path earns rowGain for each row, less the square of its step aside.
	const rowGain = 16
	scores, steps := make([]int32, len(inked.Pix)), make([]int8, len(inked.Pix))
	var ends []int
	for i, value := range inked.Pix {
		if value == 0 {
			continue
		}
		scores[i] = rowGain
		if i < inked.Width {
			continue
		}
		x := i % inked.Width
		for aside := max(-2, -x); aside <= min(2, inked.Width-1-x); aside++ {
			if score := scores[i-inked.Width+aside] + int32(rowGain-aside*aside); score > scores[i] {
				scores[i], steps[i] = score, int8(aside)
			}
		}
		if int(scores[i]) > rows*rowGain*3/4 {
			ends = append(ends, i)
		}
	}
	slices.SortStableFunc(ends, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })

	var paths [][]image.Point
	for _, at := range ends {
		// A path ends where it joins a longer one, so that a stroke that touches a crack is not taken for a part of it.
		var path []image.Point
		for ; at >= 0 && scores[at] > 0; at += int(steps[at]) - inked.Width {
			scores[at] = 0
			path = append(path, image.Pt(at%inked.Width, at/inked.Width))
		}
		if len(path) >= rows && isSmooth(path, max(rows/10, 1)) {
			paths = append(paths, path)
		}
	}
	return paths
}

// isSmooth reports whether a path seldom strays from its chords of some reach, as one through characters that touch does.
func isSmooth(path []image.Point, reach int) bool {
	strayed := 0
	for i := reach; i < len(path)-reach; i++ {
		bend := path[i-reach].X + path[i+reach].X - 2*path[i].X
		strayed += max(bend, -bend)
	}
	return float64(strayed) < 0.45*float64(reach*(len(path)-2*reach))
}

// eraseAlong clears the ink across a path of a coarser plane, wherever it is not much wider than it usually is.
func eraseAlong(strokes Plane, path []image.Point, step int) {
	var runs [][]uint8
	for _, at := range path {
		for y := at.Y * step; y < min((at.Y+1)*step, strokes.Height); y++ {
			if run := runAt(strokes.Row(y), at.X*step, step); len(run) > 0 {
				runs = append(runs, run)
			}
		}
	}
	slices.SortFunc(runs, func(a, b []uint8) int { return len(a) - len(b) })
	for _, run := range runs {
		if len(run) <= 2*len(runs[len(runs)/3])+1 {
			clear(run)
		}
	}
}

// runAt gives the unbroken ink of a row that meets some pixels of it, or that is next to them.
func runAt(row []uint8, from, count int) []uint8 {
	const inked = 100
	for x := max(from-1, 0); x < min(from+count+1, len(row)); x++ {
		if row[x] < inked {
			continue
		}
		left, right := x, x
		for left > 0 && row[left-1] >= inked {
			left--
		}
		for right < len(row) && row[right] >= inked {
			right++
		}
		return row[left:right]
	}
	return nil
}
