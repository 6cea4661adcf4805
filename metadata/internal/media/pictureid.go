package media

import (
	"image"
	"slices"
	"strconv"
	"strings"

	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
)

// correctedMark is in the identifiers of an image that an earlier release showed wrongly.
const correctedMark = "-v2"

// ID is the picture's IIIF identifier: I0001, I0001-p2 for a second page, and I0001-r90 or I0001-p2-r90 for one
// that is turned. Each turn has its own, so that no cache holds two pictures under one address.
// So has a picture that an upgrade corrected: I0001-v2, or I0001-p2-v2-r90.
// A reduced picture's ends in its longer side: I0001-s2000.
func (p Picture) ID() string {
	id := p.Image
	if p.Page != 1 {
		id += "-p" + strconv.Itoa(p.Page)
	}
	if p.isCorrected() {
		id += correctedMark
	}
	if p.Rotation != 0 {
		id += "-r" + strconv.Itoa(p.Rotation)
	}
	if p.ReducedFrom != (image.Point{}) {
		id += "-s" + strconv.Itoa(max(p.Width, p.Height))
	}
	return id
}

func (p Picture) isCorrected() bool { return p.formerPages != "" }

// parsePictureID takes an identifier only as ID writes it, so that a picture has one address.
func parsePictureID(id string) (Picture, bool) {
	unturned, degrees, _ := strings.Cut(id, "-r")
	rotation, _ := strconv.Atoi(degrees)
	unturned, isCorrected := strings.CutSuffix(unturned, correctedMark)
	picture := Picture{Image: unturned, Page: 1, Rotation: rotation}
	if isCorrected {
		picture.formerPages = "[]"
	}
	if imageID, page, hasPage := strings.Cut(unturned, "-p"); hasPage {
		number, _ := strconv.ParseInt(page, 10, 16)
		picture.Image = imageID
		picture.Page = int(number)
	}
	isTurn := slices.Contains([]int{0, 90, 180, 270}, rotation)
	return picture, isTurn && schema.IsID(schema.Images, picture.Image) && picture.ID() == id
}

// Under returns the picture's rotation and size under an ID, which may be from before it was turned or corrected.
// It returns false for the ID of another image or page. The result has no tiles and no detail.
func (p Picture) Under(id string) (Picture, bool) {
	named, isID := parsePictureID(id)
	if !isID || named.Image != p.Image {
		return Picture{}, false
	}
	size := regions.TurnSize(image.Pt(p.Width, p.Height), p.Rotation-named.Rotation)
	if named.isCorrected() != p.isCorrected() {
		formers := regions.DecodeFormerPages(p.formerPages)
		if named.Page < 1 || named.Page > len(formers) || formers[named.Page-1].Page != p.Page {
			return Picture{}, false
		}
		size = regions.TurnSize(formers[named.Page-1].From, named.Rotation)
	} else if named.Page != p.Page {
		return Picture{}, false
	}
	named.Width = size.X
	named.Height = size.Y
	return named, true
}

// RegionFrom says where a region of the picture, as Under gave that or as it was before it was reduced, lies now.
func (p Picture) RegionFrom(former Picture, region image.Rectangle) image.Rectangle {
	turn := p.Rotation - former.Rotation
	size := image.Pt(former.Width, former.Height)
	turned := regions.TurnRectangle(region, size, turn)
	return regions.ScaleRectangle(turned, regions.TurnSize(size, turn), image.Pt(p.Width, p.Height))
}
