package helper

import (
	"context"
	"errors"
	"strings"

	"tapian/derivatives/internal/raster"
)

// WithLoader has one of libvips's loaders write the page to a pipe. The loader is named, so libvips
// does not choose one by the file's content, and a file that is two formats at once reaches no other.
func (j Job) WithLoader(ctx context.Context, loader string, options ...string) error {
	return j.inFolder(func(folder string) error {
		if _, err := j.linkMaster(folder); err != nil {
			return err
		}
		args := []string{loader, "master", toPipe, "--fail-on=error", "--access=sequential"}
		err := j.readPipes(ctx, folder, j.Profiles, append(args, options...))
		if !errors.As(err, new(decoderError)) || errors.Is(err, raster.ErrUnsupported) {
			return err
		}
		// libvips may be built without the loader, and libheif without the codec or with limits of its own.
		said := strings.ToLower(err.Error())
		for _, sign := range []string{"unknown action", "unsupported", "plugin", "security limit", "memory allocation"} {
			if strings.Contains(said, sign) {
				return raster.Unsupported("%v. Install a libvips whose %s reads it, or save it as TIFF", err, loader)
			}
		}
		return err
	})
}

// HasLoader reports whether libvips is installed, and was built with the loader.
func HasLoader(ctx context.Context, loader string) bool {
	var listed limitedText
	child := Vips.command(ctx, "", "-l", "VipsForeignLoad")
	child.Stdout = &listed
	return child.start() == nil && child.Wait() == nil && strings.Contains(listed.String(), "("+loader+")")
}
