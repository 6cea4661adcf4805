package metadata

import (
	"context"

	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/leaves"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/realign"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

type (
	// NewImage is a master that has arrived, and what its sender said of it.
	NewImage = media.NewImage
	// Picture is one page of a ready image: what a viewer zooms into.
	Picture = media.Picture
	// Task is one image that a worker is to process.
	Task = jobs.Task
	// Processed is what a worker made of a master, and read from it.
	Processed = jobs.Processed
	// Page is the derivatives of one page of a master.
	Page = jobs.Page
	// Correction says what has become of a page that an earlier release showed.
	Correction = jobs.Correction
)

// ReplaceByName is a value for NewImage.Replace.
const ReplaceByName = media.ReplaceByName

// AddImage catalogues a master and queues it, in one transaction. If the rubbing
// has these bytes already, it returns that image and false. So it does if they wait in
// the viewer's inbox, and that image then goes to the rubbing.
//
// Keep must make the master durable. It is called after the checks have passed
// and before the commit, so a refused master is not stored and a catalogued one
// is never missing. It may take long: no transaction is open meanwhile.
func (c *Catalogue) AddImage(ctx context.Context, viewer Viewer, image NewImage, keep func() error) (Record, bool, error) {
	return c.images.Add(ctx, viewer, image, keep)
}

// CheckImage reports what AddImage would refuse, before the master is sent. A
// duplicate name can be told from the same file only if the SHA256 is given.
func (c *Catalogue) CheckImage(ctx context.Context, viewer Viewer, image NewImage) error {
	return c.images.Check(ctx, viewer, image)
}

// ProcessImages runs process on queued images, so many at a time, until ctx ends.
// A few more may run beside them, once process has called their Task.MarkSmall.
//
// If process returns an *Error, the master is at fault and the image is marked
// failed with it. After an *ArchivedError it waits for as long as that lasts.
// After any other error the image is tried again. Work that is under way when ctx ends goes back into the queue.
func (c *Catalogue) ProcessImages(ctx context.Context, workers int, process func(context.Context, *Task) (Processed, error)) error {
	processAndAlign := func(ctx context.Context, task *Task) (Processed, error) {
		built, err := process(ctx, task)
		if err != nil {
			return built, err
		}
		// The pages are returned with an error too, so that their pyramids are discarded.
		return built, realign.Rescan(ctx, c.store, task.Image, built)
	}
	return c.queue.Work(ctx, workers, jobs.Processor{Process: processAndAlign, MarkReady: boxes.MarkReady})
}

// ReviewImages looks once at each image that a release before schema 16 processed. It queues those that failed,
// and those of whose master isSuspect says that it may have been shown wrongly. It returns when none is left or ctx ends.
func (c *Catalogue) ReviewImages(ctx context.Context, isSuspect func(ctx context.Context, sha256 string) (bool, error)) {
	c.queue.Review(ctx, isSuspect)
}

// Retry queues a failed image again.
func (c *Catalogue) Retry(ctx context.Context, viewer Viewer, id string) (Record, error) {
	return c.store.WriteRecord(ctx, viewer, Images, func(s *store.Session) (string, error) {
		return id, c.images.Retry(s, id)
	})
}

// Rebuild queues images again, or all of them if no id is given, and returns their number.
// Their old derivatives serve until the new are ready.
func (c *Catalogue) Rebuild(ctx context.Context, viewer Viewer, ids ...string) (int, error) {
	if err := viewer.MayAdminister(); err != nil {
		return 0, err
	}
	var queued int
	err := c.store.Write(ctx, viewer, func(s *store.Session) error {
		var err error
		queued, err = c.images.Rebuild(s, ids)
		return err
	})
	return queued, err
}

// Pictures returns, by the id of each record, the pictures that the viewer may
// see. For an image these are its pages. For a rubbing or a seal they are the pages
// of its images for browsing, in display order. Other kinds have none.
func (c *Catalogue) Pictures(ctx context.Context, viewer Viewer, kind *Kind, records ...Record) (map[string][]Picture, error) {
	return media.Pictures(c.store.Read(ctx, viewer), kind, schema.IDsOfKind(kind, schema.IDs(records)))
}

// Thumbnails returns, by the id of each record, the picture that stands for it. That is a rubbing's
// thumbnail_image if the viewer may see it, and otherwise the first that Pictures gives.
func (c *Catalogue) Thumbnails(ctx context.Context, viewer Viewer, kind *Kind, records ...Record) (map[string]Picture, error) {
	return media.Thumbnails(c.store.Read(ctx, viewer), kind, schema.IDs(records))
}

// SortImages puts the images of a rubbing or a seal into the natural order of their names,
// which those that come later then follow until someone sets a display order.
func (c *Catalogue) SortImages(ctx context.Context, viewer Viewer, id string) error {
	return c.store.Write(ctx, viewer, func(s *store.Session) error {
		if err := mayOrderImages(s, id); err != nil {
			return err
		}
		return leaves.SortByName(s, id)
	})
}

// ImagesAreSorted tells staff whether the images of a rubbing or a seal follow their names, or have been arranged.
func (c *Catalogue) ImagesAreSorted(ctx context.Context, viewer Viewer, id string) (bool, error) {
	s := c.store.Read(ctx, viewer)
	if err := mayOrderImages(s, id); err != nil {
		return false, err
	}
	return leaves.InNameOrder(s, id)
}

func mayOrderImages(s *store.Session, id string) error {
	kind := Rubbings
	if KindOf(id) == Seals {
		kind = Seals
	}
	holder, err := s.Find(kind, id)
	if err != nil {
		return err
	}
	return s.Viewer.MayChange(Images, holder)
}

// Picture finds a picture by its ID. Given one from before the picture was turned, it returns
// the picture as it is now, whose ID differs. It is quick enough to call for every tile:
// it sees a change made through this Catalogue at once, and any other within a second.
func (c *Catalogue) Picture(ctx context.Context, viewer Viewer, id string) (Picture, error) {
	return c.images.Picture(ctx, viewer, id)
}

// TileIndex returns the Page.TileIndex that the worker gave for a picture.
func (c *Catalogue) TileIndex(ctx context.Context, p Picture) ([]byte, error) {
	return media.TileIndex(c.store.DB.Reader(ctx), p)
}
