package iiif

import (
	"errors"
	"fmt"
	"image"
	"io"
	"net/http"
	"strconv"

	"tapian/derivatives"
	"tapian/iiif/internal/request"
	"tapian/metadata"
)

// ServiceURL is the base of a picture's Image API 3 service.
func ServiceURL(base string, p metadata.Picture) string { return serviceURL(base, 3, p) }

func serviceURL(base string, version int, p metadata.Picture) string {
	return base + "/iiif/" + strconv.Itoa(version) + "/" + p.ID()
}

// WholeURL is the address of the whole picture, as a JPEG of the given size.
func WholeURL(base string, p metadata.Picture, size image.Point) string {
	if p.MaxSide != 0 && !isStoredWhole(p, size) {
		p = offered(p)
	}
	return fmt.Sprintf("%s/full/%d,%d/0/default.jpg", ServiceURL(base, p), size.X, size.Y)
}

// Thumbnail is the address and size of a picture's thumbnail: the whole of it, or the detail that a curator chose.
func Thumbnail(base string, p metadata.Picture) (string, image.Point) {
	if p.Detail.Empty() {
		return WholeURL(base, p, derivatives.ThumbnailSize(p)), derivatives.ThumbnailSize(p)
	}
	p = offered(p)
	d := p.Detail
	size := derivatives.ThumbnailSize(metadata.Picture{Width: d.Dx(), Height: d.Dy()})
	return fmt.Sprintf("%s/%d,%d,%d,%d/%d,%d/0/default.jpg", ServiceURL(base, p), d.Min.X, d.Min.Y, d.Dx(), d.Dy(), size.X, size.Y), size
}

var mediaTypes = map[string]string{"jpg": "image/jpeg", "png": "image/png", "tif": "image/tiff"}

// findPicture asks who the viewer is only for what the public may not see.
func (s *Server) findPicture(r *http.Request, id string) (metadata.Picture, error) {
	p, err := s.Catalogue.Picture(r.Context(), metadata.Viewer{}, id)
	if !errors.As(err, new(*metadata.Error)) {
		return p, err
	}
	viewer, err := s.Viewer(r)
	if err != nil {
		return p, err
	}
	return s.Catalogue.Picture(r.Context(), viewer, id)
}

func (s *Server) serveImageAPI(w http.ResponseWriter, r *http.Request, version int, id string, rest []string) error {
	fullID, side := cutSide(id)
	p, err := s.findPicture(r, fullID)
	if err != nil {
		return err
	}
	if p.ID() != fullID {
		return s.redirectTurned(w, r, version, p, id, rest)
	}
	if side >= max(p.Width, p.Height) {
		return errNoRoute
	}

	switch {
	case len(rest) == 0 || len(rest) == 1 && rest[0] == "":
		w.Header().Set("Cache-Control", cacheControlOf(p))
		http.Redirect(w, r, serviceURL(s.BaseURL(r), version, p.Reduced(side))+"/info.json", http.StatusSeeOther)
		return nil
	case len(rest) == 1 && rest[0] == "info.json":
		return s.serveInfo(w, r, version, p, side)
	}
	return s.serveImage(w, r, version, p, side, rest)
}

// cacheControlOf is for an answer about a picture that is the same for all who may see that.
func cacheControlOf(p metadata.Picture) string {
	if p.Public {
		return cacheOpen
	}
	return cacheRestricted
}

// serveInfo describes a picture, reduced to a side unless that is 0. A capped viewer is sent to the one that they can zoom into.
func (s *Server) serveInfo(w http.ResponseWriter, r *http.Request, version int, p metadata.Picture, side int) error {
	cacheControl := cacheControlOf(p)
	if p.MaxSide != 0 && p.MaxSide != side {
		cacheControl = cacheRestricted
		own, err := s.findAsViewer(w, r, p)
		if err != nil {
			return err
		}
		if own.MaxSide != 0 {
			redirectForNow(w, r, serviceURL(s.BaseURL(r), version, offered(own))+"/info.json")
			return nil
		}
	}

	named := p.Reduced(side)
	w.Header().Set("Link", profileLink(version))
	return serveJSON(w, r, cacheControl, imageContext(version), info(version, serviceURL(s.BaseURL(r), version, named), named))
}

// serveImage answers an image request on a picture, which is reduced to a side unless that is 0.
func (s *Server) serveImage(w http.ResponseWriter, r *http.Request, version int, p metadata.Picture, side int, rest []string) error {
	named := p.Reduced(side)
	measure := measureOf(version, named)
	asked, err := parseImageRequest(measure, rest)
	if err != nil {
		return err
	}

	// This comes before the ETag, so that a copy from before the cap is not confirmed.
	cacheControl := cacheControlOf(p)
	if !derivatives.WithinMaxSide(named, derivatives.View(asked)) {
		cacheControl = cacheRestricted
		own, err := s.findAsViewer(w, r, p)
		if err != nil {
			return err
		}
		if own.MaxSide != 0 {
			return s.redirectToReduced(w, r, version, asked, rest[1], named, offered(own))
		}
		named = own.Reduced(side)
	}

	service := serviceURL(s.BaseURL(r), version, named)
	canonical := measure.Canonical(asked)
	w.Header()["Link"] = []string{"<" + service + "/" + canonical + `>;rel="canonical", ` + profileLink(version)}
	w.Header()["Access-Control-Expose-Headers"] = []string{"Link"}
	if unchanged(w, r, cacheControl, []byte(p.Pyramid), []byte(canonical), sideTag(side)) {
		return nil
	}
	body, length, err := s.Renderer.Render(r.Context(), named, derivatives.View(asked))
	if err != nil {
		return err
	}
	defer body.Close()
	w.Header()["Content-Type"] = []string{mediaTypes[asked.Format]}
	w.Header()["Content-Length"] = []string{strconv.FormatInt(length, 10)}
	if r.Method != http.MethodHead {
		// A failure now cuts the response short of its length, which tells the client.
		_, _ = io.Copy(w, body)
	}
	return nil
}

// sideTag keeps the ETags of a reduced picture apart from those of the full one.
func sideTag(side int) []byte {
	if side == 0 {
		return nil
	}
	return []byte(strconv.Itoa(side))
}

// parseImageRequest reads the segments that follow the identifier.
func parseImageRequest(measure request.Image, segments []string) (request.Request, error) {
	if len(segments) != 4 {
		return request.Request{}, metadata.Errorf(metadata.Invalid, "", "An image request ends in region/size/rotation/quality.format.")
	}
	asked, err := measure.Parse(segments[0], segments[1], segments[2], segments[3])
	if err != nil {
		return request.Request{}, metadata.Errorf(metadata.Invalid, "", "The image request is not valid: %s.", err.Error())
	}
	return asked, nil
}

func measureOf(version int, p metadata.Picture) request.Image {
	size := image.Pt(p.Width, p.Height)
	maxSide := derivatives.MaxSide
	if p.ReducedFrom != (image.Point{}) {
		maxSide = min(maxSide, max(size.X, size.Y))
	}
	return request.Image{
		Version: version, Size: size, MaxArea: derivatives.MaxArea, MaxSide: maxSide,
		Natural: func(region image.Rectangle) []image.Point {
			if region.Size() == size {
				return append(derivatives.Levels(p), derivatives.StoredSizes(p, region)...)
			}
			return derivatives.StoredSizes(p, region)
		},
	}
}
