package helper

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/icc"
	"tapian/derivatives/internal/jp2"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
	"tapian/derivatives/internal/tiff"
)

// Job is one page to decode.
type Job struct {
	Master *os.File
	Header header.Header
	// TIFF is the page, if the master is a TIFF.
	TIFF *tiff.Page
	// JP2 is the file, if the master is a JPEG 2000.
	JP2      *jp2.File
	Profiles samples.Profiles
	Scratch  string
	// Use reads the rows while the child is running.
	Use func(raster.Source) error
}

// inFolder gives work a folder of its own. File names in it are plain, where
// libvips would take brackets in a path for options.
func (j Job) inFolder(work func(folder string) error) error {
	folder, err := os.MkdirTemp(j.Scratch, "helper-*")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if folder, err = filepath.Abs(folder); err != nil {
		return err
	}
	return work(folder)
}

// WithVips has libvips write the page to a pipe, as an uncompressed PNG. Grey
// and RGB come through unchanged, for Tapian to convert like any other master.
func (j Job) WithVips(ctx context.Context) error {
	return j.inFolder(func(folder string) error {
		input, err := j.linkMaster(folder)
		if err != nil {
			return err
		}
		profiles := func(int) icc.Transform { return nil }
		var args []string
		switch j.Header.Model {
		case header.CMYK:
			inks, err := j.inkProfile(folder)
			if err != nil {
				return err
			}
			args = []string{"icc_transform", input, toPipe, "srgb", "--embedded", "--input-profile=" + inks, "--intent=relative"}
		case header.Other:
			args = []string{"colourspace", input, toPipe, "srgb"}
		default:
			args, profiles = []string{"copy", input, toPipe}, j.Profiles
		}
		return j.readPipes(ctx, folder, profiles, args)
	})
}

// inkProfile names the profile for CMYK in which libvips finds none. It does not see that of a JPEG 2000.
func (j Job) inkProfile(folder string) (string, error) {
	if j.JP2 == nil || len(j.Header.ICC) == 0 {
		return "cmyk", nil
	}
	return "inks.icc", os.WriteFile(filepath.Join(folder, "inks.icc"), j.Header.ICC, 0o600)
}

// linkMaster puts the master in the folder, and returns it as a libvips argument.
func (j Job) linkMaster(folder string) (string, error) {
	master, err := filepath.Abs(j.Master.Name())
	if err != nil {
		return "", err
	}
	// Windows lets few users make symbolic links.
	if link := filepath.Join(folder, "master"); os.Symlink(master, link) != nil {
		if err := os.Link(master, link); err != nil {
			return "", err
		}
	}
	if j.TIFF != nil && j.TIFF.Subdirectory > 0 {
		return fmt.Sprintf("master[page=%d,subifd=%d,fail_on=error]", j.TIFF.Index, j.TIFF.Subdirectory-1), nil
	}
	if j.TIFF != nil {
		return fmt.Sprintf("master[page=%d,fail_on=error]", j.TIFF.Index), nil
	}
	return "master[fail_on=error]", nil
}

// interpret corrects what libvips's PNG says of its samples. For one thing, libvips takes any extra band for alpha.
func (j Job) interpret(layout *samples.Layout) {
	if j.TIFF != nil && j.TIFF.HasSpareChannel() {
		layout.AlphaAt = 0
	}
	if j.JP2 != nil {
		j.JP2.Interpret(layout)
	}
}

func (j Job) use(source raster.Source) error {
	if width, height, _ := source.Shape(); width != j.Header.Width || height != j.Header.Height {
		return decoderError{raster.Unreadable("it decodes to %d × %d pixels, which its header contradicts; save it as TIFF", width, height)}
	}
	if j.JP2 != nil && !j.JP2.MayBeBlank() {
		source = &notBlank{Source: source}
	}
	return j.Use(source)
}

// WithLibtiff has tiff2rgba rewrite the page as a plain TIFF.
func (j Job) WithLibtiff(ctx context.Context) error { return j.rewrite(ctx, Libtiff, "-b") }

// WithTiffcp has tiffcp undo the page's compression, and leave its samples as they are.
func (j Job) WithTiffcp(ctx context.Context) error { return j.rewrite(ctx, Tiffcp, "-m", "0") }

func (j Job) rewrite(ctx context.Context, program Program, options ...string) error {
	return j.inFolder(func(folder string) error {
		duplicate, err := os.Create(filepath.Join(folder, "page.tif"))
		if err != nil {
			return err
		}
		_, err = io.Copy(duplicate, io.NewSectionReader(j.Master, 0, 1<<62))
		if err = errors.Join(err, j.TIFF.Isolate(duplicate), duplicate.Close()); err != nil {
			return err
		}
		args := slices.Concat(options, []string{"-8", "-c", "none", "page.tif", "plain.tif"})
		if err := program.command(ctx, folder, args...).run(); err != nil {
			return err
		}
		return j.readPlainTIFF(folder, program)
	})
}

// readPlainTIFF reads the plain.tif that a program has left in the folder.
func (j Job) readPlainTIFF(folder string, writer Program) error {
	plain, err := os.Open(filepath.Join(folder, "plain.tif"))
	if err != nil {
		return err
	}
	defer plain.Close()
	size, err := plain.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	pages, err := tiff.Pages(plain, size)
	if err != nil {
		return fmt.Errorf("%s could not read it: %w", writer.Name, err)
	}
	source, err := pages[0].Open(j.Profiles, 0)
	if err != nil {
		return err
	}
	return j.use(source)
}
