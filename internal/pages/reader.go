package pages

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

const pageSize = 36

// pager is a list's place among its pages. Previous and Next are 0 where there is none.
type pager struct{ Page, Pages, Previous, Next int }

func pageOffset(c *gin.Context, size int) int {
	page, _ := strconv.ParseUint(c.Query("page"), 10, 20)
	return max(int(page)-1, 0) * size
}

func newPager(offset, size, total int) pager {
	p := pager{Page: offset/size + 1, Pages: (total + size - 1) / size}
	p.Previous = min(p.Page-1, p.Pages)
	if p.Page < p.Pages {
		p.Next = p.Page + 1
	}
	return p
}

func (p *pages) list(c *gin.Context, viewer metadata.Viewer) error {
	query := metadata.Query{
		Text: c.Query("q"), Filters: map[string]string{"collection": c.Query("collection")},
		Offset: pageOffset(c, pageSize), Limit: pageSize,
	}
	result, err := p.Catalogue.List(c.Request.Context(), viewer, metadata.Rubbings, query)
	if err != nil {
		return err
	}
	pictures, err := p.Catalogue.Pictures(c.Request.Context(), viewer, metadata.Rubbings, result.Items...)
	if err != nil {
		return err
	}
	return p.render(c, viewer, http.StatusOK, "list", gin.H{
		"Query": query.Text, "Collection": c.Query("collection"), "Result": result, "Pictures": pictures,
		"Pager": newPager(query.Offset, pageSize, result.Total),
	})
}

func (p *pages) rubbing(c *gin.Context, viewer metadata.Viewer) error {
	ctx := c.Request.Context()
	rubbing, err := p.Catalogue.Get(ctx, viewer, metadata.Rubbings, c.Param("id"))
	if err != nil {
		return err
	}
	byRubbing, err := p.Catalogue.Pictures(ctx, viewer, metadata.Rubbings, rubbing)
	if err != nil {
		return err
	}
	pictures := byRubbing[rubbing.ID()]
	data := gin.H{"Rubbing": rubbing, "Pictures": pictures, "Facts": p.facts(c, metadata.Rubbings, rubbing, "accession_no", "collection", "remarks")}
	if len(pictures) > 0 {
		shown := pictures[max(slices.IndexFunc(pictures, func(other metadata.Picture) bool { return other.ID() == c.Query("image") }), 0)]
		image, err := p.Catalogue.Get(ctx, viewer, metadata.Images, shown.Image)
		if err != nil {
			return err
		}
		data["Shown"], data["Image"], data["Still"] = shown, image, p.newStill(shown, c.Query("xywh"))
		data["ImageFacts"] = p.facts(c, metadata.Images, image, "caption", "type", "source", "range", "method", "device", "capture_date",
			"resolution", "creators", "citation", "physical_originals", "owner", "rights", "remarks")
	}
	if viewer.MayWrite(metadata.Images) == nil && viewer.Covers(rubbing.Text("collection")) {
		images, err := p.Catalogue.List(ctx, viewer, metadata.Images, metadata.Query{Filters: map[string]string{"rubbing": "id:" + rubbing.ID()}, Limit: 500})
		if err != nil {
			return err
		}
		data["MayUpload"] = true
		data["Unready"] = slices.DeleteFunc(images.Items, func(image metadata.Record) bool { return image["status"] == "ready" })
	}
	return p.render(c, viewer, http.StatusOK, "rubbing", data)
}
