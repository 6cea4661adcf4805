package boxes

import (
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// This file keeps each set on the scan and the page that now show its strokes. The boxes themselves stay in their frame.

// AddHooks returns the hooks of images, with what boxes need of them.
func AddHooks(images store.Hooks) store.Hooks {
	hooks := images
	hooks.Trashed = func(s *store.Session, image schema.Record) error {
		if err := images.Trashed(s, image); err != nil || image[element.Replaces] == nil {
			return err
		}
		return followScans(s, []string{image.ID()}, "")
	}
	hooks.Untrashing = func(s *store.Session, image schema.Record) error {
		if err := images.Untrashing(s, image); err != nil {
			return err
		}
		earlier, err := media.EarlierScans(s, image.ID())
		if err != nil {
			return err
		}
		later, err := s.Texts("SELECT id FROM images", clause.When("replaces = ?", image.ID()))
		if err != nil {
			return err
		}
		return followScans(s, append(earlier, later...), image.ID())
	}
	hooks.Compute = func(s *store.Session, records []schema.Record) error {
		if err := images.Compute(s, records); err != nil {
			return err
		}
		return addCautions(s, records)
	}
	return hooks
}

// MarkReady is media.MarkReady, after which boxes follow a re-scan that has taken over, or pages that have new numbers.
func MarkReady(s *store.Session, image schema.Record, result jobs.Processed) error {
	isCorrected := false
	if len(result.Corrections) > 0 && image[element.Width] != nil {
		var err error
		isCorrected, err = s.Has("images", clause.When("id = ? AND old_reading IS NOT NULL", image.ID()))
		if err != nil {
			return err
		}
	}
	if err := media.MarkReady(s, image, result); err != nil {
		return err
	}
	if isCorrected {
		return renumberPages(s, image.ID(), result.Corrections)
	}
	if image[element.Replaces] == nil || image[element.Width] != nil {
		return nil
	}

	earlier, err := media.EarlierScans(s, image.ID())
	if err != nil {
		return err
	}
	return followScans(s, earlier, "")
}

// NoteAlignment keeps with the sets on a page how that lies on a re-scan, which has yet to take over.
func NoteAlignment(s *store.Session, page int, alignment regions.Alignment) error {
	rows, err := loadRows(s, clause.When("b.image = ? AND b.page = ?", alignment.From.Image, page))
	if err != nil {
		return err
	}
	for _, row := range rows {
		// An earlier attempt at the same re-scan may have noted one.
		row.alignments = slices.DeleteFunc(row.alignments, func(a regions.Alignment) bool { return a.Joins(row.Image, alignment.To.Image) })
		row.alignments = append(row.alignments, alignment)
		if err := row.save(s); err != nil {
			return err
		}
	}
	return nil
}

// followScans hands the sets of some images to the scans that stand for these now. No set goes to an image in the trash,
// whose purge would take it along, unless that image is the one which is returning from there.
func followScans(s *store.Session, images []string, returning string) error {
	if len(images) == 0 {
		return nil
	}
	rows, err := loadRows(s, clause.OneOf("b.image", images))
	if err != nil {
		return err
	}
	for _, row := range rows {
		current, err := media.CurrentScan(s, row.Image)
		if err != nil {
			return err
		}
		isLive, err := s.Has("images", clause.When("id = ? AND deleted_at IS NULL", current))
		if err != nil {
			return err
		}
		if current == row.Image || !isLive && current != returning {
			continue
		}
		row.alignments, err = alignmentsTo(s, row, current, rows)
		if err != nil {
			return err
		}
		if err := moveSet(s, row, imagePage{current, row.Page}); err != nil {
			return err
		}
	}
	return nil
}

// alignmentsTo returns a set's alignments with one that leads to another scan. The other sets on its page may have that.
func alignmentsTo(s *store.Session, row setRow, target string, others []setRow) (regions.Alignments, error) {
	from, err := regions.FrameOf(s, row.Image, row.Page)
	if err != nil {
		return nil, err
	}
	to, err := regions.FrameOf(s, target, row.Page)
	if err != nil {
		return nil, err
	}

	alignments := slices.Clone(row.alignments)
	for _, other := range others {
		for _, each := range other.alignments {
			if other.Page == row.Page && each.Joins(row.Image, target) && !alignments.Lead(row.Image, target) {
				alignments = append(alignments, each)
			}
		}
	}
	if !alignments.Lead(row.Image, target) {
		// A worker compares two scans only as the later one gets its first tiles, and only if there are boxes by then.
		isNewRescan, err := s.Has("images", clause.When("id = ? AND replaces = ? AND deleted_at IS NULL", target, row.Image))
		if err != nil {
			return nil, err
		}
		alignments = append(alignments, regions.Alignment{From: from, To: to, Uncompared: !isNewRescan})
	}
	alignments.Leave(from)
	alignments.Leave(to)
	return alignments, nil
}

func renumberPages(s *store.Session, imageID string, corrections []jobs.Correction) error {
	rows, err := loadRows(s, clause.When("b.image = ? AND b.page <= ?", imageID, len(corrections)))
	if err != nil {
		return err
	}
	rows = slices.DeleteFunc(rows, func(row setRow) bool { return corrections[row.Page-1].Page == row.Page })

	// All leave before any arrives, since one may go where another was.
	for _, row := range rows {
		if err := s.Exec("DELETE FROM box_sets WHERE id = ?", row.ID); err != nil {
			return err
		}
	}
	for _, row := range rows {
		if err := moveSet(s, row, imagePage{imageID, corrections[row.Page-1].Page}); err != nil {
			return err
		}
	}
	return nil
}

// moveSet puts a set on another picture. If its transcription has one there already, that gets the boxes which it lacks.
func moveSet(s *store.Session, row setRow, to imagePage) error {
	before, err := storedSet(s, row)
	if err != nil {
		return err
	}
	row.Image, row.Page = to.image, to.page
	row.Version++
	row.UpdatedAt = timeAfter(row.UpdatedAt)
	after, err := storedSet(s, row)
	if err != nil {
		return err
	}

	there, err := loadRows(s, row.samePlace())
	if err != nil {
		return err
	}
	if len(there) > 0 {
		return joinSets(s, after, there[0])
	}
	if err := row.save(s); err != nil {
		return err
	}
	return logStates(s, row.Rubbing, history.Process, before.stateOf(before.boxes, before.boxes), after.stateOf(after.boxes, after.boxes))
}

func joinSets(s *store.Session, arriving editedSet, there setRow) error {
	staying, err := storedSet(s, there)
	if err != nil {
		return err
	}
	if err := s.Exec("DELETE FROM box_sets WHERE id = ?", arriving.row.ID); err != nil {
		return err
	}
	boxes := slices.Clone(staying.boxes)
	has := byKey(boxes)
	for _, box := range carry(arriving.boxes, arriving.row.alignments.Passage(arriving.frame, staying.frame)) {
		if _, isThere := has[box.key]; !isThere {
			boxes = append(boxes, box)
		}
	}
	_, err = staying.write(s, history.Process, boxes)
	return err
}

// addCautions tells an image's staff of boxes that have come from another scan without an alignment, until they save them.
func addCautions(s *store.Session, images []schema.Record) error {
	owned := map[string]schema.Record{}
	var ids []string
	for _, image := range images {
		if policy.Owns(s.Viewer, schema.Images, image) {
			owned[image.ID()] = image
			ids = append(ids, image.ID())
		}
	}
	if ids == nil {
		return nil
	}
	rows, err := loadRows(s, clause.OneOf("b.image", ids).AndWhen("b.alignments <> '' AND b.boxes <> '' AND b.rubbing = i.rubbing"))
	if err != nil {
		return err
	}

	for _, row := range rows {
		image := owned[row.Image]
		if image[element.Status] != jobs.Ready {
			continue
		}
		caution, err := cautionAbout(s, row)
		if err != nil {
			return err
		}
		if caution != "" && !slices.Contains(image.Texts(element.Cautions), caution) {
			image[element.Cautions] = append(image.Values(element.Cautions), caution)
		}
	}
	return nil
}

func cautionAbout(s *store.Session, row setRow) (string, error) {
	frame, err := regions.FrameOf(s, row.Image, row.Page)
	if err != nil {
		return "", err
	}
	var caution string
	switch passage := row.passageTo(frame); {
	case !frame.HasSize():
		caution = "boxes-without-page"
	case passage.Doubtful:
		caution = "boxes-doubtful"
	case passage.Scaled:
		caution = "boxes-scaled"
	default:
		return "", nil
	}

	// Nobody could mend the boxes of a transcription that is gone.
	rubbing, err := s.Stored(schema.Rubbings, row.Rubbing)
	if err != nil {
		return "", err
	}
	if _, isThere := transcriptionsOf(s.Viewer, rubbing)[row.Transcription]; !isThere {
		return "", nil
	}
	return caution, nil
}
