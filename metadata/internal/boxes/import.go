package boxes

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/wording"
)

// Field names a rubbing's boxes among the paths of an import's outcome.
const Field = "boxes"

// Imported says what became of the exported boxes of one rubbing.
type Imported struct {
	Rubbing string
	// Changed counts the boxes that were added, changed or removed.
	Changed int
	// Publishes is set if the public gets any that it did not have, once their image is ready.
	Publishes bool
	// Doubts tell of the boxes that were not taken in as they are.
	Doubts []*fault.Error
}

func decodeExported(item []byte) (exported, error) {
	var decoded exported
	decoder := json.NewDecoder(bytes.NewReader(item))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&decoded); err != nil {
		return decoded, fault.Errorf(fault.Invalid, Field, "This part has the wrong shape: %s.", err.Error())
	}
	if !schema.IsID(schema.Rubbings, decoded.Rubbing) {
		return exported{}, fault.Errorf(fault.Invalid, Field, "No record with the id or number %q was found.", decoded.Rubbing)
	}
	return decoded, nil
}

// RecordsUnder lists the rubbing and the images that exported boxes lie on.
func RecordsUnder(item []byte) []string {
	decoded, _ := decodeExported(item) // Import refuses what cannot be read.
	ids := []string{decoded.Rubbing}
	for _, set := range decoded.Sets {
		ids = append(ids, set.Image)
	}
	return ids
}

// importRun is the import of one rubbing's boxes.
type importRun struct {
	*store.Session
	Imported
	file      exported
	overwrite bool
	// typed has the rubbing's transcriptions, and open those that the public may see.
	typed, open map[string]string
	seen        map[place]bool
}

// Import takes in what Export gave for a rubbing. Each set in it replaces the one that is here, unless that is newer
// and is not to be overwritten. Other sets stay. What is malformed is refused, and what has no place here is a doubt.
func Import(s *store.Session, item []byte, overwrite bool) (Imported, error) {
	file, err := decodeExported(item)
	r := &importRun{Session: s, Imported: Imported{Rubbing: file.Rubbing}, file: file, overwrite: overwrite, seen: map[place]bool{}}
	if err != nil {
		return r.Imported, err
	}
	visible, err := s.CanSee(file.Rubbing)
	if err != nil {
		return r.Imported, err
	}
	if !visible {
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"The boxes of %s are left out, since that rubbing is not here.", file.Rubbing))
		return r.Imported, nil
	}
	rubbing, err := s.FindToChange(schema.Rubbings, file.Rubbing, 0)
	if err != nil {
		return r.Imported, err
	}
	r.typed = transcriptionsOf(s.Viewer, rubbing)
	r.open = transcriptionsOf(policy.Public, rubbing)

	for i, set := range file.Sets {
		err := r.importSet(set)
		for _, refusal := range fault.Refusals(err) {
			refusal.Field = fmt.Sprintf("%s.sets.%d.%s", Field, i, refusal.Field)
		}
		if err != nil {
			return r.Imported, err
		}
	}
	return r.Imported, nil
}

func (r *importRun) doubt(doubt *fault.Error) { r.Doubts = append(r.Doubts, doubt) }

func (r *importRun) importSet(set exportedSet) error {
	set.Page = cmp.Or(set.Page, 1)
	var err error
	set.Image, err = r.imageWithMaster(set)
	if err != nil {
		return err
	}
	inFile, err := r.readSet(set)
	if err != nil {
		return err
	}
	if _, exists := r.typed[set.Transcription]; !exists {
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"%d boxes on %s are left out, since their transcription is not here.", len(set.Boxes), set.Image))
		return nil
	}
	edited, isPlaced, err := r.findSet(set, inFile.frame)
	if err != nil || !isPlaced {
		return err
	}
	key := place{set.Transcription, imagePage{edited.row.Image, set.Page}}
	if r.seen[key] {
		return fault.Errorf(fault.Invalid, transcriptionField, "The file has two sets of boxes for this transcription on one page.")
	}
	r.seen[key] = true

	doubtsBefore := len(r.Doubts)
	boxes := edited.withHidden(r.fitBoxes(inFile, edited))
	arriving := onlyIn(boxes, edited.boxes)
	changed := len(byKey(append(onlyIn(edited.boxes, boxes), arriving...)))
	if changed == 0 {
		return nil
	}
	if edited.row.UpdatedAt > inFile.row.UpdatedAt && !r.overwrite {
		r.Doubts = r.Doubts[:doubtsBefore]
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"The boxes on %s stay as they are, since those in the file may be older. To take them, choose to overwrite (--overwrite).",
			edited.row.Image))
		return nil
	}
	if inFile.row.UpdatedAt > edited.row.UpdatedAt {
		edited.nextTime = inFile.row.UpdatedAt
	}
	if _, err := edited.write(r.Session, history.Import, boxes); err != nil {
		return err
	}
	r.Changed += changed
	return r.notePublished(edited.row, arriving)
}

// imageWithMaster returns the id that a set's image has here. It is the file's, unless only another of the rubbing has that master.
func (r *importRun) imageWithMaster(set exportedSet) (string, error) {
	if !media.IsDigest(set.SHA256) {
		return set.Image, nil
	}
	var ids []string
	err := r.Select(&ids, "SELECT id FROM images WHERE rubbing = ? AND sha256 = ? ORDER BY deleted_at IS NOT NULL, number DESC",
		r.Rubbing, set.SHA256)
	if err != nil || len(ids) == 0 || slices.Contains(ids, set.Image) {
		return set.Image, err
	}
	return ids[0], nil
}

// readSet checks a set against the file's own text and picture, as any other write is against the present ones.
func (r *importRun) readSet(set exportedSet) (editedSet, error) {
	isSize := func(n int) bool { return n > 0 && n <= math.MaxInt32 }
	if !schema.IsID(schema.Images, set.Image) || !isSize(set.Page) || !isSize(set.Width) || !isSize(set.Height) ||
		!slices.Contains([]int{0, 90, 180, 270}, set.Rotation) {
		return editedSet{}, fault.Errorf(fault.Invalid, element.Image, "Boxes need the id of their image, and its page, width, height and rotation.")
	}
	at, err := time.Parse(time.RFC3339, cmp.Or(set.UpdatedAt, neverSaved))
	if err != nil {
		return editedSet{}, fault.Errorf(fault.Invalid, element.UpdatedAt, "%q is not a time such as 2003-09-23T08:00:00Z.", set.UpdatedAt)
	}

	inFile := editedSet{row: setRow{UpdatedAt: database.Timestamp(at)}}
	inFile.frame, err = regions.FrameOf(r.Session, set.Image, set.Page)
	if err != nil {
		return editedSet{}, err
	}
	inFile.frame.Width, inFile.frame.Height, inFile.frame.Shown = set.Width, set.Height, set.Rotation
	inFile.text.Characters = splitCharacters(r.file.Characters[set.Transcription])
	if len(inFile.text.Characters) == 0 {
		inFile.text.Characters = wording.Characters(r.typed[set.Transcription])
	}
	for position := range inFile.text.Characters {
		inFile.text.Keys = append(inFile.text.Keys, position)
	}
	inFile.boxes, err = inFile.check(set.Boxes)
	return inFile, err
}

// findSet follows a set to the scan that stands for its image. One that has no tiles yet is taken to be as the file says.
func (r *importRun) findSet(set exportedSet, frameInFile regions.Frame) (editedSet, bool, error) {
	imageID, err := media.CurrentScan(r.Session, set.Image)
	if err != nil {
		return editedSet{}, false, err
	}
	isHere, err := r.Has("images", clause.When("id = ? AND rubbing = ? AND replaced_by IS NULL AND deleted_at IS NULL", imageID, r.Rubbing))
	if err != nil {
		return editedSet{}, false, err
	}
	isAnother := false
	if media.IsDigest(set.SHA256) {
		isAnother, err = r.Has("images", clause.When("id = ? AND sha256 <> ?", set.Image, set.SHA256))
		if err != nil {
			return editedSet{}, false, err
		}
	}
	if !isHere || isAnother {
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"%d boxes are left out, since this rubbing does not have their image %s here.", len(set.Boxes), set.Image))
		return editedSet{}, false, nil
	}

	frame, err := regions.FrameOf(r.Session, imageID, set.Page)
	if err != nil {
		return editedSet{}, false, err
	}
	if !frame.HasSize() {
		hasTiles, err := r.Has("image_pages", clause.When("image = ?", imageID))
		if err != nil {
			return editedSet{}, false, err
		}
		if hasTiles || imageID != set.Image {
			r.doubt(fault.Errorf(fault.Conflict, Field,
				"%d boxes are left out, since %s has no page %d here.", len(set.Boxes), imageID, set.Page))
			return editedSet{}, false, nil
		}
		frame = frameInFile
	}
	edited, err := loadSet(r.Session, entry{r.Rubbing, set.Transcription}, r.typed, imagePage{imageID, set.Page}, frame)
	return edited, err == nil, err
}

// fitBoxes gives the boxes of a set in the file the keys and the pixels that they have here.
func (r *importRun) fitBoxes(inFile, here editedSet) []keyedBox {
	byPosition := byKey(inFile.boxes)
	var boxes []keyedBox
	for position, former := range carved.FormerPositions(inFile.text.Characters, here.text.Characters) {
		if box, hasBox := byPosition[former]; hasBox {
			box.key = here.text.Keys[position]
			boxes = append(boxes, box)
		}
	}
	if lost := len(inFile.boxes) - len(boxes); lost > 0 {
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"%d boxes on %s are left out, since their characters are no longer in the transcription.", lost, inFile.frame.Image))
	}

	passage := here.row.alignments.Passage(inFile.frame, here.frame)
	boxes = carry(boxes, passage)
	if passage.Doubtful {
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"The boxes were drawn on %s, and may not fit its re-scan %s. They are marked doubtful.",
			inFile.frame.Image, here.frame.Image))
	}
	if outside := len(boxes) - len(positioned(boxes, here.frame, here.text, here.text.Positions())); outside > 0 {
		r.doubt(fault.Errorf(fault.Conflict, Field,
			"%d boxes are kept out of sight, since they lie outside the re-scan %s.", outside, here.frame.Image))
	}
	return boxes
}

func (r *importRun) notePublished(row setRow, arriving []keyedBox) error {
	_, isOpen := r.open[row.Transcription]
	if r.Publishes || !isOpen || !slices.ContainsFunc(arriving, func(box keyedBox) bool { return box.accepted }) {
		return nil
	}
	var err error
	r.Publishes, err = r.As(policy.Public).CanSee(row.Image)
	return err
}
