// Package derivatives is Tapian's pixels. Its worker reads each master once and
// builds a pyramid of tiles; its Renderer serves any view from that pyramid.
package derivatives

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"tapian/assets"
	"tapian/derivatives/internal/codec"
	"tapian/derivatives/internal/icc"
	"tapian/derivatives/internal/master"
	"tapian/derivatives/internal/pyramid"
	"tapian/derivatives/internal/raster"
	"tapian/metadata"
)

// smallPixels is the most that a small image has. Such an image is too short to keep all cores busy, and needs little memory.
const smallPixels = 6e6

// Work builds the derivatives of queued images, so many at a time besides a few small ones, until ctx ends.
// After an upgrade it also finds the images that an earlier release showed wrongly, and rebuilds them.
func Work(ctx context.Context, catalogue *metadata.Catalogue, store *assets.Store, workers int) error {
	ctx, stop := context.WithCancel(ctx)
	var review sync.WaitGroup
	defer review.Wait()
	defer stop()
	review.Go(func() {
		catalogue.ReviewImages(ctx, func(ctx context.Context, digest string) (bool, error) {
			suspect, err := mayHaveBeenMisread(ctx, store, digest)
			if errors.As(err, new(*metadata.ArchivedError)) {
				// An upgrade must not order the restore of a whole archive, which is paid for.
				return false, cmp.Or(catalogue.RecordFixity(ctx, digest, metadata.MasterArchived, time.Now()), err)
			}
			return suspect, err
		})
	})

	return catalogue.ProcessImages(ctx, workers, func(ctx context.Context, task *metadata.Task) (metadata.Processed, error) {
		started, j := time.Now(), &job{Task: task, store: store}
		err := store.WithMasterFile(ctx, task.SHA256, func(file *os.File) error { return j.run(ctx, file) })
		err = store.FollowRead(ctx, catalogue, task.SHA256, err)
		if err != nil {
			for _, page := range j.result.Pages {
				_ = store.Delete(context.WithoutCancel(ctx), page.Pyramid)
			}
			return metadata.Processed{}, err
		}
		slog.Info("image processed", "image", task.Image, "seconds", float64(time.Since(started).Milliseconds())/1000)
		j.result.Rotation = task.Rotation
		j.result.Discard = func(pyramids []string) {
			for _, key := range pyramids {
				_ = store.Delete(context.WithoutCancel(ctx), key) // what is left, tapian verify lists
			}
		}
		j.result.ReadPixels = func(ctx context.Context, page metadata.Page, size image.Point) (image.Image, error) {
			return NewRenderer(catalogue, store).readPage(ctx, page, size)
		}
		return j.result, nil
	})
}

// Inspect refuses a master whose header claims more than the limits. It suits
// assets.Intake. A file with any other fault is taken in, and kept, and fails later.
func Inspect(file io.ReaderAt, size int64) error {
	if _, err := master.Pages(context.Background(), file, size); errors.Is(err, raster.ErrTooLarge) {
		return blame(err)
	}
	return nil
}

// systemError is a fault that is not the master's, so the image is tried again.
type systemError struct{ error }

func (e systemError) Unwrap() error { return e.error }

// blame words a reader's error for the user, if it is the master's fault.
func blame(err error) error {
	switch {
	case errors.As(err, new(systemError)), errors.As(err, new(*fs.PathError)), errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, context.DeadlineExceeded):
		return metadata.Errorf(metadata.Damaged, "", "Reading the file took far longer than its size explains.")
	case errors.Is(err, raster.ErrTooLarge):
		return metadata.Errorf(metadata.TooLarge, "file", "The image is too large: %s.", err.Error())
	case errors.Is(err, raster.ErrUnsupported):
		return metadata.Errorf(metadata.Unsupported, "", "The file cannot be read here: %s.", err.Error())
	}
	return metadata.Errorf(metadata.Damaged, "", "The file is damaged: %s.", err.Error())
}

type job struct {
	*metadata.Task
	store  *assets.Store
	result metadata.Processed
}

func (j *job) run(ctx context.Context, file *os.File) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	pages, err := master.Open(ctx, file, j.store.Scratch())
	if err != nil {
		return blame(err)
	}
	if pixelsOf(pages) <= smallPixels {
		j.MarkSmall()
	}
	// Ten minutes and a second a megapixel is some fifty times what a master takes.
	limit := time.AfterFunc(10*time.Minute+time.Duration(pixelsOf(pages))*time.Microsecond, func() { cancel(context.DeadlineExceeded) })
	defer limit.Stop()

	corrections := make([]metadata.Correction, len(pages))
	for i, page := range pages {
		corrections[i].FormerSize = page.UprightSize()
	}
	corrections[0].FormerResolution = pages[0].FormerResolution()
	pages, shownBy := master.WithoutCopies(ctx, pages, file, j.store.Scratch())
	for i, number := range shownBy {
		corrections[i].Page = number
	}
	wasMisread := len(pages) < len(shownBy)

	total, done := pixelsOf(pages), 0.0
	for i, page := range pages {
		pixels := float64(page.Width * page.Height)
		page.Describe()
		orientation := page.Orientation.Turned(j.Rotation)
		err := page.Read(ctx, file, j.store.Scratch(), func(source raster.Source) error {
			return j.build(ctx, i+1, source, orientation, func(fraction float64) { j.Progress((done + fraction*pixels) / total) })
		})
		if err != nil && ctx.Err() != nil {
			return blame(context.Cause(ctx))
		}
		if err != nil && len(pages) > 1 {
			return blame(fmt.Errorf("on page %d of %d, %w", i+1, len(pages), err))
		}
		if err != nil {
			return blame(err)
		}
		j.describe(page, i == 0)
		wasMisread = wasMisread || page.WasMisread()
		done, pages[i] = done+pixels, nil
	}
	if wasMisread {
		j.result.Corrections = corrections
	}
	return nil
}

func pixelsOf(pages []*master.Page) (total float64) {
	for _, page := range pages {
		total += float64(page.Width * page.Height)
	}
	return total
}

func (j *job) describe(page *master.Page, first bool) {
	r := &j.result
	if first {
		r.BitDepth, r.ColorModel, r.ColorProfile = page.Bits, page.Model, icc.Name(page.ICC)
		r.Device, r.Software, r.CaptureDate, r.Resolution = page.Device, page.Software, page.Date, page.Facts.Resolution
	}
	for _, warning := range page.Warnings {
		if len(r.Warnings) < 20 && !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}

// build streams one page's pyramid into the store. Its key is new each time, so
// a cached index never meets another build's bytes.
func (j *job) build(ctx context.Context, page int, source raster.Source, orientation raster.Orientation, progress func(float64)) error {
	name := metadata.Picture{Image: j.Image, Page: page, Rotation: j.Rotation}.ID()
	key := fmt.Sprintf("pyramids/%s/%s-%s.zip", j.Image, name, strings.ToLower(rand.Text()[:12]))
	var built metadata.Page
	var fault error
	err := j.store.Put(ctx, key, func(w io.Writer) error {
		var size pyramid.Geometry
		size, built.TileIndex, fault = pyramid.Build(ctx, storeWriter{w}, source,
			pyramid.Options{Name: name, Orientation: orientation, Codec: codec.Best(), Progress: progress})
		built.Width, built.Height, built.Pyramid = size.X, size.Y, key
		return fault
	})
	if err != nil {
		return cmp.Or(fault, error(systemError{err}))
	}
	j.result.Pages = append(j.result.Pages, built)
	return nil
}

// storeWriter keeps the store's faults from being taken for the master's.
type storeWriter struct{ io.Writer }

func (w storeWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if err != nil {
		err = systemError{err}
	}
	return n, err
}
