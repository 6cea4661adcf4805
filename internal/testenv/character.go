package testenv

import (
	"image"
	"image/color"
	"image/draw"
	"math/rand/v2"
)

// DrawCharacter draws level and upright strokes at random, which just fill a box.
func DrawCharacter(picture draw.Image, box image.Rectangle, ink color.Color, random *rand.Rand) {
	width := max(box.Dx()/11, 2)
	between := func(from, to int) int { return from + random.IntN(max(to-from, 1)) }
	stroke := func(left, top, right, bottom int) {
		draw.Draw(picture, image.Rect(left, top, right, bottom).Intersect(box), image.NewUniform(ink), image.Point{}, draw.Src)
	}

	x, y := between(box.Min.X+box.Dx()/3, box.Max.X-box.Dx()/3), between(box.Min.Y+box.Dy()/3, box.Max.Y-box.Dy()/2)
	stroke(x, box.Min.Y, x+width, box.Max.Y)
	stroke(box.Min.X, y, box.Max.X, y+width)
	for _, fifths := range []int{1, 4} {
		x = box.Min.X + box.Dx()*fifths/5 - between(0, width)
		y = box.Min.Y + box.Dy()*fifths/5 - between(0, width)
		stroke(between(box.Min.X, box.Min.X+box.Dx()/3), y, between(box.Max.X-box.Dx()/3, box.Max.X), y+width)
		stroke(x, between(box.Min.Y, box.Min.Y+box.Dy()/2), x+width, between(box.Max.Y-box.Dy()/3, box.Max.Y))
	}
}
