package iiif

import (
	"image"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"tapian/derivatives"
	"tapian/iiif/internal/request"
	"tapian/metadata"
)

// Viewers ask for every scale up to the width in info.json, whatever its limits and scale factors say. So whoever is
// capped is sent to a reduced picture, a service of its own whose info.json is true for everyone: I0001-s2000.
// The full picture's addresses keep their pixels and their meaning, and give the public what is coarse enough.

// cutSide divides an identifier into that of the full picture, and the side to which it is reduced, or 0.
func cutSide(id string) (string, int) {
	full, digits, _ := strings.Cut(id, "-s")
	side, err := strconv.Atoi(digits)
	if err != nil || side < 1 || strconv.Itoa(side) != digits {
		return id, 0
	}
	return full, side
}

// offered is the picture that its viewer zooms into.
func offered(p metadata.Picture) metadata.Picture { return p.Reduced(p.MaxSide) }

// findAsViewer finds a picture again, for a request that the public's cap does not allow.
// The answer then depends on who asks, so the caller must keep it from shared caches.
func (s *Server) findAsViewer(w http.ResponseWriter, r *http.Request, p metadata.Picture) (metadata.Picture, error) {
	w.Header().Set("Vary", "Authorization, Cookie")
	viewer, err := s.Viewer(r)
	if err != nil {
		return p, err
	}
	again, err := s.Catalogue.Picture(r.Context(), viewer, p.ID())
	// The rest stays as the request was read against it, even if the picture has just been turned.
	p.MaxSide = again.MaxSide
	return p, err
}

// redirectForNow sends a client on to an address that depends on who asks, or on what staff may change at any time.
func redirectForNow(w http.ResponseWriter, r *http.Request, address string) {
	w.Header().Set("Cache-Control", "no-store")
	http.Redirect(w, r, address, http.StatusFound)
}

// isUpperBound reports whether a size parameter asks for as much as there is, up to some size, and not for that very size.
func isUpperBound(size string) bool {
	size = strings.TrimPrefix(size, "^")
	return size == "max" || strings.HasPrefix(size, "!")
}

// redirectToReduced sends a request on the named picture to the same view of the reduced one.
// It refuses one that is finer than that, unless its size is only an upper bound.
func (s *Server) redirectToReduced(
	w http.ResponseWriter, r *http.Request, version int, asked request.Request, sizeParameter string, named, reduced metadata.Picture,
) error {
	side := max(named.Width, named.Height)
	atCap := func(length int) int { return (length*reduced.MaxSide + side - 1) / side }
	isFiner := asked.Size.X > atCap(asked.Region.Dx()) || asked.Size.Y > atCap(asked.Region.Dy())
	if isFiner && !isUpperBound(sizeParameter) {
		return metadata.Errorf(metadata.Forbidden, "size",
			"This image is public only at the scale of %d × %d pixels for the whole. Ask for a smaller size, or for max.",
			reduced.Width, reduced.Height)
	}

	least := asked.Size
	if isFiner {
		least = image.Pt(1, 1)
	}
	left, right := scaleSpan(asked.Region.Min.X, asked.Region.Max.X, named.Width, reduced.Width, least.X)
	top, bottom := scaleSpan(asked.Region.Min.Y, asked.Region.Max.Y, named.Height, reduced.Height, least.Y)
	asked.Region = image.Rect(left, top, right, bottom)
	asked.Size = image.Pt(min(asked.Size.X, asked.Region.Dx()), min(asked.Size.Y, asked.Region.Dy()))
	redirectForNow(w, r, serviceURL(s.BaseURL(r), version, reduced)+"/"+measureOf(version, reduced).Canonical(asked))
	return nil
}

// scaleSpan says where a part of an axis lies once that has another length. Rounding leaves it at least some pixels.
func scaleSpan(start, end, from, to, least int) (int, int) {
	scale := func(at int) int { return int(math.Round(float64(at) * float64(to) / float64(from))) }
	length := min(max(scale(end)-scale(start), least), to)
	start = min(scale(start), to-length)
	return start, start + length
}

// isStoredWhole reports whether the viewer may have the whole picture at a size as it is stored.
func isStoredWhole(p metadata.Picture, size image.Point) bool {
	whole := image.Rect(0, 0, p.Width, p.Height)
	view := derivatives.View{Region: whole, Size: size, Quality: "color", Format: "jpg"}
	return slices.Contains(derivatives.StoredSizes(p, whole), size) && derivatives.WithinMaxSide(p, view)
}
