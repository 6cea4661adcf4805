package concordance

import (
	"tapian/metadata/internal/collation"
	"tapian/metadata/internal/hanzi"
)

// places numbers the characters of a stone, so that the same one has the same number in the text of each impression.
// No rubbing has a number twice.
type places struct {
	// folder has the variants by which the texts were compared.
	folder *hanzi.Folder
	// numbers has one for each character of each of the stone's texts. It is nil for a single rubbing.
	numbers [][]int32
}

// of is 0 for all characters of a single rubbing, which are in order as they stand.
func (p *places) of(text, position int) int32 {
	if p.numbers == nil {
		return 0
	}
	return p.numbers[text][position]
}

// placesBy returns the stone's places. Two readers may work them out at once, with the same result.
func (s *stone) placesBy(known *forms, folder *hanzi.Folder) *places {
	if len(s.rubbings) == 1 {
		return &places{}
	}
	if cached := s.places.Load(); cached != nil && cached.folder == folder {
		return cached
	}

	texts := make([]collation.Text, len(s.texts))
	for i, t := range s.texts {
		texts[i] = collation.Text{Rubbing: int(t.rubbing.number), Script: t.traits.Value().script, Face: t.face}
		for _, id := range t.forms {
			texts[i].Characters = append(texts[i].Characters, known.texts[id])
		}
	}
	found := &places{folder: folder, numbers: collation.Places(folder, texts)}
	s.places.Store(found)
	return found
}
