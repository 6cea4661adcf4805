package metadata

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/riverqueue/river"
)

// Task is one image that a worker is to process.
type Task struct {
	Image  string
	SHA256 string
	Format string

	job     int64
	percent atomic.Int32
}

// Progress reports how much is done, from 0 to 1. It is cheap, and safe for concurrent use.
func (t *Task) Progress(fraction float64) { t.percent.Store(int32(min(max(fraction, 0), 0.99) * 100)) }

// Processed is what a worker made of a master, and read from it.
type Processed struct {
	Pages    []Page
	Warnings []string
	// Discard, if set, is called soon afterwards with the pyramids that these pages replaced.
	Discard func(pyramids []string)

	BitDepth     int
	ColorModel   string
	ColorProfile string
	Software     string
	// Staff may correct these three, and what staff have entered is kept.
	Device      string
	CaptureDate string
	Resolution  float64 // pixels per inch
}

// Page is the derivatives of one page of a master.
type Page struct {
	Width, Height int
	Pyramid       string
	TileIndex     []byte
}

type imageWorker struct {
	river.WorkerDefaults[imageJob]
	catalogue *Catalogue
	process   func(context.Context, *Task) (Processed, error)
	stopping  context.Context
}

// NextRetry waits a second longer each time, up to a minute.
func (w *imageWorker) NextRetry(job *river.Job[imageJob]) time.Time {
	return time.Now().Add(time.Duration(min(job.Attempt, 60)) * time.Second)
}

func (w *imageWorker) Work(ctx context.Context, job *river.Job[imageJob]) error {
	task := &Task{Image: job.Args.Image, job: job.ID}
	claimed := false
	err := w.whileOurs(ctx, task, func(s *session, image Record) error {
		task.SHA256, task.Format, claimed = image.Text("sha256"), image.Text("format"), true
		return s.updateRow("images", task.Image, map[string]any{"status": "processing", "heartbeat_at": now()})
	})
	if err != nil || !claimed {
		return err
	}

	result, fault := w.run(ctx, task)
	var refusal *Error
	var outcome error // what River is told
	// The result is written even when the worker is being stopped.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), silenceLimit)
	defer cancel()
	var outdated []string
	err = w.whileOurs(ctx, task, func(s *session, image Record) error {
		switch {
		case fault == nil:
			if err := s.all(&outdated, "SELECT pyramid FROM image_pages WHERE image = ?", task.Image); err != nil {
				return err
			}
			return s.markReady(image, result)
		case w.stopping.Err() != nil:
			outcome = river.JobSnooze(0)
		case errors.As(fault, &refusal):
			return s.fail(task.Image, refusal.Reason, refusal.Message())
		case job.Attempt >= job.MaxAttempts:
			return s.fail(task.Image, Unavailable, fault.Error())
		default:
			slog.Warn("could not process an image; it will be tried again", "image", task.Image, "error", fault)
			outcome = fault
		}
		return s.updateRow("images", task.Image, map[string]any{"status": "queued", "progress": 0, "heartbeat_at": now()})
	})
	if err != nil {
		return err
	}
	if len(outdated) > 0 && result.Discard != nil {
		// Other processes may use them for a moment longer.
		time.AfterFunc(2*cacheLife, func() { result.Discard(outdated) })
	}
	return outcome
}

// whileOurs makes a change, unless the image has passed to another job.
func (w *imageWorker) whileOurs(ctx context.Context, task *Task, change func(*session, Record) error) error {
	return w.catalogue.write(ctx, system, func(s *session) error {
		images, err := s.load(Images, "WHERE t.id = ? AND t.job = ?", task.Image, task.job)
		if err != nil || len(images) == 0 {
			return err
		}
		return change(s, images[0])
	})
}

// run processes a task, and meanwhile records its progress and that it is alive.
func (w *imageWorker) run(ctx context.Context, task *Task) (result Processed, err error) {
	ctx, cancel := context.WithCancel(ctx)
	var reporter sync.WaitGroup
	defer reporter.Wait()
	defer cancel()
	reporter.Go(func() {
		reported, at := int32(0), time.Now()
		for ticks := time.Tick(400 * time.Millisecond); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			if percent := task.percent.Load(); percent != reported || time.Since(at) > heartbeatEvery {
				reported, at = percent, time.Now()
				ours, err := w.catalogue.read(ctx, system).exec(
					"UPDATE images SET progress = ?, heartbeat_at = ? WHERE id = ? AND job = ?", percent, now(), task.Image, task.job)
				if err == nil && ours == 0 {
					cancel()
				}
			}
		}
	})
	defer func() {
		if cause := recover(); cause != nil {
			err = Errorf(Damaged, "", "The file could not be read: %s", fmt.Sprint(cause))
		}
	}()
	return w.process(ctx, task)
}

func (s *session) markReady(image Record, result Processed) error {
	if len(result.Pages) == 0 {
		return errors.New("metadata: a processed image needs a page")
	}
	// The old image leaves first: the two may share a name only while the re-scan is not ready.
	if err := s.takeOver(image, result.Pages[0]); err != nil {
		return err
	}
	if _, err := s.exec("DELETE FROM image_pages WHERE image = ?", image.ID()); err != nil {
		return err
	}
	for i, page := range result.Pages {
		err := s.insertRow("image_pages", map[string]any{
			"image": image.ID(), "page": i + 1, "width": page.Width, "height": page.Height,
			"pyramid": page.Pyramid, "tile_index": page.TileIndex,
		})
		if err != nil {
			return err
		}
	}
	cells := map[string]any{
		"status": "ready", "progress": 100, "job": nil, "warnings": nil,
		"width": result.Pages[0].Width, "height": result.Pages[0].Height, "bit_depth": result.BitDepth,
		"color_model": foreignText(result.ColorModel), "color_profile": foreignText(result.ColorProfile), "software": foreignText(result.Software),
	}
	var warnings []any
	for _, warning := range result.Warnings {
		warnings = append(warnings, foreignText(warning))
	}
	if warnings != nil {
		cells["warnings"] = encodeJSON(warnings)
	}
	for key, value := range map[string]string{"device": result.Device, "capture_date": result.CaptureDate} {
		if image[key] == nil {
			cells[key] = foreignText(value)
		}
	}
	if image["resolution"] == nil && result.Resolution > 0 {
		cells["resolution"] = result.Resolution
	}
	return s.amend(Images, image.ID(), "process", cells)
}

// foreignText makes text that came out of a file fit to store, or NULL if there is none.
func foreignText(found string) any {
	words := strings.FieldsFunc(strings.ToValidUTF8(found, "\uFFFD"), func(r rune) bool { return unicode.IsControl(r) || r == ' ' })
	if runes := []rune(strings.Join(words, " ")); len(runes) > 0 {
		return string(runes[:min(len(runes), maxText)])
	}
	return nil
}
