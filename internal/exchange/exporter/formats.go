package exporter

import (
	"slices"
	"strings"

	"tapian/internal/exchange/crosswalk"
	"tapian/internal/exchange/marc"
	"tapian/internal/exchange/sheet"
	"tapian/metadata"
)

// Format is a way to write the catalogue.
type Format struct {
	Key, Name, Extension, MediaType string

	// kinds are the kinds of record that the format can hold.
	kinds []*metadata.Kind
	// hasTemplate is true of a format that can be written empty, for staff to fill in.
	hasTemplate bool
	write       func(*run) error
}

// Holds reports whether the format can hold the records of a kind.
func (f Format) Holds(kind *metadata.Kind) bool { return slices.Contains(f.kinds, kind) }

// Formats lists the formats.
func Formats() []Format {
	rubbings := []*metadata.Kind{metadata.Rubbings}
	rubbingsOrImages := []*metadata.Kind{metadata.Rubbings, metadata.Images}

	return []Format{
		{
			Key:         "xlsx",
			Name:        "Excel",
			Extension:   "xlsx",
			MediaType:   "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
			kinds:       rubbingsOrImages,
			hasTemplate: true,
			write:       func(r *run) error { return r.writeSheet(sheet.WriteWorkbook) },
		},
		{
			Key:         "csv",
			Name:        "CSV",
			Extension:   "csv",
			MediaType:   "text/csv; charset=utf-8",
			kinds:       rubbingsOrImages,
			hasTemplate: true,
			write:       func(r *run) error { return r.writeSheet(sheet.WriteCSV) },
		},
		{
			Key:       "json",
			Name:      "JSON",
			Extension: "json",
			MediaType: "application/json",
			kinds:     metadata.Kinds(),
			write:     (*run).writeJSON,
		},
		{
			Key:       "wwt0093",
			Name:      "WW/T 0093",
			Extension: "xml",
			MediaType: "application/xml",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeXML(crosswalk.WWT0093) },
		},
		{
			Key:       "marc21",
			Name:      "MARC 21 (ISO 2709)",
			Extension: "mrc",
			MediaType: "application/marc",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeISO2709(crosswalk.MARC21) },
		},
		{
			Key:       "marc21xml",
			Name:      "MARC 21 (MARCXML)",
			Extension: "xml",
			MediaType: "application/marcxml+xml",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeMARCInXML(crosswalk.MARC21, marc.MARCXML) },
		},
		{
			Key:       "cmarc",
			Name:      "CMARC (ISO 2709)",
			Extension: "mrc",
			MediaType: "application/marc",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeISO2709(crosswalk.CMARC) },
		},
		{
			Key:       "marcxml",
			Name:      "CMARC (MarcXchange)",
			Extension: "xml",
			MediaType: "application/xml",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeMARCInXML(crosswalk.CMARC, marc.CMARCXchange) },
		},
		{
			Key:       "dc",
			Name:      "Dublin Core",
			Extension: "xml",
			MediaType: "application/xml",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeXML(crosswalk.DublinCore) },
		},
		{
			Key:       "cdwa",
			Name:      "CDWA Lite",
			Extension: "xml",
			MediaType: "application/xml",
			kinds:     rubbings,
			write:     func(r *run) error { return r.writeXML(crosswalk.CDWALite) },
		},
		{
			Key:       "geojson",
			Name:      "GeoJSON",
			Extension: "geojson",
			MediaType: "application/geo+json",
			kinds:     rubbings,
			write:     (*run).writeGeoJSON,
		},
	}
}

// FindFormat finds a format by its key.
func FindFormat(key string) (Format, error) {
	var keys []string
	for _, format := range Formats() {
		if format.Key == key {
			return format, nil
		}
		keys = append(keys, format.Key)
	}
	return Format{}, notOneOf("format", key, keys)
}

// notOneOf returns the refusal of an option's value, with the values that it may have.
func notOneOf(option, value string, allowed []string) error {
	return metadata.Errorf(metadata.Invalid, option,
		"%q is not in the code list. Use one of: %s.", value, strings.Join(allowed, ", "))
}
