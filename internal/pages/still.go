package pages

import (
	"fmt"
	"image"
	"math"

	"tapian/derivatives"
	"tapian/iiif"
	"tapian/metadata"
)

// stillSide is the box that a zoomed still fits in, and the region at which zooming ends.
const stillSide = 1000

// still is the viewer without scripts: one region, and the regions that its
// links lead to, each as x,y,w,h.
type still struct {
	sizedImage
	// In has the nine regions that a click zooms to, by rows, unless this is the full resolution.
	In                         []string
	Zoomed                     bool
	Out, Left, Right, Up, Down string
}

func (p *pages) newStill(picture metadata.Picture, xywh string) still {
	bounds := image.Rect(0, 0, picture.Width, picture.Height)
	var x, y, w, h int32
	_, _ = fmt.Sscanf(xywh, "%d,%d,%d,%d", &x, &y, &w, &h)
	region := image.Rect(0, 0, int(w), int(h)).Add(image.Pt(int(x), int(y))).Intersect(bounds)
	if region.Empty() {
		region = bounds
	}
	// around gives a region of at most this side about a point, kept within the image.
	around := func(centre image.Point, side int) string {
		size := image.Pt(min(side, picture.Width), min(side, picture.Height))
		corner := centre.Sub(size.Div(2))
		return fmt.Sprintf("%d,%d,%d,%d", max(min(corner.X, picture.Width-size.X), 0), max(min(corner.Y, picture.Height-size.Y), 0), size.X, size.Y)
	}
	side, centre := max(region.Dx(), region.Dy()), region.Min.Add(region.Size().Div(2))

	s := still{sizedImage: sizedImage{iiif.WholeURL(p.Prefix, picture, derivatives.DisplaySize(picture)), derivatives.DisplaySize(picture)}, Zoomed: region != bounds}
	for cell := 0; cell < 9 && side > stillSide; cell++ {
		s.In = append(s.In, around(centre.Add(image.Pt((cell%3-1)*region.Dx()/3, (cell/3-1)*region.Dy()/3)), max(side/2, stillSide)))
	}
	if s.Zoomed {
		scale := min(stillSide/float64(side), 1)
		s.Point = image.Pt(int(math.Ceil(float64(region.Dx())*scale)), int(math.Ceil(float64(region.Dy())*scale)))
		s.URL = fmt.Sprintf("%s/%d,%d,%d,%d/%d,%d/0/default.jpg", iiif.ServiceURL(p.Prefix, picture), region.Min.X, region.Min.Y, region.Dx(), region.Dy(), s.X, s.Y)
		s.Out = around(centre, 2*side+1)
		s.Left, s.Right = around(centre.Sub(image.Pt(side/2, 0)), side), around(centre.Add(image.Pt(side/2, 0)), side)
		s.Up, s.Down = around(centre.Sub(image.Pt(0, side/2)), side), around(centre.Add(image.Pt(0, side/2)), side)
	}
	return s
}
