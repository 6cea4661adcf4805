package helper

import (
	"context"
	"errors"
	"image"
	"io"

	"golang.org/x/sync/errgroup"

	"tapian/derivatives/internal/pngfile"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
)

// toPipe has libvips write an uncompressed PNG to its standard output.
const toPipe = ".png[compression=0,filter=none,strip]"

// pipe is what one child writes. It remembers whether the child has stopped writing.
type pipe struct {
	child  *process
	output io.Reader
	ended  bool
}

func (p *pipe) Read(b []byte) (int, error) {
	n, err := p.output.Read(b)
	p.ended = p.ended || errors.Is(err, io.EOF)
	return n, err
}

// readPipes runs libvips once for each list of arguments, all at the same time. Their pictures stand side by side in the page.
func (j Job) readPipes(ctx context.Context, folder string, profiles samples.Profiles, commands ...[]string) error {
	var pipes []*pipe
	for _, args := range commands {
		child := Vips.command(ctx, folder, args...)
		output, err := child.StdoutPipe()
		if err != nil {
			return finish(pipes, err)
		}
		if err := child.start(); err != nil {
			return finish(pipes, err)
		}
		pipes = append(pipes, &pipe{child: child, output: output})
	}

	var parts sideBySide
	for _, p := range pipes {
		png, err := pngfile.ReadHeader(p)
		if err != nil {
			return finish(pipes, err)
		}
		j.interpret(png.Layout())
		part, err := png.Open(profiles, 0)
		if err != nil {
			return finish(pipes, err)
		}
		parts = append(parts, part)
	}
	return finish(pipes, j.use(parts))
}

// finish waits for every child. A child's own failure explains more than err, the failure to read what it wrote.
func finish(pipes []*pipe, err error) error {
	var failure error
	for _, p := range pipes {
		if err != nil && !p.ended {
			// The fault is not this child's, which has nobody left to write to.
			_ = p.child.Process.Kill()
			_ = p.child.wait()
			continue
		}
		_, _ = io.Copy(io.Discard, p)
		if own := p.child.wait(); failure == nil {
			failure = own
		}
	}
	if failure != nil {
		return failure
	}
	return err
}

// sideBySide joins pictures of one height, from left to right.
type sideBySide []raster.Source

func (s sideBySide) Shape() (width, height, channels int) {
	for _, part := range s {
		var partWidth int
		partWidth, height, channels = part.Shape()
		width += partWidth
	}
	return width, height, channels
}

func (s sideBySide) ReadRows(ctx context.Context, dst raster.Raster) error {
	group, ctx := errgroup.WithContext(ctx)
	left := 0
	for _, part := range s {
		width, _, _ := part.Shape()
		rows := dst.Sub(image.Rect(left, 0, left+width, dst.Height))
		left += width
		group.Go(func() (err error) {
			defer raster.Recover(&err)
			return part.ReadRows(ctx, rows)
		})
	}
	return group.Wait()
}
