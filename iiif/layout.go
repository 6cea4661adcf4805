package iiif

import (
	"slices"

	"tapian/internal/element"
	"tapian/metadata"
)

// These are the codes of the element paging that make a viewer show two leaves side by side.
const (
	pagedWithCover    = "paged"
	pagedWithoutCover = "paged-no-cover"
	pagedLeftToRight  = "paged-left-to-right"
)

// pagingOpenings is the code for an album of which each image shows two leaves.
const pagingOpenings = "openings"

// addLayout says how a viewer is to arrange a manifest's canvases, and adds a blank one where it needs that.
func (r documentRequest) addLayout(document object, rubbing metadata.Record, pictures []metadata.Picture) {
	if isAlbum(rubbing) {
		document["viewingDirection"] = "right-to-left"
	}
	if len(pictures) == 0 {
		// A manifest must have a canvas. No collection lists this one.
		label := metadata.Label{Hant: "尚無影像", Hans: "尚无影像", En: "No image"}
		document["items"] = []object{r.blankCanvas(rubbing, label)}
		delete(document, "partOf")
		return
	}

	switch rubbing.Text(element.Paging) {
	case "":
	case pagedWithCover:
		document["behavior"] = []string{"paged"}
	case pagedWithoutCover:
		// Viewers show the first canvas alone, so without a cover each leaf would face the wrong one.
		document["behavior"] = []string{"paged"}
		label := metadata.Label{Hant: "（無封面影像）", Hans: "（无封面影像）", En: "(No image of the cover)"}
		cover := r.blankCanvas(rubbing, label)
		document["items"] = slices.Insert(document["items"].([]object), 0, cover)
		document["start"] = object{"id": r.canvasURL(pictures[0]), "type": "Canvas"}
	case pagedLeftToRight:
		document["behavior"] = []string{"paged"}
		document["viewingDirection"] = "left-to-right"
	default:
		document["behavior"] = []string{"individuals"}
	}
}

// albumMountings are the code 冊頁 and the built-in codes below it.
var albumMountings = []string{"冊頁", "經摺裝", "蝴蝶裝", "線裝", "摺葉線裝", "紙捻裝", "毛裝", "剪貼本"}

// isAlbum reports whether a rubbing is bound as an album, by its paging, its mounting or its form in CMARC.
func isAlbum(rubbing metadata.Record) bool {
	return slices.Contains([]string{pagedWithCover, pagedWithoutCover, pagingOpenings}, rubbing.Text(element.Paging)) ||
		slices.Contains(albumMountings, rubbing.Text(element.Mounting)) ||
		rubbing.Group(element.CMARC).Text(element.Form) == "b"
}
