// Package simulate makes stones and second impressions of them, for tests and benchmarks of alignment.
package simulate

import (
	"image"
	"math"
	"math/rand/v2"
)

// Text picks so many characters from a script of 300, some much more often than others, as a language does.
func Text(seed uint64, length int) []int {
	random := rand.New(rand.NewPCG(seed, 1))
	text := make([]int, length)
	for i := range text {
		text[i] = int(math.Pow(300, random.Float64()))
	}
	return text
}

// Stone carves a text in rows, pale on dark, with a square of some pixels for each character.
// A character has the same strokes wherever it stands, but for the carver's hand.
func Stone(seed uint64, text []int, columns, side int) *image.Gray {
	rows := (len(text) + columns - 1) / columns
	stone := image.NewGray(image.Rect(0, 0, columns*side, rows*side))
	hand := rand.New(rand.NewPCG(seed, 2))
	for i := range stone.Pix {
		stone.Pix[i] = uint8(25 + hand.IntN(16))
	}

	for i, character := range text {
		shape := rand.New(rand.NewPCG(uint64(character), 3))
		place := func(x, y float64) (float64, float64) {
			x = float64(i%columns) + min(max(x, 0.12), 0.88) + 0.012*hand.NormFloat64()
			y = float64(i/columns) + min(max(y, 0.12), 0.88) + 0.012*hand.NormFloat64()
			return x * float64(side), y * float64(side)
		}
		for range 5 + shape.IntN(5) {
			x, y := 0.15+0.7*shape.Float64(), 0.15+0.7*shape.Float64()
			sin, cos := math.Sincos([]float64{0, 0, 0, 1.57, 1.57, 0.8, 2.2}[shape.IntN(7)])
			half := 0.08 + 0.27*shape.Float64()
			fromX, fromY := place(x-half*cos, y-half*sin)
			toX, toY := place(x+half*cos, y+half*sin)
			drawLine(stone, fromX, fromY, toX, toY, 0.028*float64(side), 225)
		}
	}
	return stone
}

// drawLine draws a line with round ends and a soft edge.
func drawLine(picture *image.Gray, fromX, fromY, toX, toY, radius float64, grey uint8) {
	box := image.Rect(int(fromX), int(fromY), int(toX), int(toY)).Inset(-int(radius) - 2).Intersect(picture.Rect)
	dx, dy := toX-fromX, toY-fromY
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			px, py := float64(x)+0.5-fromX, float64(y)+0.5-fromY
			along := unit((px*dx + py*dy) / (dx*dx + dy*dy + 1e-9))
			px, py = px-along*dx, py-along*dy
			cover := unit(radius + 0.5 - math.Sqrt(px*px+py*py))
			pixel := &picture.Pix[picture.PixOffset(x, y)]
			*pixel = uint8(float64(*pixel) + cover*(float64(grey)-float64(*pixel)))
		}
	}
}

// unit keeps a value between 0 and 1.
func unit(value float64) float64 { return min(max(value, 0), 1) }
