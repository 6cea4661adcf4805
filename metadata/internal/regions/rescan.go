package regions

import (
	"image"
	"math"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/identity"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// Move puts an inscription's region on another scan. If that lacks the page, the region stays where it is.
func Move(s *store.Session, rubbingID string, node schema.Node, target string) error {
	region := boxOf(node)
	moved, err := onScan(s, region, target)
	if err != nil || moved == nil {
		return err
	}

	// Scaling loses pixels. A region that returns to a scan unchanged gets the very box that it had there.
	former, err := formerRegion(s, rubbingID, identity.LastingPath(node), target)
	if err != nil {
		return err
	}
	if former != nil {
		unchanged, err := isSameRegion(s, former, region)
		if err != nil {
			return err
		}
		if unchanged {
			moved = former
		}
	}
	node.Parent[node.Key] = moved
	return nil
}

// formerRegion finds the region at a lasting path as it last was on an image, or returns nil.
func formerRegion(s *store.Session, rubbingID, lastingPath, imageID string) (schema.Record, error) {
	onImage := clause.Containing(`"` + element.Image + `":"` + imageID + `"`)
	where := clause.When(`record = ? AND state_before LIKE ? ESCAPE '\'`, rubbingID, onImage)
	var former schema.Record
	err := history.Each(s.Conn, where, func(change history.Change) (bool, error) {
		if _, err := FollowTurns(s, schema.Rubbings, change.Before, nil); err != nil {
			return false, err
		}
		for _, node := range regionsOf(change.Before) {
			if boxOf(node).Text(element.Image) == imageID && identity.LastingPath(node) == lastingPath {
				former = boxOf(node)
			}
		}
		return former == nil, nil
	})
	return former, err
}

// isSameRegion reports whether a region is what a former one on another scan has become.
func isSameRegion(s *store.Session, former, region schema.Record) (bool, error) {
	from, err := sizeOfPage(s, former.Text(element.Image), former.Int(element.Page))
	if err != nil {
		return false, err
	}
	to, err := sizeOfPage(s, region.Text(element.Image), region.Int(element.Page))
	if err != nil || from == (image.Point{}) || to == (image.Point{}) {
		return false, err
	}
	aligned, err := onAlignedScan(s, former, region.Text(element.Image))
	if err != nil || schema.Same(aligned, region) {
		return err == nil, err
	}
	degrees, err := turnBetween(s, former.Text(element.Image), region.Text(element.Image))
	if err != nil {
		return false, err
	}

	// Either scan may have been turned since, and the rounding depends on which way up the region was scaled.
	for _, first := range []int{0, 90, 180, 270} {
		rest := degrees - first
		turned := turnBox(former, TurnSize(from, first), first)
		scaled := scaleBox(turned, TurnSize(from, first), TurnSize(to, rest))
		if former[element.Page] == region[element.Page] && rectangleOf(turnBox(scaled, to, rest)) == rectangleOf(region) {
			return true, nil
		}
	}
	return false, nil
}

// onScan returns a region on the same page of another scan, or nil if that has no such page.
// Unless the two have been aligned, it is turned and scaled with its page, which is right if the two are framed alike.
func onScan(s *store.Session, region schema.Record, target string) (schema.Record, error) {
	to, err := sizeOfPage(s, target, region.Int(element.Page))
	if err != nil || to == (image.Point{}) {
		return nil, err
	}
	aligned, err := onAlignedScan(s, region, target)
	if err != nil || aligned != nil {
		return aligned, err
	}
	return onPage(s, region, target, to)
}

// onAlignedScan is onScan for scans that have been aligned, and returns nil for any others.
func onAlignedScan(s *store.Session, region schema.Record, target string) (schema.Record, error) {
	place, err := alignedRegion(s, rectangleOf(region), int(region.Int(element.Page)), region.Text(element.Image), target)
	if err != nil || place.Empty() {
		return nil, err
	}
	return withRectangle(schema.Merge(region, schema.Record{element.Image: target}), place), nil
}

// onPage is onScan for a page of a given size.
func onPage(s *store.Session, region schema.Record, target string, to image.Point) (schema.Record, error) {
	source := region.Text(element.Image)
	from, err := sizeOfPage(s, source, region.Int(element.Page))
	if err != nil {
		return nil, err
	}
	moved := schema.Merge(region, schema.Record{element.Image: target})
	if from == (image.Point{}) {
		return moved, nil // The old image was never ready, so there is no scale to go by.
	}

	degrees, err := turnBetween(s, source, target)
	if err != nil {
		return nil, err
	}
	from = TurnSize(from, degrees)
	return scaleBox(turnBox(moved, from, degrees), from, to), nil
}

// turnBetween is the turn that makes the picture of one scan lie as that of another does.
func turnBetween(s *store.Session, source, target string) (int, error) {
	from, err := orientationOf(s, source)
	if err != nil {
		return 0, err
	}
	to, err := orientationOf(s, target)
	if err != nil {
		return 0, err
	}
	return from.ToFirstScan - from.Shown + to.Shown - to.ToFirstScan, nil
}

// Align notes how a re-scan that has just got its first tiles lies beside the old image. The two are taken to be
// shown the same way up, unless their proportions say that it is the masters which lie alike.
// If the re-scan then lies on its side as the old master did, it returns the rotation that set that one right.
func Align(s *store.Session, rescanID, oldID string) (missingRotation int, err error) {
	rescan, err := orientationOf(s, rescanID)
	if err != nil {
		return 0, err
	}
	old, err := orientationOf(s, oldID)
	if err != nil {
		return 0, err
	}
	size, err := sizeOfPage(s, rescanID, 1)
	if err != nil {
		return 0, err
	}
	oldSize, err := sizeOfPage(s, oldID, 1)
	if err != nil {
		return 0, err
	}

	difference := rescan.Shown - old.Wanted
	if isSideways(difference) && lieAcross(size, TurnSize(oldSize, old.Wanted-old.Shown)) {
		difference = 0
		if rescan.Wanted == 0 && rescan.Shown == 0 {
			missingRotation = old.Wanted
		}
	}
	return missingRotation, setTurnToFirstScan(s, rescanID, old.ToFirstScan+difference)
}

func setTurnToFirstScan(s *store.Session, id string, degrees int) error {
	return s.Update("images", id, database.Cells{"turn_to_first_scan": Clockwise(degrees)})
}

// lieAcross reports whether two pictures' proportions agree clearly better with one of them on its side.
func lieAcross(a, b image.Point) bool {
	if a == (image.Point{}) || b == (image.Point{}) {
		return false
	}
	const margin = 0.1
	shapeA := math.Log(float64(a.X) / float64(a.Y))
	shapeB := math.Log(float64(b.X) / float64(b.Y))
	return math.Abs(shapeA+shapeB)+margin < math.Abs(shapeA-shapeB)
}
