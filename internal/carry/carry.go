// Package carry offers the character boxes of one impression for another, by aligning their pictures and matching their texts.
package carry

import (
	"cmp"
	"context"
	"image"
	"maps"
	"slices"

	"tapian/derivatives"
	"tapian/internal/align"
	"tapian/internal/impressions"
	"tapian/metadata"
)

const (
	// mostTries is how many pictures one request may align with its own.
	mostTries = 6
	// Once a picture has aligned, others are tried only while less than this share of the target is covered.
	enoughCovered = 0.7
	// missesAfterMatch ends the search for further pictures.
	missesAfterMatch = 2
)

// Carrier carries boxes for one viewer, from what that viewer may see.
type Carrier struct {
	Catalogue *metadata.Catalogue
	Renderer  *derivatives.Renderer
	Viewer    metadata.Viewer
}

// Request says which picture wants boxes, and whose.
type Request struct {
	// Rubbing holds the picture.
	Rubbing metadata.Record
	Picture metadata.Picture
	// Transcription is the id of one of the rubbing's. It may be left out if there is just one.
	Transcription string
	// Copy, with no transcription named, gives the rubbing the source's as a restricted one if the pictures align.
	Copy bool
	// Source is the id of a rubbing, or of just one picture.
	Source string
	// Skip passes over so many of the source's pictures, which an earlier request has tried.
	Skip int
}

// Offer is boxes for a picture. They are neither stored nor accepted.
type Offer struct {
	// Aligned has the ids of the source's pictures that show the same strokes. It is empty if none does.
	Aligned       []string                `json:"aligned"`
	Transcription string                  `json:"transcription"`
	Items         []metadata.CharacterBox `json:"items"`
	// Outside counts the boxes that fell outside the picture, and Unmatched those whose characters the transcription lacks.
	Outside   int `json:"outside"`
	Unmatched int `json:"unmatched"`
	// Tried counts the source's pictures that have been tried or skipped, and Untried the others.
	Tried   int `json:"tried"`
	Untried int `json:"untried"`
}

// alignedLeaf is a picture of the source, with the matrix from it to the target.
type alignedLeaf struct {
	leaf
	matrix align.Matrix
}

// Carry offers the boxes of the source's pictures that align with the request's.
func (c Carrier) Carry(ctx context.Context, request Request) (Offer, error) {
	transcription, err := request.chosenTranscription()
	if err != nil {
		return Offer{}, err
	}
	source, err := c.readSource(ctx, request.Source, request.Picture)
	if err != nil {
		return Offer{}, err
	}
	matches := c.matchTexts(ctx, source, transcription)
	if err := c.sortByLikelihood(ctx, source, request, transcription.ID(), matches); err != nil {
		return Offer{}, err
	}

	skipped := min(max(request.Skip, 0), len(source.leaves))
	aligned, tries, err := c.alignSome(ctx, source.leaves[skipped:], request.Picture)
	if err != nil {
		return Offer{}, err
	}
	if transcription == nil && len(aligned) > 0 {
		transcription, err = c.copyOne(ctx, request.Rubbing, source.rubbing, aligned[0].fullestSet().Transcription)
		if err != nil {
			return Offer{}, err
		}
		matches = c.matchTexts(ctx, source, transcription)
	}

	offer := offerOf(aligned, matches, request.Picture)
	offer.Transcription = transcription.ID()
	offer.Tried = skipped + tries
	offer.Untried = len(source.leaves) - offer.Tried
	return offer, nil
}

// chosenTranscription gives nil if one is to be copied.
func (request Request) chosenTranscription() (metadata.Record, error) {
	const field = "transcription"
	all := transcriptionsOf(request.Rubbing)
	if request.Transcription != "" {
		if all[request.Transcription] == nil {
			return nil, metadata.Errorf(metadata.Invalid, field, "This rubbing has no transcription with that id.")
		}
		return all[request.Transcription], nil
	}
	if request.Copy {
		return nil, nil
	}
	if len(all) != 1 {
		return nil, metadata.Errorf(metadata.Invalid, field, "Name one of the rubbing's transcriptions, or ask for a copy of the source's.")
	}
	return slices.Collect(maps.Values(all))[0], nil
}

// alignSome tries the first leaves in turn, and says how many it has tried. A picture may show several, as an opening does.
func (c Carrier) alignSome(ctx context.Context, leaves []leaf, target metadata.Picture) (aligned []alignedLeaf, tries int, err error) {
	bounds := boundsOf(target)
	covered, misses := 0, 0
	for _, l := range leaves[:min(len(leaves), mostTries)] {
		tries++
		found, isAligned, err := impressions.Find(ctx, c.Renderer, l.picture, target)
		if err != nil {
			return nil, 0, err
		}
		if isAligned {
			aligned = append(aligned, alignedLeaf{leaf: l, matrix: found.Matrix})
			covered += area(found.Matrix.Box(boundsOf(l.picture)).Intersect(bounds))
		} else if len(aligned) > 0 {
			misses++
		}
		if float64(covered) >= enoughCovered*float64(area(bounds)) || misses == missesAfterMatch {
			break
		}
	}
	return aligned, tries, nil
}

// offerOf carries the boxes over. The matches are by the ids of the source's transcriptions.
func offerOf(aligned []alignedLeaf, matches map[string]map[int]match, target metadata.Picture) Offer {
	offer := Offer{Aligned: []string{}, Items: []metadata.CharacterBox{}}
	isBoxed := map[int]bool{}
	for _, l := range aligned {
		offer.Aligned = append(offer.Aligned, l.picture.ID())
		for _, set := range bestMatchedFirst(l.sets, matches) {
			for _, box := range set.Boxes {
				carried, isInside := carryBox(box, l.matrix, boundsOf(target))
				to, isMatched := matches[set.Transcription][box.Position]
				switch {
				case !isInside:
					offer.Outside++
				case !isMatched:
					offer.Unmatched++
				case !isBoxed[to.position]:
					isBoxed[to.position] = true
					carried.Position = to.position
					carried.Character = to.character
					carried.Doubtful = carried.Doubtful || to.isDoubtful
					offer.Items = append(offer.Items, carried)
				}
			}
		}
	}
	slices.SortFunc(offer.Items, func(a, b metadata.CharacterBox) int { return cmp.Compare(a.Position, b.Position) })
	return offer
}

// bestMatchedFirst keeps the boxes of a heading from the same words in the body, and the other way round.
func bestMatchedFirst(sets []metadata.BoxSet, matches map[string]map[int]match) []metadata.BoxSet {
	return slices.SortedStableFunc(slices.Values(sets), func(a, b metadata.BoxSet) int {
		return cmp.Compare(len(matches[b.Transcription]), len(matches[a.Transcription]))
	})
}

// carryBox gives false if too little of the box is on the target. One that the edge has cut is doubtful.
func carryBox(box metadata.CharacterBox, matrix align.Matrix, bounds image.Rectangle) (metadata.CharacterBox, bool) {
	const leastInside, nearlyWhole = 0.6, 0.9
	whole := matrix.Box(box.Rectangle())
	place := whole.Intersect(bounds)
	inside := float64(area(place)) / float64(area(whole))
	return metadata.CharacterBox{
		X:        place.Min.X,
		Y:        place.Min.Y,
		Width:    place.Dx(),
		Height:   place.Dy(),
		Doubtful: box.Doubtful && !box.Accepted || inside < nearlyWhole,
	}, inside >= leastInside
}

func boundsOf(p metadata.Picture) image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

func area(r image.Rectangle) int { return r.Dx() * r.Dy() }
