package carry

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tapian/internal/element"
	"tapian/metadata"
)

// source is a rubbing whose boxes are to be taken.
type source struct {
	rubbing metadata.Record
	leaves  []leaf
}

// leaf is a picture that has boxes.
type leaf struct {
	picture metadata.Picture
	sets    []metadata.BoxSet
	// distance says how unlikely it is to be the one that is wanted.
	distance int
}

func (l leaf) fullestSet() metadata.BoxSet {
	return slices.MaxFunc(l.sets, func(a, b metadata.BoxSet) int { return cmp.Compare(len(a.Boxes), len(b.Boxes)) })
}

// Sources lists the rubbings whose boxes may suit a picture of this one: the original's other impressions, and lastly itself.
func (c Carrier) Sources(ctx context.Context, rubbing metadata.Record, target metadata.Picture) ([]metadata.Record, error) {
	originals, err := c.Catalogue.GetAll(ctx, c.Viewer, rubbing.Texts(element.Original))
	if err != nil {
		return nil, err
	}
	ids := originals[rubbing.Text(element.Original)].Texts(element.Rubbings)
	ids = append(slices.DeleteFunc(ids, func(id string) bool { return id == rubbing.ID() }), rubbing.ID())
	rubbings, err := c.Catalogue.GetAll(ctx, c.Viewer, ids)
	if err != nil {
		return nil, err
	}

	var sources []metadata.Record
	for _, id := range ids {
		if len(transcriptionsOf(rubbings[id])) == 0 {
			continue
		}
		leaves, err := c.leavesOf(ctx, id, target)
		if err != nil {
			return nil, err
		}
		if len(leaves) > 0 {
			sources = append(sources, rubbings[id])
		}
	}
	return sources, nil
}

// readSource takes the id of a rubbing or of a picture. One that the viewer may not see is refused like one without boxes.
func (c Carrier) readSource(ctx context.Context, id string, target metadata.Picture) (source, error) {
	refusal := metadata.Errorf(metadata.Invalid, element.Source, "Name a rubbing, or another picture, that has boxes.")
	rubbingID, pictureID := id, ""
	if metadata.KindOf(id) != metadata.Rubbings {
		picture, err := c.Catalogue.Picture(ctx, c.Viewer, id)
		if len(metadata.Refusals(err)) > 0 {
			return source{}, refusal
		}
		if err != nil {
			return source{}, err
		}
		rubbingID, pictureID = picture.Holder, picture.ID()
	}

	found, err := c.Catalogue.GetAll(ctx, c.Viewer, []string{rubbingID})
	if err != nil {
		return source{}, err
	}
	if len(transcriptionsOf(found[rubbingID])) == 0 {
		return source{}, refusal
	}
	leaves, err := c.leavesOf(ctx, rubbingID, target)
	if err != nil {
		return source{}, err
	}
	leaves = slices.DeleteFunc(leaves, func(l leaf) bool { return pictureID != "" && l.picture.ID() != pictureID })
	if len(leaves) == 0 {
		return source{}, refusal
	}
	return source{rubbing: found[rubbingID], leaves: leaves}, nil
}

// leavesOf gives a rubbing's pictures that have boxes, in their order and without the target.
func (c Carrier) leavesOf(ctx context.Context, rubbingID string, target metadata.Picture) ([]leaf, error) {
	sets, err := c.Catalogue.BoxSets(ctx, c.Viewer, rubbingID)
	if err != nil {
		return nil, err
	}
	var leaves []leaf
	for _, set := range sets {
		if len(set.Boxes) == 0 || set.Picture.ID() == target.ID() {
			continue
		}
		if len(leaves) == 0 || leaves[len(leaves)-1].picture.ID() != set.Picture.ID() {
			leaves = append(leaves, leaf{picture: set.Picture})
		}
		last := &leaves[len(leaves)-1]
		last.sets = append(last.sets, set)
	}
	return leaves, nil
}

// sortByLikelihood puts first the leaves whose characters are nearest to where the target is expected in its text.
func (c Carrier) sortByLikelihood(
	ctx context.Context, from source, request Request, transcription string, matches map[string]map[int]match,
) error {
	boxesOnEach := len(from.leaves[len(from.leaves)/2].fullestSet().Boxes)
	expected, err := c.expectedPosition(ctx, request, transcription, boxesOnEach)
	if err != nil {
		return err
	}

	for i, l := range from.leaves {
		nearest := math.MaxInt
		for _, set := range l.sets {
			for _, box := range set.Boxes {
				to, isMatched := matches[set.Transcription][box.Position]
				if transcription == "" {
					// A copy of the text will have the same positions.
					to, isMatched = match{position: box.Position}, true
				}
				if isMatched {
					nearest = min(nearest, max(to.position-expected, expected-to.position))
				}
			}
		}
		from.leaves[i].distance = nearest
	}
	slices.SortStableFunc(from.leaves, func(a, b leaf) int { return cmp.Compare(a.distance, b.distance) })
	return nil
}

// expectedPosition guesses at a character in the middle of the target, from the boxes on the leaves before it.
// A leaf without any is taken to hold as many characters as one of the source's.
func (c Carrier) expectedPosition(ctx context.Context, request Request, transcription string, boxesOnEach int) (int, error) {
	pictures, err := c.Catalogue.Pictures(ctx, c.Viewer, metadata.Rubbings, request.Rubbing)
	if err != nil {
		return 0, err
	}
	sets, err := c.Catalogue.BoxSets(ctx, c.Viewer, request.Rubbing.ID())
	if err != nil {
		return 0, err
	}
	ends := map[string]int{}
	for _, set := range sets {
		if set.Transcription == transcription && len(set.Boxes) > 0 {
			ends[set.Picture.ID()] = set.Boxes[len(set.Boxes)-1].Position + 1
		}
	}

	start := 0
	for _, picture := range pictures[request.Rubbing.ID()] {
		if picture.ID() == request.Picture.ID() {
			break
		}
		start = cmp.Or(ends[picture.ID()], start+boxesOnEach)
	}
	return start + boxesOnEach/2, nil
}
