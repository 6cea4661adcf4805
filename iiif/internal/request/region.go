package request

import (
	"image"
	"math"
	"strings"
)

func (m Image) region(text string) (image.Rectangle, error) {
	bounds := image.Rectangle{Max: m.Size}
	switch text {
	case "full":
		return bounds, nil
	case "square":
		side := min(m.Size.X, m.Size.Y)
		return image.Rect(0, 0, side, side).Add(m.Size.Sub(image.Pt(side, side)).Div(2)), nil
	}

	rest, percent := strings.CutPrefix(text, "pct:")
	var values [4]float64
	for i := range values {
		var field string
		var more, ok bool
		field, rest, more = strings.Cut(rest, ",")
		if values[i], ok = decimal(field); !ok || more != (i < 3) || !percent && strings.Contains(field, ".") {
			return bounds, &Error{"region", text, "it must be full, square, x,y,w,h or pct:x,y,w,h"}
		}
		if percent {
			values[i] *= float64([]int{m.Size.X, m.Size.Y}[i%2]) / 100
		}
	}
	// Rounding the edges, and not the width, lets regions that meet in percent meet in pixels.
	edge := func(value float64) int { return int(math.Round(value)) }
	x, y, width, height := values[0], values[1], values[2], values[3]
	region := image.Rect(edge(x), edge(y), edge(x+width), edge(y+height)).Intersect(bounds)
	if region.Empty() {
		return region, &Error{"region", text, "it is empty, or lies outside the image"}
	}
	return region, nil
}
