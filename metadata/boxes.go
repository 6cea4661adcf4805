package metadata

import (
	"context"

	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/store"
)

// CharacterBox is the place of one character of a transcription on an image.
type CharacterBox = boxes.Box

// BoxSet is the boxes of one transcription on one page of an image.
type BoxSet = boxes.Set

// BoxSets returns a rubbing's character boxes, in the order of its images, fitted to its texts and pictures as they are now.
// A viewer who is not of its collection gets only accepted ones, of open transcriptions on images that they can browse.
func (c *Catalogue) BoxSets(ctx context.Context, viewer Viewer, rubbingID string) ([]BoxSet, error) {
	return boxes.Read(c.store.Read(ctx, viewer), rubbingID)
}

// SaveBoxSet replaces the boxes of one transcription on one page, and returns them as they are stored.
// If the set has a Version or a Picture, or a box has a Character, these must be the present ones.
func (c *Catalogue) SaveBoxSet(ctx context.Context, viewer Viewer, rubbingID string, set BoxSet) (BoxSet, error) {
	return c.writeBoxSet(ctx, viewer, func(s *store.Session) (BoxSet, error) { return boxes.Save(s, history.Update, rubbingID, set) })
}

// BoxHistory is History for a rubbing's character boxes. A state names the set, and counts its boxes and those accepted.
// The later state also counts those that were added, moved and removed.
func (c *Catalogue) BoxHistory(ctx context.Context, viewer Viewer, rubbingID string, below int64) ([]Change, error) {
	if err := viewer.MayWrite(Rubbings); err != nil {
		return nil, err
	}
	return boxes.History(c.store.Read(ctx, viewer), rubbingID, below)
}

// RestoreBoxSet gives a set the boxes that it had after the numbered change. A box that is not accepted now comes back unaccepted.
func (c *Catalogue) RestoreBoxSet(ctx context.Context, viewer Viewer, rubbingID string, number int64) (BoxSet, error) {
	return c.writeBoxSet(ctx, viewer, func(s *store.Session) (BoxSet, error) { return boxes.Restore(s, rubbingID, number) })
}

// ExportBoxes passes to use, as JSON, the boxes that the viewer may see of each of some rubbings that has any. Row.Boxes takes that in.
func (c *Catalogue) ExportBoxes(ctx context.Context, viewer Viewer, rubbingIDs []string, use func(item []byte) error) error {
	return boxes.Export(c.store.Read(ctx, viewer), rubbingIDs, use)
}

func (c *Catalogue) writeBoxSet(ctx context.Context, viewer Viewer, write func(*store.Session) (BoxSet, error)) (BoxSet, error) {
	if err := viewer.MayWrite(Rubbings); err != nil {
		return BoxSet{}, err
	}
	var set BoxSet
	err := c.store.Write(ctx, viewer, func(s *store.Session) error {
		var err error
		set, err = write(s)
		return err
	})
	if err != nil {
		return BoxSet{}, err
	}
	return set, nil
}
