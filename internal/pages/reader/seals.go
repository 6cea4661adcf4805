package reader

import (
	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// impressedSeal is a seal as the page of a rubbing that bears it shows it.
type impressedSeal struct {
	render.Card
	// Facts are the seal's number, colour and owner, and where it is on this rubbing.
	Facts []fact
}

// sealsOf lists those of a rubbing's seals that the viewer may see.
func sealsOf(r *render.Request, rubbing metadata.Record) ([]impressedSeal, error) {
	entries := rubbing.Groups(element.Seals)
	var ids []string
	for _, entry := range entries {
		ids = append(ids, entry.Text(element.Seal))
	}
	cards, err := r.CardsByID(ids)
	if err != nil {
		return nil, err
	}
	byID := map[string]render.Card{}
	for _, card := range cards {
		byID[card.ID()] = card
	}

	positionLabel := r.Label(metadata.Rubbings.Element(element.Seals + "." + element.Position).Label)
	var seals []impressedSeal
	for _, entry := range entries {
		card, isVisible := byID[entry.Text(element.Seal)]
		if !isVisible {
			continue
		}
		facts, err := factsOf(r, metadata.Seals, card.Record, []string{element.Title, element.Collection, element.Remarks}, nil)
		if err != nil {
			return nil, err
		}
		if position := entry.Text(element.Position); position != "" {
			facts = append(facts, fact{Label: positionLabel, Values: []factValue{{Text: position}}})
		}
		seals = append(seals, impressedSeal{Card: card, Facts: facts})
	}
	return seals, nil
}
