package media

import (
	"cmp"
	"image"

	"tapian/internal/element"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/regions"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// correctOldReading deals with the first new pages of an image that an earlier release processed, before they are
// stored. If they show another picture, that gets new identifiers, and the boxes follow. It returns the image as it is then.
func correctOldReading(s *store.Session, img schema.Record, result jobs.Processed) (schema.Record, error) {
	wasOld, err := s.ExecCount("UPDATE images SET old_reading = NULL WHERE id = ? AND old_reading IS NOT NULL", img.ID())
	if err != nil || wasOld == 0 || img[element.Width] == nil || len(result.Corrections) == 0 {
		return img, err
	}

	var pages []regions.FormerPage
	for i, correction := range result.Corrections {
		// A catalogue that was restored without its derivatives knows the size of the first page only.
		stored, err := regions.UnturnedSize(s, img, i+1)
		if err != nil {
			return nil, err
		}
		now := result.Pages[correction.Page-1]
		pages = append(pages, regions.FormerPage{
			Page: correction.Page,
			From: cmp.Or(stored, correction.FormerSize),
			To:   regions.TurnSize(image.Pt(now.Width, now.Height), result.Rotation),
		})
	}
	if err := regions.Correct(s, img, pages); err != nil {
		return nil, err
	}
	corrected, err := s.Stored(schema.Images, img.ID())
	if err != nil {
		return nil, err
	}
	// A resolution that was only read from the file is taken anew. One that staff entered stays.
	if corrected[element.Resolution] == result.Corrections[0].FormerResolution {
		delete(corrected, element.Resolution)
	}
	return corrected, nil
}
