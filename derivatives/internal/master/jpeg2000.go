package master

import (
	"context"

	"tapian/derivatives/internal/helper"
	"tapian/derivatives/internal/jp2"
	"tapian/derivatives/internal/raster"
	"tapian/derivatives/internal/samples"
)

func jpeg2000Page(file *jp2.File) *Page {
	page := &Page{Header: file.Header, jp2: file}
	page.open = func(samples.Profiles, int) (raster.Source, error) {
		if err := file.Refusal(); err != nil {
			return nil, err
		}
		return nil, raster.Unsupported("it is a JPEG 2000 file")
	}
	page.fallback = func(ctx context.Context, job helper.Job, cause error) error {
		if !helper.Vips.Installed() {
			return needsVips(cause)
		}
		hasHole, err := file.HasHole(job.Master)
		if err != nil {
			return err
		}
		if hasHole {
			page.Warnings = append(page.Warnings, "Part of the file is only zeros, as after a failed copy. Check the picture for grey or noisy patches.")
		}
		return job.WithJPEG2000(ctx)
	}
	return page
}
