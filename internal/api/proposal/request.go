package proposal

import (
	"image"
	"math"
	"strconv"
	"strings"

	"tapian/metadata"
)

// Request is the body of a request for boxes.
type Request struct {
	// Text has a line for each column.
	Text string `json:"text"`
	// Region is an object of x, y, width and height, or those four as an array or as "x,y,w,h". Without it the whole picture is read.
	Region any `json:"region"`
	// Page counts the pages of a master from 1.
	Page      int    `json:"page"`
	RunOn     bool   `json:"run_on"`
	Direction string `json:"direction"`
}

// region gives the part of a picture that the request names. One that runs over the picture's edge is cut there, as in IIIF.
func (r Request) region(picture metadata.Picture) (image.Rectangle, error) {
	whole := image.Rect(0, 0, picture.Width, picture.Height)
	if r.Region == nil || r.Region == "" || r.Region == "full" {
		return whole, nil
	}

	numbers, ok := fourNumbers(r.Region)
	if !ok || numbers[2] < 1 || numbers[3] < 1 {
		return whole, metadata.Errorf(metadata.Invalid, "region", "Give the region as x, y, width and height, in the image's pixels.")
	}
	region := image.Rect(numbers[0], numbers[1], numbers[0]+numbers[2], numbers[1]+numbers[3]).Intersect(whole)
	if region.Empty() {
		return whole, metadata.Errorf(metadata.Invalid, "region", "The region must lie within the image.")
	}
	return region, nil
}

func fourNumbers(region any) (numbers [4]int, ok bool) {
	var parts []any
	switch region := region.(type) {
	case string:
		for part := range strings.SplitSeq(region, ",") {
			parts = append(parts, part)
		}
	case []any:
		parts = region
	case map[string]any:
		parts = []any{region["x"], region["y"], region["width"], region["height"]}
	}
	if len(parts) != len(numbers) {
		return numbers, false
	}

	for i, part := range parts {
		number := toNumber(part)
		if math.IsNaN(number) || math.Abs(number) > math.MaxInt32/2 {
			return numbers, false
		}
		numbers[i] = int(math.Round(number))
	}
	return numbers, true
}

// toNumber gives NaN for what is not a number.
func toNumber(value any) float64 {
	switch value := value.(type) {
	case float64:
		return value
	case string:
		number, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
		if err != nil {
			return math.NaN()
		}
		return number
	default:
		return math.NaN()
	}
}
