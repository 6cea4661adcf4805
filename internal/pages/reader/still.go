package reader

import (
	"fmt"
	"image"
	"math"

	"tapian/iiif"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// stillSide is the side of the box that a zoomed still fits in, and of the region at which zooming ends.
const stillSide = 1000

// still is the viewer without scripts: one region, and the regions that its links lead to, each as x,y,w,h.
type still struct {
	render.Img
	// Region is the part of the picture that it shows.
	Region image.Rectangle
	// In has the nine regions that a click zooms to, by rows. It is empty at the finest scale that the viewer gets.
	In []string
	// Zoomed is false for the whole picture, from which there is no way out or sideways.
	Zoomed                     bool
	Out, Left, Right, Up, Down string
}

func newStill(r *render.Request, picture metadata.Picture, xywh string) still {
	whole := image.Rect(0, 0, picture.Width, picture.Height)
	region := parseRegion(xywh).Intersect(whole)
	if region.Empty() || region == whole {
		return still{Img: r.DisplayImg(picture), Region: whole, In: zoomTargets(whole, picture)}
	}

	side := longerSide(region)
	centre := centreOf(region)
	stepAcross := image.Pt(side/2, 0)
	stepDown := image.Pt(0, side/2)
	return still{
		Img:    regionImg(r, picture, region),
		Region: region,
		In:     zoomTargets(region, picture),
		Zoomed: true,
		Out:    squareAround(centre, 2*side+1, whole),
		Left:   squareAround(centre.Sub(stepAcross), side, whole),
		Right:  squareAround(centre.Add(stepAcross), side, whole),
		Up:     squareAround(centre.Sub(stepDown), side, whole),
		Down:   squareAround(centre.Add(stepDown), side, whole),
	}
}

// parseRegion reads x,y,w,h. It gives an empty rectangle for anything else.
func parseRegion(xywh string) image.Rectangle {
	var x, y, width, height int32
	if _, err := fmt.Sscanf(xywh, "%d,%d,%d,%d", &x, &y, &width, &height); err != nil {
		return image.Rectangle{}
	}
	return image.Rect(0, 0, int(width), int(height)).Add(image.Pt(int(x), int(y)))
}

func formatRegion(corner, size image.Point) string {
	return fmt.Sprintf("%d,%d,%d,%d", corner.X, corner.Y, size.X, size.Y)
}

func regionImg(r *render.Request, full metadata.Picture, region image.Rectangle) render.Img {
	picture := full.Reduced(full.MaxSide)
	region = picture.RegionFrom(full, region)
	factor := min(stillSide/float64(longerSide(region)), 1)
	size := image.Point{
		X: int(math.Ceil(float64(region.Dx()) * factor)),
		Y: int(math.Ceil(float64(region.Dy()) * factor)),
	}
	service := iiif.ServiceURL(r.Prefix, picture)
	xywh := formatRegion(region.Min, region.Size())
	return render.Img{URL: fmt.Sprintf("%s/%s/%d,%d/0/default.jpg", service, xywh, size.X, size.Y), Size: size}
}

// zoomTargets divides a region into three by three cells, and gives a square of half its side around each.
func zoomTargets(region image.Rectangle, picture metadata.Picture) []string {
	whole := image.Rect(0, 0, picture.Width, picture.Height)
	leastSide := stillSide
	if picture.MaxSide != 0 {
		leastSide = stillSide * longerSide(whole) / picture.MaxSide
	}
	if longerSide(region) <= leastSide {
		return nil
	}

	side := max(longerSide(region)/2, leastSide)
	var targets []string
	for row := -1; row <= 1; row++ {
		for column := -1; column <= 1; column++ {
			offset := image.Pt(column*region.Dx()/3, row*region.Dy()/3)
			targets = append(targets, squareAround(centreOf(region).Add(offset), side, whole))
		}
	}
	return targets
}

// squareAround gives a square about a point, moved and cut so that it lies within the whole picture.
func squareAround(centre image.Point, side int, whole image.Rectangle) string {
	size := image.Pt(min(side, whole.Dx()), min(side, whole.Dy()))
	corner := centre.Sub(size.Div(2))
	corner.X = max(min(corner.X, whole.Dx()-size.X), 0)
	corner.Y = max(min(corner.Y, whole.Dy()-size.Y), 0)
	return formatRegion(corner, size)
}

func longerSide(region image.Rectangle) int {
	return max(region.Dx(), region.Dy())
}

func centreOf(region image.Rectangle) image.Point {
	return region.Min.Add(region.Size().Div(2))
}
