package align

import (
	"image"
	"math"
)

// leastOverlap is the share of one sheet or the other that both must show.
const leastOverlap = 0.1

// tally adds up the cells of a part of the overlap. Its unit is the area of one cell.
type tally struct {
	// agreeing cells have the same strokes on both sheets, and differing ones have other strokes.
	agreeing, differing float64
	// oneSided cells have more on one sheet than on the other, as where the stone has worn or cracked.
	oneSided float64
}

// evidence is what speaks for and against an alignment.
type evidence struct {
	whole, core tally
	// strength counts the agreeing cells by how alike they are. One character, carved twice, gives little of it.
	strength float64
	// share is that of the overlay, and breadth is the overlap's in cells.
	share, breadth float64
	ties           []Tie
	agreeing       []cell
}

// suffices asks more of weak evidence and of a small overlap,
// since the same few characters may well stand together on another leaf.
func (e evidence) suffices() bool {
	// Photographs of facing leaves often have a sliver in common.
	if e.share < 0.5 && e.breadth < 2.5 {
		return false
	}
	rest := 1 - e.share
	needed := 0.48 + (1+2.5*rest*rest)/e.strength
	// Wear weighs more in the core, or a blank leaf would align with a written one on the same mount.
	return e.whole.agreement(0.06) > needed && e.core.agreement(0.15) > 0.5
}

// agreement is the share of the cells that agree. A one-sided cell counts against it with the weight given for wear.
func (t tally) agreement(wear float64) float64 {
	return t.agreeing / (t.agreeing + t.differing + wear*t.oneSided + 1e-9)
}

func (t *tally) add(more tally) {
	t.agreeing += more.agreeing
	t.differing += more.differing
	t.oneSided += more.oneSided
}

// weigh sorts the cells that have strokes on either sheet by what they say of a matrix.
func (o overlay) weigh(cells []cell, matrix Matrix) evidence {
	plainA, plainB := plainDetail(cells, o.outline.core())
	// A cell whose centre is in here lies wholly in the core, unless the overlap is narrow.
	core := o.outline.shrunk(max(coreShare-cellSide/o.outline.breadth(), 0.4))
	// Paper stretches by a small share of its size.
	slack := 2 + 0.015*math.Sqrt(o.outline.area())
	fitted := o.toA.Then(matrix).Then(o.toB.Inverse())
	area := math.Pow(float64(o.cellSpacing())/cellSide, 2)

	e := evidence{share: o.share, breadth: o.outline.breadth() / cellSide}
	for _, c := range cells {
		var t tally
		inA, inB := c.detailA > plainA, c.detailB > plainB
		switch {
		case !inA && !inB:
		case c.found && fitted.at(c.centre()).distance(c.centre().plus(c.shift)) < slack:
			t.agreeing = area
			e.agreeing = append(e.agreeing, c)
			e.strength += area * clamp((c.likeness-0.68)/0.2, 1)
			if p := o.pairOf(c); c.likeness > alike+0.1 {
				e.ties = append(e.ties, Tie{p.from.x, p.from.y, p.to.x, p.to.y})
			}
		case inA && inB && o.nesting(c) < 0.6:
			t.differing = area
		default:
			t.oneSided = area
		}
		e.whole.add(t)
		if core.holds(c.centre()) {
			e.core.add(t)
		}
	}
	return e
}

// likenesses says how alike agreeing cells usually are: to the same place on the second sheet, and to some other place near it.
// The two are close where only a grid or a pattern agrees, or where each character is seen as no more than a spot.
func (o overlay) likenesses(agreeing []cell) (same, other float64) {
	const samples, near, far = 15, 6, cellSide
	var sames, others []float64
	for i := range samples {
		c := agreeing[i*len(agreeing)/samples]
		var best float64
		for y := -far; y <= far; y += 2 {
			for x := -far; x <= far; x += 2 {
				shift := c.shift.rounded().Add(image.Pt(x, y))
				if x*x+y*y >= near*near && o.b.holdsCell(c.corner.Add(shift)) {
					best = max(best, correlation(o.a, o.b, c.corner, shift))
				}
			}
		}
		sames = append(sames, c.likeness)
		others = append(others, best)
	}
	return quantile(sames, 0.5), quantile(others, 0.5)
}

// plainDetail gives for each sheet the detail up to which a cell is taken to have no strokes.
func plainDetail(cells []cell, core polygon) (a, b float64) {
	var detailsA, detailsB []float64
	for _, c := range cells {
		if core.holds(c.centre()) {
			detailsA = append(detailsA, c.detailA)
			detailsB = append(detailsB, c.detailB)
		}
	}
	plain := func(details []float64) float64 {
		return max(0.55*quantile(details, 0.8), 0.5*quantile(details, 0.97), 0.03)
	}
	return plain(detailsA), plain(detailsB)
}

// nesting is Loevinger's H for the pale parts of a cell. It is 1 if those of one sheet lie within those of the other,
// as they do where strokes are lost or a crack is added, and about 0 for unrelated strokes.
func (o overlay) nesting(c cell) float64 {
	shift := c.shift.rounded()
	inner := image.Rectangle{Max: o.a.size()}.Inset(1)
	square := image.Rect(0, 0, cellSide, cellSide).Add(c.corner).Intersect(inner).Intersect(inner.Sub(shift))
	middleA, middleB := o.greyA.edgeGrey(square), o.greyB.edgeGrey(square.Add(shift))

	var paleA, paleB, paleBoth float64
	for y := square.Min.Y; y < square.Max.Y; y++ {
		for x := square.Min.X; x < square.Max.X; x++ {
			inA, inB := o.greyA.row(y)[x] > middleA, o.greyB.row(y + shift.Y)[x+shift.X] > middleB
			if inA {
				paleA++
			}
			if inB {
				paleB++
			}
			if inA && inB {
				paleBoth++
			}
		}
	}
	byChance := paleA * paleB / float64(square.Dx()*square.Dy()+1)
	return (paleBoth - byChance) / (min(paleA, paleB) - byChance + 1)
}

// edgeGrey is the grey where a square's edges are steepest, which parts the pale from the dark.
func (p plane) edgeGrey(square image.Rectangle) float32 {
	var sum, total float32
	for y := square.Min.Y; y < square.Max.Y; y++ {
		for i := y*p.width + square.Min.X; i < y*p.width+square.Max.X; i++ {
			dx, dy := p.values[i+1]-p.values[i-1], p.values[i+p.width]-p.values[i-p.width]
			sum += (dx*dx + dy*dy) * p.values[i]
			total += dx*dx + dy*dy
		}
	}
	return sum / (total + 1e-6)
}
