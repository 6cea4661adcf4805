package align

import (
	"image"
	"math"
)

// Matrix is a homography, by rows. It takes (x, y) to ((m0·x + m1·y + m2) / w, (m3·x + m4·y + m5) / w), where
// w is m6·x + m7·y + m8. The origin is the top left corner of the first pixel, whose centre is (0.5, 0.5).
type Matrix [9]float64

// Identity leaves every point where it is.
func Identity() Matrix { return scaling(1, 1) }

// Resize takes the pixels of a picture to those of the same picture at another size.
func Resize(from, to image.Point) Matrix {
	return scaling(float64(to.X)/float64(from.X), float64(to.Y)/float64(from.Y))
}

func scaling(x, y float64) Matrix { return Matrix{x, 0, 0, 0, y, 0, 0, 0, 1} }

func translation(x, y float64) Matrix { return Matrix{1, 0, x, 0, 1, y, 0, 0, 1} }

// Apply says where a point goes.
func (m Matrix) Apply(x, y float64) (float64, float64) {
	w := m[6]*x + m[7]*y + m[8]
	return (m[0]*x + m[1]*y + m[2]) / w, (m[3]*x + m[4]*y + m[5]) / w
}

// Then gives the matrix that applies m and then next.
func (m Matrix) Then(next Matrix) Matrix {
	var product Matrix
	for row := range 3 {
		for column := range 3 {
			for k := range 3 {
				product[3*row+column] += next[3*row+k] * m[3*k+column]
			}
		}
	}
	return product.normalised()
}

// Inverse leads back from the second picture to the first. Every matrix that Find gives has one.
func (m Matrix) Inverse() Matrix {
	return Matrix{
		m[4]*m[8] - m[5]*m[7], m[2]*m[7] - m[1]*m[8], m[1]*m[5] - m[2]*m[4],
		m[5]*m[6] - m[3]*m[8], m[0]*m[8] - m[2]*m[6], m[2]*m[3] - m[0]*m[5],
		m[3]*m[7] - m[4]*m[6], m[1]*m[6] - m[0]*m[7], m[0]*m[4] - m[1]*m[3],
	}.normalised()
}

// normalised makes the last number 1.
func (m Matrix) normalised() Matrix {
	last := m[8]
	if last == 0 {
		return m
	}
	for i := range m {
		// Adding zero turns -0 into 0.
		m[i] = m[i]/last + 0
	}
	return m
}

// Box carries the box round a character to the other picture, where it is upright again and may reach beyond the edge.
//
// Strokes seldom fill a box's corners, so it is the ellipse within the box that is carried over.
// Bounding the four corners would make the box grow with every turn.
func (m Matrix) Box(box image.Rectangle) image.Rectangle {
	halfWidth := float64(box.Dx()) / 2
	halfHeight := float64(box.Dy()) / 2
	from := point{float64(box.Min.X) + halfWidth, float64(box.Min.Y) + halfHeight}
	centre := m.at(from)
	across, down := m.axes(from)

	reachX := math.Hypot(across.x*halfWidth, down.x*halfHeight)
	reachY := math.Hypot(across.y*halfWidth, down.y*halfHeight)
	left := round(centre.x - reachX)
	top := round(centre.y - reachY)
	return image.Rect(left, top, max(round(centre.x+reachX), left+1), max(round(centre.y+reachY), top+1))
}

func (m Matrix) at(p point) point {
	x, y := m.Apply(p.x, p.y)
	return point{x, y}
}

// axes says what a step across and a step down become, near a point.
func (m Matrix) axes(p point) (across, down point) {
	across = m.at(point{p.x + 0.5, p.y}).minus(m.at(point{p.x - 0.5, p.y}))
	down = m.at(point{p.x, p.y + 0.5}).minus(m.at(point{p.x, p.y - 0.5}))
	return across, down
}

// zoom is how much larger things become near a point.
func (m Matrix) zoom(p point) float64 {
	across, down := m.axes(p)
	return math.Sqrt(math.Abs(across.cross(down)))
}

// suitsPaper reports whether paper and a camera could do near a point what the matrix does: neither mirror nor flatten it.
func (m Matrix) suitsPaper(p point) bool {
	const mostStretch = 1.6
	across, down := m.axes(p)
	area := across.cross(down)
	return area > 0 && (across.dot(across)+down.dot(down))/area < mostStretch+1/mostStretch
}

type point struct{ x, y float64 }

func (p point) plus(q point) point       { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point      { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point    { return point{p.x * k, p.y * k} }
func (p point) dot(q point) float64      { return p.x*q.x + p.y*q.y }
func (p point) cross(q point) float64    { return p.x*q.y - p.y*q.x }
func (p point) length() float64          { return math.Sqrt(p.dot(p)) }
func (p point) distance(q point) float64 { return p.minus(q).length() }

func (p point) rounded() image.Point { return image.Pt(round(p.x), round(p.y)) }

func pointOf(p image.Point) point { return point{float64(p.X), float64(p.Y)} }

func round(value float64) int { return int(math.Round(value)) }
