package exporter

import (
	"context"
	"encoding/xml"
	"fmt"

	"tapian/internal/element"
	"tapian/internal/exchange/crosswalk"
	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/view"
	"tapian/metadata"
)

// eachView passes the view of each selected rubbing to use.
func (r *run) eachView(use func(rubbing metadata.Record) error) error {
	builder := view.Builder{Catalogue: r.catalogue, Viewer: r.viewer, BaseURL: r.BaseURL}
	return r.eachBatch(metadata.Rubbings, func(rubbings []metadata.Record) error {
		views, err := builder.Build(r.ctx, rubbings)
		if err != nil {
			return err
		}
		for _, rubbing := range views {
			if err := use(rubbing); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *run) writeXML(standard crosswalk.Standard) error {
	fmt.Fprint(r.out, standard.Header())

	err := r.eachView(func(rubbing metadata.Record) error {
		record, lacking := standard.Record(rubbing)
		if r.Lacking != nil && len(lacking) > 0 {
			r.Lacking(view.Text(rubbing, element.AccessionNo), lacking)
		}
		_, err := r.out.Write(record)
		return err
	})
	if err != nil {
		return err
	}

	fmt.Fprint(r.out, standard.Footer())
	return nil
}

// marcFormat makes the MARC record for the view of a rubbing. The institution is that of the settings.
type marcFormat func(rubbing metadata.Record, institution string) marc.Record

func institutionOf(ctx context.Context, catalogue *metadata.Catalogue) string {
	return catalogue.GetSettings(ctx).Text(element.Institution)
}

func (r *run) writeISO2709(format marcFormat) error {
	institution := institutionOf(r.ctx, r.catalogue)
	return r.eachView(func(rubbing metadata.Record) error {
		encoded, fits := format(rubbing, institution).ISO2709()
		if !fits {
			return metadata.Errorf(metadata.TooLarge, "format",
				"The record of %s is too long for ISO 2709. Export MARCXML or MarcXchange instead.",
				view.Text(rubbing, element.AccessionNo))
		}
		_, err := r.out.Write(encoded)
		return err
	})
}

func (r *run) writeMARCInXML(format marcFormat, vocabulary marc.Vocabulary) error {
	institution := institutionOf(r.ctx, r.catalogue)
	fmt.Fprintf(r.out, "%s<collection xmlns=%q>\n", xml.Header, vocabulary.Namespace)

	err := r.eachView(func(rubbing metadata.Record) error {
		_, err := r.out.Write(format(rubbing, institution).XML(vocabulary))
		return err
	})
	if err != nil {
		return err
	}

	fmt.Fprintln(r.out, "</collection>")
	return nil
}

// writeGeoJSON writes a point for each rubbing whose find-spot has coordinates.
func (r *run) writeGeoJSON() error {
	fmt.Fprint(r.out, `{"type":"FeatureCollection","features":[`)

	features := jsonItems{out: r.out}
	err := r.eachView(func(rubbing metadata.Record) error {
		feature, ok := crosswalk.GeoJSON(rubbing)
		if !ok {
			return nil
		}
		return features.write(feature)
	})
	if err != nil {
		return err
	}

	fmt.Fprintln(r.out, "]}")
	return nil
}
