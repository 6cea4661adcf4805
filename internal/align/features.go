package align

import (
	"cmp"
	"math"
	"slices"
)

const (
	// layersPerLevel is the number of scales at which each level is searched.
	layersPerLevel = 3
	// firstBlur is the blur of a level's first layer, in its own pixels.
	firstBlur = 1.1
	// faintestBlob is the least contrast of a blob, in grey values.
	faintestBlob = 0.5
	// The strongest blobs of each square of a level are kept, so that faint ink beside a colour bar has its share.
	squareSide     = 64
	blobsPerSquare = 14
)

// feature is a light or dark blob, such as the end of a stroke or the space between two, with what surrounds it.
type feature struct {
	at    point
	scale float64
	// angle is the main direction of the edges round it, in radians.
	angle float64
	// contrast is negative for a dark blob.
	contrast   float64
	descriptor descriptor
}

// blob is an extreme of the difference of two Gaussians, in a level's own pixels.
type blob struct {
	at              point
	scale, contrast float64
	layer           int
}

// findFeatures searches one level, each of whose pixels is so many of the sheet's across.
func findFeatures(level plane, pixel float64) []feature {
	layers := blurredLayers(level)
	var features []feature
	for _, b := range strongestBlobs(findBlobs(layers), level.width) {
		for _, angle := range mainDirections(layers[b.layer], b) {
			features = append(features, feature{
				at:         b.at.times(pixel),
				scale:      b.scale * pixel,
				angle:      angle,
				contrast:   b.contrast,
				descriptor: describe(layers[b.layer], b, angle),
			})
		}
	}
	return features
}

func layerBlur(layer float64) float64 { return firstBlur * math.Exp2(layer/layersPerLevel) }

func blurredLayers(level plane) []plane {
	layers := make([]plane, layersPerLevel+3)
	// Any picture has about this much blur of its own.
	had := 0.5
	for i := range layers {
		wanted := layerBlur(float64(i))
		level = level.blurred(math.Sqrt(wanted*wanted - had*had))
		layers[i] = level
		had = wanted
	}
	return layers
}

func findBlobs(layers []plane) []blob {
	const border = 3
	width, height := layers[0].width, layers[0].height
	var blobs []blob
	for layer := 1; layer <= layersPerLevel; layer++ {
		for y := border; y < height-border; y++ {
			sharp, soft := layers[layer].row(y), layers[layer+1].row(y)
			for x := border; x < width-border; x++ {
				// Most pixels fail this test along the row, which is cheap.
				here := sharp[x] - soft[x]
				if (here-sharp[x-1]+soft[x-1])*(here-sharp[x+1]+soft[x+1]) < 0 || here*here < faintestBlob*faintestBlob {
					continue
				}
				if b, isBlob := blobAt(layers, layer, x, y); isBlob {
					blobs = append(blobs, b)
				}
			}
		}
	}
	return blobs
}

// blobAt tests whether a pixel stands out from its 26 neighbours in place and scale, and is not part of a long edge.
func blobAt(layers []plane, layer, x, y int) (blob, bool) {
	width := layers[0].width
	difference := func(dx, dy, dl int) float64 {
		i := (y+dy)*width + x + dx
		return float64(layers[layer+dl].values[i] - layers[layer+dl+1].values[i])
	}
	here := difference(0, 0, 0)
	for _, dl := range [...]int{0, -1, 1} {
		for dy := -1; dy <= 1; dy++ {
			for dx := -1; dx <= 1; dx++ {
				if (difference(dx, dy, dl)-here)*here > 0 {
					return blob{}, false
				}
			}
		}
	}

	left, right := difference(-1, 0, 0), difference(1, 0, 0)
	above, below := difference(0, -1, 0), difference(0, 1, 0)
	xx, yy := left+right-2*here, above+below-2*here
	xy := (difference(1, 1, 0) + difference(-1, -1, 0) - difference(1, -1, 0) - difference(-1, 1, 0)) / 4
	const mostElongated = 14
	if (xx+yy)*(xx+yy) >= mostElongated*(xx*yy-xy*xy) {
		return blob{}, false
	}
	return blob{
		at:       point{float64(x) + 0.5 + peakOffset(left, here, right), float64(y) + 0.5 + peakOffset(above, here, below)},
		scale:    layerBlur(float64(layer) + peakOffset(difference(0, 0, -1), here, difference(0, 0, 1))),
		contrast: here,
		layer:    layer,
	}, true
}

// peakOffset says how far from the middle one of three values the parabola through them turns.
func peakOffset(before, here, after float64) float64 {
	curve := before + after - 2*here
	if curve == 0 {
		return 0
	}
	return (before - after) / (2 * curve)
}

func strongestBlobs(blobs []blob, width int) []blob {
	slices.SortFunc(blobs, func(a, b blob) int { return cmp.Compare(math.Abs(b.contrast), math.Abs(a.contrast)) })
	kept := map[int]int{}
	var strongest []blob
	for _, b := range blobs {
		square := int(b.at.y)/squareSide*width + int(b.at.x)/squareSide
		if kept[square] < blobsPerSquare {
			kept[square]++
			strongest = append(strongest, b)
		}
	}
	return strongest
}
