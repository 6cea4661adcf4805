package iiif

import (
	"image"
	"math"
	"net/http"

	"tapian/derivatives"
	"tapian/iiif/internal/request"
	"tapian/metadata"
)

// redirectTurned answers at an identifier that a picture had before it was turned or corrected.
//
// Its info.json leads to that of the turned picture, so a viewer that starts now takes all tiles from there. An image
// request leads to the very picture that it always gave, since caches and open viewers hold its neighbours.
func (s *Server) redirectTurned(
	w http.ResponseWriter, r *http.Request, version int, p metadata.Picture, id string, rest []string,
) error {
	fullID, side := cutSide(id)
	present := p.Reduced(side)
	// The picture may be turned back, and a redirect that a cache had kept would then lead in a circle.
	service := serviceURL(s.BaseURL(r), version, present)
	if len(rest) == 0 || len(rest) == 1 && (rest[0] == "" || rest[0] == "info.json") {
		redirectForNow(w, r, service+"/info.json")
		return nil
	}

	former, _ := p.Under(fullID)
	former = former.Reduced(side)
	asked, err := parseImageRequest(measureOf(version, former), rest)
	if err != nil {
		return err
	}
	asked = sameView(asked, former, present)

	// The new address has an exact size, so one that was only an upper bound is fitted to the cap here.
	if !derivatives.WithinMaxSide(present, derivatives.View(asked)) {
		own, err := s.findAsViewer(w, r, p)
		if err != nil {
			return err
		}
		if own.MaxSide != 0 {
			return s.redirectToReduced(w, r, version, asked, rest[1], present, offered(own))
		}
	}
	redirectForNow(w, r, service+"/"+measureOf(version, present).Canonical(asked))
	return nil
}

// sameView is the request that gives of a turned picture what another gave of the former one.
func sameView(asked request.Request, former, p metadata.Picture) request.Request {
	turn := p.Rotation - former.Rotation
	asked.Region = p.RegionFrom(former, asked.Region)
	if turn%180 != 0 {
		asked.Size = image.Pt(asked.Size.Y, asked.Size.X)
	}

	// Mirroring comes before the request's rotation, and reverses the turn that is to be undone.
	if asked.Mirror {
		turn = -turn
	}
	asked.Rotation = math.Mod(asked.Rotation-float64(turn)+360, 360)
	return asked
}
