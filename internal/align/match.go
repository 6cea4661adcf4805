package align

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
)

// mostMatches bounds the matches among which candidates are looked for.
const mostMatches = 4000

// match is a feature of each sheet that look alike.
type match struct {
	pair
	// scale is that of the second feature.
	scale float64
	// zoom and turn are what the two features say of the whole.
	zoom, turn float64
	// inverted is set if one blob is light and the other dark.
	inverted bool
	// doubt is near 1 if another feature looks as much alike.
	doubt float64
}

// matchFeatures gives the least doubtful matches first. The sheet with fewer features may be a detail of
// the other, so it is those that each look for their like, once among the light blobs and once among the dark.
func matchFeatures(ctx context.Context, a, b []feature) []match {
	swapped := len(a) > len(b)
	if swapped {
		a, b = b, a
	}

	var matches []match
	for _, group := range byPolarity(b) {
		for i := range a {
			if ctx.Err() != nil {
				return nil
			}
			nearest, doubt := nearestDescriptor(&a[i].descriptor, group.descriptors)
			switch {
			case nearest < 0:
			case swapped:
				matches = append(matches, newMatch(group.features[nearest], &a[i], doubt))
			default:
				matches = append(matches, newMatch(&a[i], group.features[nearest], doubt))
			}
		}
	}
	slices.SortStableFunc(matches, func(m, n match) int { return cmp.Compare(m.doubt, n.doubt) })
	return distinct(matches[:min(len(matches), mostMatches)])
}

// featureGroup keeps its descriptors side by side, where they are quicker to run through.
type featureGroup struct {
	features    []*feature
	descriptors []descriptor
}

func byPolarity(features []feature) [2]featureGroup {
	var groups [2]featureGroup
	for i := range features {
		group := &groups[0]
		if features[i].contrast < 0 {
			group = &groups[1]
		}
		group.features = append(group.features, &features[i])
		group.descriptors = append(group.descriptors, features[i].descriptor)
	}
	return groups
}

// nearestDescriptor gives -1 if none is near. The doubt is its distance divided by that of the next.
func nearestDescriptor(d *descriptor, others []descriptor) (nearest int, doubt float64) {
	// The first 128 bits alone rule out nearly all.
	const farAtFirst, far = 42, 112
	nearest = -1
	best, second := far, far
	for i := range others {
		other := &others[i]
		distance := bits.OnesCount64(d[0]^other[0]) + bits.OnesCount64(d[1]^other[1])
		if distance > farAtFirst {
			continue
		}
		for k := 2; k < len(d); k++ {
			distance += bits.OnesCount64(d[k] ^ other[k])
		}
		if distance < best {
			nearest, best, second = i, distance, best
		} else if distance < second {
			second = distance
		}
	}
	return nearest, float64(best+1) / float64(second+1)
}

func newMatch(a, b *feature, doubt float64) match {
	return match{
		pair:     pair{from: a.at, to: b.at, weight: 1},
		scale:    b.scale,
		zoom:     b.scale / a.scale,
		turn:     b.angle - a.angle,
		inverted: a.contrast*b.contrast < 0,
		doubt:    doubt,
	}
}

// distinct keeps the first match at each place, so that a blob with several directions is not counted as several.
func distinct(matches []match) []match {
	seen := map[[2]point]bool{}
	return slices.DeleteFunc(matches, func(m match) bool {
		key := [2]point{m.from, m.to}
		isRepeat := seen[key]
		seen[key] = true
		return isRepeat
	})
}

// resembles reports whether two matches say about the same of the zoom, the turn and the ink.
func (m *match) resembles(other *match) bool {
	const mostZoom, mostTurn = 1.5, 0.5
	if m.inverted != other.inverted || m.zoom > mostZoom*other.zoom || other.zoom > mostZoom*m.zoom {
		return false
	}
	turns := (m.turn - other.turn) / (2 * math.Pi)
	return math.Abs(turns-math.RoundToEven(turns)) < mostTurn/(2*math.Pi)
}
