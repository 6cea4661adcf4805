package exchange

import (
	"bufio"
	"context"
	"io"
	"slices"
	"strings"

	"tapian/metadata"
)

// Format is a way to write the catalogue.
type Format struct {
	Key, Name, Extension, MediaType string
	write                           func(*export) error
}

// Formats lists the formats.
func Formats() []Format {
	return []Format{
		{"xlsx", "Excel", "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", (*export).writeWorkbook},
		{"csv", "CSV", "csv", "text/csv; charset=utf-8", (*export).writeCSV},
		{"json", "JSON", "json", "application/json", (*export).writeJSON},
		{"wwt0093", "WW/T 0093", "xml", "application/xml", wwt0093.write},
		{"cmarc", "CMARC", "mrc", "application/marc", (*export).writeISO2709},
		{"marcxml", "MARCXML", "xml", "application/marcxml+xml", (*export).writeMARCXML},
		{"dc", "Dublin Core", "xml", "application/xml", dublinCore.write},
		{"cdwa", "CDWA Lite", "xml", "application/xml", cdwaLite.write},
		{"geojson", "GeoJSON", "geojson", "application/geo+json", (*export).writeGeoJSON},
	}
}

// FindFormat finds a format by its key.
func FindFormat(key string) (Format, error) {
	var keys []string
	for _, format := range Formats() {
		if keys = append(keys, format.Key); format.Key == key {
			return format, nil
		}
	}
	return Format{}, metadata.Errorf(metadata.Invalid, "format", "%q is not in the code list. Use one of: %s.", key, strings.Join(keys, ", "))
}

// Export says what to write.
type Export struct {
	Format Format
	// Kind is the plural of the kind. If it is empty, the whole catalogue goes into JSON, and rubbings into anything else.
	Kind string
	// ID names one record. Without it Query selects them.
	ID    string
	Query metadata.Query
	// EveryKind has JSON hold all kinds although there is a Query, which must then suit them all.
	EveryKind bool
	// Template asks for an empty sheet.
	Template bool
	// BaseURL begins links. Without it there are none.
	BaseURL string
	// Language is that of a sheet's headings and codes.
	Language string
	// Lacking, if set, is told of each record that lacks elements which the standard requires.
	Lacking func(accessionNo string, elements []string)
	// Image, if set, is told of each image that is written.
	Image func(metadata.Record)
}

type export struct {
	Export
	ctx       context.Context
	catalogue *metadata.Catalogue
	viewer    metadata.Viewer
	kind      *metadata.Kind
	// out remembers its first error, so writers need check only now and then.
	out *bufio.Writer
}

// Run writes what the viewer may see. A request that is refused writes nothing.
func (e Export) Run(ctx context.Context, catalogue *metadata.Catalogue, viewer metadata.Viewer, w io.Writer) error {
	x := &export{Export: e, ctx: ctx, catalogue: catalogue, viewer: viewer, kind: metadata.Rubbings, out: bufio.NewWriterSize(w, 64<<10)}
	kinds := []*metadata.Kind{metadata.Rubbings}
	switch e.Format.Key {
	case "json":
		kinds = metadata.Kinds()
	case "csv", "xlsx":
		kinds = append(kinds, metadata.Images)
	}
	var plurals []string
	for _, kind := range kinds {
		if plurals = append(plurals, kind.Plural); kind.Plural == e.Kind || kind == metadata.KindOf(e.ID) {
			x.kind = kind
		}
	}
	if e.Kind != "" && !slices.Contains(plurals, e.Kind) {
		return metadata.Errorf(metadata.Invalid, "kind", "%q is not in the code list. Use one of: %s.", e.Kind, strings.Join(plurals, ", "))
	}
	if e.Template && len(kinds) != 2 {
		return metadata.Errorf(metadata.Invalid, "format", "%q is not in the code list. Use one of: %s.", e.Format.Key, "csv, xlsx")
	}
	if err := e.Format.write(x); err != nil {
		return err
	}
	return x.out.Flush()
}

func (x *export) each(use func([]metadata.Record) error) error {
	if x.kind != metadata.Images {
		return x.eachSelected(use)
	}
	return x.eachSelected(func(images []metadata.Record) error {
		images, err := x.withoutWaitingRescans(images)
		if err != nil {
			return err
		}
		for i := 0; x.Image != nil && i < len(images); i++ {
			x.Image(images[i])
		}
		return use(images)
	})
}

// withoutWaitingRescans leaves out a re-scan while the image that it is to replace is still
// current. One whose image never became ready has taken its place already, and stays.
func (x *export) withoutWaitingRescans(images []metadata.Record) ([]metadata.Record, error) {
	replaced, err := x.catalogue.GetAll(x.ctx, x.viewer, textsOf(images, "replaces"))
	return slices.DeleteFunc(images, func(image metadata.Record) bool {
		old := replaced[image.Text("replaces")]
		return old != nil && old["replaced_by"] == nil
	}), err
}

func textsOf(records []metadata.Record, key string) (texts []string) {
	for _, record := range records {
		texts = append(texts, record.Texts(key)...)
	}
	return texts
}

func (x *export) eachSelected(use func([]metadata.Record) error) error {
	if x.ID == "" {
		return x.catalogue.Each(x.ctx, x.viewer, x.kind, x.Query, use)
	}
	record, err := x.catalogue.Get(x.ctx, x.viewer, x.kind, x.ID)
	if err != nil {
		return err
	}
	return use([]metadata.Record{record})
}
