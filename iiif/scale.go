package iiif

import (
	"slices"

	"tapian/internal/scale"
	"tapian/metadata"
)

const physicalDimensionsProfile = "http://iiif.io/api/annex/services/physdim"

// addScales gives the physical dimensions service to each picture's canvas whose scale is exact.
// The service has no way to say that a scale is approximate.
func (r documentRequest) addScales(canvases []object, rubbing metadata.Record, pictures []metadata.Picture) error {
	var ids []string
	for _, p := range pictures {
		ids = append(ids, p.Image)
	}
	images, err := r.catalogue.GetAll(r.ctx, r.viewer, slices.Compact(ids))
	if err != nil {
		return err
	}

	for i, p := range pictures {
		found := scale.Of(rubbing, images[p.Image], p, pictures)
		if found.PixelsPerCM == 0 || found.Approximate {
			continue
		}
		canvas := offered(p)
		reduction := float64(max(p.Width, p.Height)) / float64(max(canvas.Width, canvas.Height))

		// The service has no type of its own, but Presentation 3.0 asks each for an id and a type.
		canvases[i]["service"] = []object{{
			"@context":      physicalDimensionsProfile + "/1/context.json",
			"@id":           ManifestURL(r.base, rubbing.ID()) + "#scale-" + canvas.ID(),
			"@type":         "PhysicalDimensions",
			"profile":       physicalDimensionsProfile,
			"physicalScale": reduction / found.PixelsPerCM,
			"physicalUnits": "cm",
		}}
	}
	return nil
}
