package request

import (
	"fmt"
	"image"
	"math"
	"strings"
)

func (m Image) size(text string, region image.Rectangle) (image.Point, error) {
	// Version 2 has no mark for enlarging, and allows it always.
	form, enlarge := text, m.Version == 2
	if m.Version == 3 {
		form, enlarge = strings.CutPrefix(text, "^")
	}
	size, ok := m.readSize(form, region, enlarge)
	fault := ""
	switch {
	case !ok && m.Version == 3:
		fault = "it must be max, w,h, w, or ,h or !w,h or pct:n, with ^ in front to enlarge"
	case !ok:
		fault = "it must be full, max, w,h, w, or ,h or !w,h or pct:n"
	case size.X < 1 || size.Y < 1:
		fault = "it is less than one pixel"
	case !enlarge && exceeds(size, region.Size()):
		fault = "it is larger than the region; put ^ in front to enlarge"
	case !m.allows(size):
		fault = fmt.Sprintf("%d × %d is beyond the maxArea of %d pixels or the maxWidth of %d", size.X, size.Y, m.MaxArea, m.MaxSide)
	default:
		return size, nil
	}
	return size, &Error{"size", text, fault}
}

func (m Image) readSize(form string, region image.Rectangle, enlarge bool) (image.Point, bool) {
	own := region.Size()
	switch percent, isPercent := strings.CutPrefix(form, "pct:"); {
	case form == "full":
		return own, m.Version == 2
	case form == "max" && enlarge && m.Version == 3:
		return m.largest(own, image.Pt(m.MaxSide, m.MaxSide)), true
	case form == "max":
		return m.largest(own, own), true
	case isPercent:
		n, ok := decimal(percent)
		if n == 0 {
			return image.Point{}, ok
		}
		size := scaled(own, n/100)
		if n > 100 && !enlarge {
			size = size.Add(image.Pt(1, 1)) // refused even where it rounds to the region's size
		}
		return size, ok
	}

	form, confined := strings.CutPrefix(form, "!")
	first, second, comma := strings.Cut(form, ",")
	width, hasWidth := whole(first)
	height, hasHeight := whole(second)
	switch {
	case !comma:
	case hasWidth && hasHeight && confined && width > 0 && height > 0:
		return m.confine(image.Pt(width, height), region), true
	case hasWidth && hasHeight:
		return image.Pt(width, height), true
	case confined:
	case hasWidth && second == "":
		return m.byWidth(width, region), true
	case hasHeight && first == "":
		exact := scaled(own, float64(height)/float64(own.Y))
		return m.natural(region, image.Pt(exact.X, height), func(size image.Point) bool { return size.Y == height }), true
	}
	return image.Point{}, false
}

func (m Image) byWidth(width int, region image.Rectangle) image.Point {
	exact := scaled(region.Size(), float64(width)/float64(region.Dx()))
	return m.natural(region, image.Pt(width, exact.Y), func(size image.Point) bool { return size.X == width })
}

// natural prefers a tile's own size to the exact proportion. A level's size is
// rounded up, so a viewer that asks for a narrow edge tile by its width alone
// expects a height that the proportion would miss by many pixels.
func (m Image) natural(region image.Rectangle, exact image.Point, fits func(image.Point) bool) image.Point {
	best, least := exact, math.MaxInt
	for _, size := range m.Natural(region) {
		miss := size.Sub(exact)
		if distance := max(miss.X, -miss.X, miss.Y, -miss.Y); fits(size) && distance < least {
			best, least = size, distance
		}
	}
	return best
}

func (m Image) confine(box image.Point, region image.Rectangle) image.Point {
	return m.natural(region, m.largest(region.Size(), box), func(size image.Point) bool { return size == box })
}

// largest is the largest size of this shape that fits both the box and the limits.
func (m Image) largest(shape, box image.Point) image.Point {
	w, h := float64(shape.X), float64(shape.Y)
	scale := min(float64(min(box.X, m.MaxSide))/w, float64(min(box.Y, m.MaxSide))/h)
	if size := scaled(shape, scale); m.allows(size) {
		return size
	}
	scale = min(scale, math.Sqrt(float64(m.MaxArea)/(w*h)))
	return image.Pt(max(int(w*scale), 1), max(int(h*scale), 1))
}

func (m Image) allows(size image.Point) bool {
	return size.X <= m.MaxSide && size.Y <= m.MaxSide && size.X*size.Y <= m.MaxArea
}

func scaled(size image.Point, scale float64) image.Point {
	side := func(n int) int { return int(max(min(math.Round(float64(n)*scale), 1e9), 1)) }
	return image.Pt(side(size.X), side(size.Y))
}

func exceeds(size, limit image.Point) bool { return size.X > limit.X || size.Y > limit.Y }
