// Package realign has a worker compare a re-scan with the image that it replaces, for the sake of that one's boxes.
package realign

import (
	"context"
	"errors"
	"fmt"
	"image"
	"log/slog"

	"tapian/internal/align"
	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/store"
)

// Rescan finds how each boxed page of an image lies on a re-scan whose first tiles have just been built.
// It notes that with the boxes, which move by it once the re-scan takes over. For any other image it does nothing.
func Rescan(ctx context.Context, st *store.Store, imageID string, built jobs.Processed) error {
	if built.ReadPixels == nil {
		return nil
	}
	s := st.Read(ctx, policy.System)
	var boxed []struct {
		Image string
		Page  int
	}
	err := s.Select(&boxed, `SELECT DISTINCT b.image, b.page FROM images i JOIN box_sets b ON b.image = i.replaces
		WHERE i.id = ? AND i.width IS NULL AND b.page <= ? ORDER BY b.page`, imageID, len(built.Pages))
	if err != nil {
		return err
	}

	for _, old := range boxed {
		page := built.Pages[old.Page-1]
		alignment := regions.Alignment{To: regions.Frame{Image: imageID, Width: page.Width, Height: page.Height, Shown: built.Rotation}}
		var oldPage jobs.Page
		alignment.From, oldPage, err = readPage(s, old.Image, old.Page)
		if err != nil {
			return err
		}
		alignment.Matrix, err = alignPages(ctx, built, oldPage, page)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			// The old tiles may be lost, and that must not keep the re-scan out.
			slog.Warn("could not compare a re-scan with the image that it replaces", "image", imageID, "error", err)
			alignment.Uncompared = true
		}
		if err := st.Write(ctx, policy.System, func(s *store.Session) error { return boxes.NoteAlignment(s, old.Page, alignment) }); err != nil {
			return err
		}
	}
	return nil
}

// readPage returns a page's frame with the tiles that show it, which are zero if it has none.
func readPage(s *store.Session, imageID string, page int) (regions.Frame, jobs.Page, error) {
	var found []struct {
		jobs.Page
		Shown int
	}
	err := s.Select(&found, `SELECT p.width, p.height, p.pyramid, p.tile_index AS tileindex, coalesce(i.shown_rotation, 0) AS shown
		FROM image_pages p JOIN images i ON i.id = p.image WHERE p.image = ? AND p.page = ?`, imageID, page)
	if err != nil || len(found) == 0 {
		return regions.Frame{Image: imageID}, jobs.Page{}, err
	}
	return regions.Frame{Image: imageID, Width: found[0].Width, Height: found[0].Height, Shown: found[0].Shown}, found[0].Page, nil
}

// alignPages gives the matrix between the full pixels of two pages, or nil if they do not align.
func alignPages(ctx context.Context, built jobs.Processed, from, to jobs.Page) (matrix *align.Matrix, err error) {
	// The worker would take a panic for the fault of the master.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("aligning: %v", cause)
		}
	}()

	var pixels [2]image.Image
	var enlargements [2]align.Matrix
	for i, page := range []jobs.Page{from, to} {
		if page.Pyramid == "" {
			return nil, errors.New("the page has no tiles")
		}
		size := image.Pt(page.Width, page.Height)
		enlargements[i] = align.Resize(align.WorkingSize(size), size)
		pixels[i], err = built.ReadPixels(ctx, page, align.WorkingSize(size))
		if err != nil {
			return nil, err
		}
	}
	result, found := align.Find(ctx, pixels[0], pixels[1])
	if !found {
		return nil, nil
	}
	full := result.Resized(enlargements[0], enlargements[1]).Matrix
	return &full, nil
}
