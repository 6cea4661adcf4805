package render

import (
	"time"

	"tapian/internal/element"
	"tapian/metadata"
)

// ArchivedMaster is what the part "archived-master" shows.
type ArchivedMaster struct {
	metadata.Fixity
	// TilesWait is set if the image is queued, and so waits for the restore.
	TilesWait bool
}

// ArchivedMaster returns nil unless a record is an image whose master is archived, and the viewer is of its staff.
func (r *Request) ArchivedMaster(image metadata.Record) (*ArchivedMaster, error) {
	digest := image.Text(element.SHA256)
	if digest == "" {
		return nil, nil
	}
	checks, err := r.Catalogue.LastChecks(r.Ctx, r.Viewer, image)
	if err != nil {
		return nil, err
	}
	if !checks[digest].Archived {
		return nil, nil
	}
	return &ArchivedMaster{Fixity: checks[digest], TilesWait: isQueued(image)}, nil
}

func isQueued(image metadata.Record) bool {
	return image.Text(element.SHA256) != "" && image.Text(element.Status) == "queued"
}

// addRestores marks the cards of the images whose tiles wait for a restore.
func (r *Request) addRestores(cards []Card) error {
	var queued []metadata.Record
	for _, card := range cards {
		if isQueued(card.Record) {
			queued = append(queued, card.Record)
		}
	}
	checks, err := r.Catalogue.LastChecks(r.Ctx, r.Viewer, queued...)
	if err != nil {
		return err
	}
	for i, card := range cards {
		tier := checks[card.Text(element.SHA256)].Tier
		if isQueued(card.Record) && tier.IsRestoring() {
			cards[i].Restore = &tier
		}
	}
	return nil
}

// archivedPage answers the download of an archived master.
type archivedPage struct {
	Layout
	// ReadyAt is zero if the restore could not be asked for.
	ReadyAt time.Time
	Image   string
}
