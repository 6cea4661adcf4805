package iiif

import (
	"image"
	"slices"
	"strconv"

	"tapian/derivatives"
	"tapian/metadata"
)

// object is a JSON object. Its keys are written in order, which puts @context first.
type object = map[string]any

func imageContext(version int) string {
	return "http://iiif.io/api/image/" + strconv.Itoa(version) + "/context.json"
}

func profileURL(version int) string {
	return "http://iiif.io/api/image/" + strconv.Itoa(version) + "/level2.json"
}

func profileLink(version int) string { return "<" + profileURL(version) + `>;rel="profile"` }

func info(version int, service string, p metadata.Picture) object {
	var factors []int
	// Only true levels are listed: viewers take a list of sizes for the pyramid.
	sizes := []object{}
	for level, size := range derivatives.Levels(p) {
		factors = append(factors, 1<<level)
		if size.X*size.Y <= derivatives.MaxArea && max(size.X, size.Y) <= derivatives.MaxSide {
			sizes = append(sizes, object{"width": size.X, "height": size.Y})
		}
	}
	slices.Reverse(sizes)
	document := object{
		"@context": imageContext(version), "protocol": "http://iiif.io/api/image",
		"width": p.Width, "height": p.Height, "sizes": sizes,
		"tiles": []object{{"width": derivatives.TileSize, "height": derivatives.TileSize, "scaleFactors": factors}},
	}
	features := []string{"canonicalLinkHeader", "mirroring", "profileLinkHeader", "rotationArbitrary"}
	// A reduced picture is all that the public may have, so it is not enlarged.
	isReduced := p.ReducedFrom != image.Point{}
	limits := document
	if version == 2 {
		features = append(features, "regionSquare")
		if !isReduced {
			features = append(features, "sizeAboveFull")
		}
		limits = object{
			"formats": []string{"jpg", "png", "tif"}, "qualities": []string{"default", "color", "gray", "bitonal"},
			"supports": features,
		}
		document["@id"], document["profile"] = service, []any{profileURL(2), limits}
	} else {
		document["id"], document["type"], document["profile"] = service, "ImageService3", "level2"
		document["extraFormats"], document["extraQualities"] = []string{"tif"}, []string{"color", "gray", "bitonal"}
		if !isReduced {
			features = append(features, "sizeUpscaling")
		}
		document["extraFeatures"] = features
	}
	limits["maxArea"], limits["maxWidth"], limits["maxHeight"] = derivatives.MaxArea, derivatives.MaxSide, derivatives.MaxSide
	if isReduced {
		limits["maxWidth"] = min(p.Width, derivatives.MaxSide)
		limits["maxHeight"] = min(p.Height, derivatives.MaxSide)
	}
	return document
}
