package boxes

import (
	"slices"
	"strings"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/wording"
)

// exported is the boxes of one rubbing in Tapian's JSON. It says which text and which pixels they were
// meant for, so that they can be fitted to a catalogue in which either has changed.
type exported struct {
	Rubbing string `json:"rubbing"`
	// Characters has those that positions count, with a space between each two, by the id of each transcription.
	Characters map[string]string `json:"characters"`
	Sets       []exportedSet     `json:"sets"`
}

type exportedSet struct {
	Transcription string `json:"transcription"`
	Image         string `json:"image"`
	// SHA256 is that of the image's master. By it the image is found where it has another id.
	SHA256 string `json:"sha256,omitempty"`
	Page   int    `json:"page"`
	// Width, Height and Rotation are those of the picture as it was shown.
	Width    int `json:"width"`
	Height   int `json:"height"`
	Rotation int `json:"rotation"`
	// UpdatedAt is given only with all of the set's boxes. One without it counts as older than any.
	UpdatedAt string `json:"updated_at,omitempty"`
	Boxes     []Box  `json:"boxes"`
}

// Export passes to use, as JSON, the boxes that the viewer may see of each of some rubbings that has any.
func Export(s *store.Session, rubbingIDs []string, use func(item []byte) error) error {
	boxed, err := s.Texts("SELECT DISTINCT rubbing FROM boxed_texts", clause.Always())
	if err != nil {
		return err
	}
	slices.Sort(boxed)
	for _, id := range rubbingIDs {
		if _, hasBoxes := slices.BinarySearch(boxed, id); !hasBoxes {
			continue
		}
		item, err := exportRubbing(s, id)
		if err != nil {
			return err
		}
		if len(item.Sets) == 0 {
			continue
		}
		if err := use([]byte(schema.Encode(item))); err != nil {
			return err
		}
	}
	return nil
}

func exportRubbing(s *store.Session, id string) (exported, error) {
	item := exported{Rubbing: id, Characters: map[string]string{}}
	found, err := s.FindAll(schema.Rubbings, []string{id})
	if err != nil || len(found) == 0 {
		return item, err
	}
	rubbing := found[0]
	rows, err := loadRows(s, clause.When("b.rubbing = ?", id))
	if err != nil {
		return item, err
	}
	texts, err := loadTexts(s, clause.When("rubbing = ?", id))
	if err != nil {
		return item, err
	}
	pictures, err := picturesUnder(s, rows)
	if err != nil {
		return item, err
	}

	times := map[place]string{}
	digests := map[string]string{}
	if policy.SeesWorkOnBoxes(s.Viewer, rubbing) {
		for _, row := range rows {
			times[place{row.Transcription, imagePage{row.Image, row.Page}}] = row.UpdatedAt
			digests[row.Image] = row.SHA256
		}
		if err := addUntiled(s, id, rows, pictures); err != nil {
			return item, err
		}
	}
	sets, err := present(s.Viewer, rubbing, rows, texts, pictures)
	if err != nil {
		return item, err
	}

	typed := transcriptionsOf(s.Viewer, rubbing)
	for _, set := range sets {
		if len(set.Boxes) == 0 {
			continue
		}
		if item.Characters[set.Transcription] == "" {
			item.Characters[set.Transcription] = strings.Join(wording.Characters(typed[set.Transcription]), " ")
		}
		item.Sets = append(item.Sets, exportedSet{
			Transcription: set.Transcription,
			Image:         set.Image,
			SHA256:        digests[set.Image],
			Page:          set.Page,
			Width:         set.Picture.Width,
			Height:        set.Picture.Height,
			Rotation:      set.Picture.Rotation,
			UpdatedAt:     times[place{set.Transcription, imagePage{set.Image, set.Page}}],
			Boxes:         set.Boxes,
		})
	}
	return item, nil
}

// place tells a rubbing's sets apart.
type place struct {
	transcription string
	imagePage
}

// addUntiled stands in for the pictures of images that have no tiles yet, as after an import or the restore of a backup.
// Nobody sees their boxes meanwhile, but an export must not lack them.
func addUntiled(s *store.Session, rubbingID string, rows []setRow, pictures map[imagePage]media.Picture) error {
	untiled, err := s.Texts("SELECT id FROM images i", clause.When(`rubbing = ? AND deleted_at IS NULL AND replaced_by IS NULL
		AND NOT EXISTS (SELECT 1 FROM image_pages p WHERE p.image = i.id)`, rubbingID))
	if err != nil {
		return err
	}
	for _, row := range rows {
		frame := row.lastKnownFrame()
		if slices.Contains(untiled, row.Image) {
			pictures[imagePage{row.Image, row.Page}] = media.Picture{
				Image: row.Image, Page: row.Page, Holder: rubbingID, Width: frame.Width, Height: frame.Height, Rotation: frame.Shown,
			}
		}
	}
	return nil
}
