package exporter

import (
	"encoding/json"
	"fmt"
	"io"

	"tapian/internal/exchange/boxrows"
	"tapian/internal/plainjson"
	"tapian/metadata"
)

// jsonVersion is the version of Tapian's own format that is written.
const jsonVersion = 1

// writeJSON writes Tapian's own format: an object with the version, the vocabulary, a list for each kind, and any boxes.
func (r *run) writeJSON() error {
	fmt.Fprintf(r.out, `{"tapian":%d`, jsonVersion)

	kinds := []*metadata.Kind{r.kind}
	if r.wantsEveryKind() {
		kinds = metadata.Kinds()
		if err := r.writeVocabulary(); err != nil {
			return err
		}
	}
	var rubbingIDs []string
	for _, kind := range kinds {
		ids, err := r.writeRecords(kind)
		if err != nil {
			return err
		}
		if kind == metadata.Rubbings {
			rubbingIDs = ids
		}
	}
	if err := r.writeBoxes(rubbingIDs); err != nil {
		return err
	}

	fmt.Fprintln(r.out, "}")
	return nil
}

// wantsEveryKind reports whether the export is of the catalogue, rather than of one kind of record.
func (e Export) wantsEveryKind() bool {
	if e.ID != "" || e.Kind != "" {
		return false
	}
	// Every kind has the order "newest", but the other orders are those of rubbings.
	isSorted := e.Query.Sort != "" && e.Query.Sort != "newest"
	hasQuery := e.Query.Text != "" || len(e.Query.Filters) > 0 || isSorted
	return e.EveryKind || !hasQuery
}

func (r *run) writeVocabulary() error {
	vocabulary, err := r.catalogue.Vocabulary(r.ctx, r.viewer)
	if err != nil {
		return err
	}
	encoded, err := plainjson.Marshal(vocabulary)
	if err != nil {
		return err
	}

	fmt.Fprintf(r.out, ",\n\"vocabulary\":%s", encoded)
	return nil
}

// writeRecords returns the ids of the records that it has written.
func (r *run) writeRecords(kind *metadata.Kind) ([]string, error) {
	fmt.Fprintf(r.out, ",\n%q:[", kind.Plural)

	var ids []string
	items := jsonItems{out: r.out}
	err := r.eachBatch(kind, func(records []metadata.Record) error {
		for _, record := range records {
			if err := items.write(record); err != nil {
				return err
			}
			ids = append(ids, record.ID())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	fmt.Fprint(r.out, "]")
	return ids, nil
}

// writeBoxes writes no list if there are no boxes, so that the releases which know of none can read the file.
func (r *run) writeBoxes(rubbingIDs []string) error {
	items := jsonItems{out: r.out}
	err := r.catalogue.ExportBoxes(r.ctx, r.viewer, rubbingIDs, func(item []byte) error {
		if !items.started {
			fmt.Fprintf(r.out, ",\n%q:[", boxrows.Key)
		}
		return items.write(json.RawMessage(item))
	})
	if err != nil || !items.started {
		return err
	}

	fmt.Fprint(r.out, "]")
	return nil
}

// jsonItems writes the items of a JSON array, each on a line of its own.
type jsonItems struct {
	out     io.Writer
	started bool
}

func (j *jsonItems) write(item any) error {
	encoded, err := plainjson.Marshal(item)
	if err != nil {
		return err
	}

	separator := "\n"
	if j.started {
		separator = ",\n"
	}
	j.started = true

	_, err = fmt.Fprintf(j.out, "%s%s", separator, encoded)
	return err
}
