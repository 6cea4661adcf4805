package exporter

import (
	"context"
	"maps"
	"slices"

	"tapian/internal/exchange/crosswalk"
	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// HarvestFormat is a format that OAI-PMH offers.
type HarvestFormat struct {
	Prefix, Schema, Namespace string
	// write returns the XML for the view of a rubbing. The institution is that of the settings.
	write func(rubbing metadata.Record, institution string) []byte
}

// HarvestFormats lists those formats. The prefix marcxml has always meant CMARC here.
func HarvestFormats() []HarvestFormat {
	dublinCore := HarvestFormat{
		Prefix:    "oai_dc",
		Schema:    "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
		Namespace: "http://www.openarchives.org/OAI/2.0/oai_dc/",
		write: func(rubbing metadata.Record, _ string) []byte {
			record, _ := crosswalk.DublinCore.Record(rubbing)
			return record
		},
	}
	return []HarvestFormat{
		dublinCore,
		marcForHarvest("marc21", crosswalk.MARC21, marc.MARCXML),
		marcForHarvest("marcxml", crosswalk.CMARC, marc.CMARCXchange),
	}
}

func marcForHarvest(prefix string, format marcFormat, vocabulary marc.Vocabulary) HarvestFormat {
	return HarvestFormat{
		Prefix:    prefix,
		Schema:    vocabulary.Schema,
		Namespace: vocabulary.Namespace,
		write: func(rubbing metadata.Record, institution string) []byte {
			return format(rubbing, institution).XML(vocabulary)
		},
	}
}

// Harvest returns the XML of those of some rubbings that the public may see, by id.
func (f HarvestFormat) Harvest(ctx context.Context, catalogue *metadata.Catalogue, baseURL string, ids []string) (map[string]string, error) {
	public := metadata.Viewer{}
	found, err := catalogue.GetAll(ctx, public, ids)
	if err != nil {
		return nil, err
	}
	rubbings := slices.Collect(maps.Values(found))

	builder := view.Builder{Catalogue: catalogue, Viewer: public, BaseURL: baseURL}
	views, err := builder.Build(ctx, rubbings)
	if err != nil {
		return nil, err
	}

	institution := institutionOf(ctx, catalogue)
	records := map[string]string{}
	for i, rubbing := range rubbings {
		records[rubbing.ID()] = string(f.write(views[i], institution))
	}
	return records, nil
}
