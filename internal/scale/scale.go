// Package scale relates the pixels of a picture to the size of its rubbing, for the scale bar and for manifests.
package scale

import (
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

// Scale is zero if it is not known.
type Scale struct {
	PixelsPerCM float64
	Approximate bool
}

const (
	cmPerInch = 2.54
	// rubbingSize is the type of the dimensions that measure the rubbing itself.
	rubbingSize = "原拓"
	// wholeRange is the range of an image that shows all of its rubbing.
	wholeRange = "W"
	// leastScanResolution is above the 72 and 96 pixels an inch that programs write when they know no better.
	leastScanResolution = 99
	// pageTolerance is how far a later page's sides may differ from the first's, as a proportion, for both to be one scan.
	pageTolerance = 1.1
	// sizeTolerance is how far the margins of a scan may take it from the size of the rubbing, as a proportion.
	sizeTolerance = 1.5
)

// namesForRubbing are what staff type under "What was captured" for the rubbing itself.
var namesForRubbing = []string{"拓片", "拓本", "原拓", "rubbing"}

// Of finds the scale of a picture of the rubbing itself. A scanner's resolution gives it exactly, and the rubbing's
// size gives it roughly. Neither holds for a picture that was made from a photograph.
// Pictures are the rubbing's, or at least the pages of the image.
func Of(rubbing, image metadata.Record, picture metadata.Picture, pictures []metadata.Picture) Scale {
	if image.Text(element.Source) != "rubbing" || hasPhysicalOriginal(image) {
		return Scale{}
	}
	captured := strings.ToLower(image.Text(element.OriginalFormat))
	capturedRubbing := slices.Contains(namesForRubbing, captured)
	if captured != "" && !capturedRubbing {
		return Scale{}
	}

	var rough Scale
	if image.Text(element.Range) == wholeRange {
		rough = fromSize(rubbing, picture)
	}

	// A camera writes a resolution too, which says nothing of how far away it stood.
	resolution, _ := image[element.Resolution].(float64)
	isScan := capturedRubbing && image.Text(element.Method) == "scan" && resolution >= leastScanResolution
	if !isScan || !sharesResolution(picture, pictures) {
		return rough
	}

	exact := Scale{PixelsPerCM: resolution / cmPerInch}
	if rough.PixelsPerCM > 0 && !agree(exact.PixelsPerCM, rough.PixelsPerCM, sizeTolerance) {
		// Either the file has been resized or it shows only a part, and nothing says which.
		return Scale{}
	}
	return exact
}

// sharesResolution reports whether an image's resolution, which is read from its first page, holds for a picture.
func sharesResolution(picture metadata.Picture, pictures []metadata.Picture) bool {
	for _, first := range pictures {
		if first.Image == picture.Image && first.Page == 1 {
			return agree(float64(first.Width), float64(picture.Width), pageTolerance) &&
				agree(float64(first.Height), float64(picture.Height), pageTolerance)
		}
	}
	return false
}

// agree reports whether the larger of two numbers is less than so many times the smaller.
func agree(a, b, tolerance float64) bool { return max(a, b) < min(a, b)*tolerance }

// hasPhysicalOriginal reports whether an image was made from a print, a negative or the like.
func hasPhysicalOriginal(image metadata.Record) bool {
	return slices.ContainsFunc(image.Groups(element.PhysicalOriginals), func(original metadata.Record) bool {
		return original.Text(element.Medium) != "digital"
	})
}

// fromSize trusts the rubbing's size only if the picture has the same proportions, within 3%.
func fromSize(rubbing metadata.Record, picture metadata.Picture) Scale {
	for _, size := range rubbing.Groups(element.Dimensions) {
		width, _ := size[element.WidthCM].(float64)
		height, _ := size[element.HeightCM].(float64)
		if size.Text(element.Type) != rubbingSize || width == 0 || height == 0 {
			continue
		}

		across := float64(picture.Width) / width
		down := float64(picture.Height) / height
		if ratio := across / down; ratio > 0.97 && ratio < 1.03 {
			return Scale{PixelsPerCM: (across + down) / 2, Approximate: true}
		}
	}
	return Scale{}
}
