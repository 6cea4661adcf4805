package metadata

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"tapian/internal/testenv"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
	"tapian/metadata/internal/vocabulary"
)

// boxShape is a way to have a million boxes.
type boxShape struct {
	name string
	// Each rubbing has so many characters, and so many of them on each image.
	rubbings, length, perImage int
}

// boxFiller writes rows without checks or history, which would take most of the time.
type boxFiller struct {
	*epitaphs
	s    *store.Session
	last map[*Kind]int
	errs []error
}

func (f *boxFiller) newID(kind *Kind) string {
	f.last[kind]++
	id := schema.IDOf(kind, f.last[kind])
	f.insert("ids", database.Cells{"id": id, "kind": kind.Key, "number": f.last[kind]})
	return id
}

func (f *boxFiller) insert(name string, cells database.Cells) {
	f.errs = append(f.errs, f.s.Insert(name, cells))
}

func (f *boxFiller) put(kind *Kind, record Record) string {
	record["id"] = f.newID(kind)
	record["version"] = 1
	record["created_at"] = database.Now()
	record["updated_at"] = database.Now()
	record["collection"] = f.code("collection")
	f.errs = append(f.errs, table.Insert(f.s.Conn, kind, record, ""))
	return record.ID()
}

func (f *boxFiller) code(list string) string {
	codes := vocabulary.BuiltIn().Codes(list)
	return codes[f.IntN(len(codes))].Key
}

// addStone adds an original with one impression, or for one in four with three, which are worn in other places.
func (f *boxFiller) addStone(shape boxShape) {
	original := f.put(Originals, Record{"title": f.text(5), "western_date": strconv.Itoa(100 + f.IntN(1800))})
	script := f.code("script")
	carved := make([]string, shape.length)
	for i := range carved {
		carved[i] = string(f.characters[f.zipf.Uint64()])
	}
	impressions := 1
	if f.IntN(4) == 0 {
		impressions = 3
	}
	for range min(impressions, shape.rubbings-f.last[Rubbings]) {
		worn := slices.Clone(carved)
		for range shape.length / 25 {
			worn[f.IntN(len(worn))] = "□"
		}
		transcription := Record{"id": "textaaaa", "text": strings.Join(worn, ""), "access": "open"}
		rubbing := f.put(Rubbings, Record{
			"accession_no": strconv.Itoa(f.last[Rubbings]), "title": f.text(5), "original": original, "access": "open",
			"inscriptions": []any{Record{"id": "inscraaa", "script": script, "transcriptions": []any{transcription}}},
		})
		f.addBoxes(rubbing, worn, shape.perImage)
	}
}

func (f *boxFiller) addBoxes(rubbing string, characters []string, perImage int) {
	var keys, boxes []string
	for key := range characters {
		keys = append(keys, strconv.Itoa(key))
		boxes = append(boxes, fmt.Sprintf("%d,%d,%d,180,160,1", key, key%perImage/25*200, key%perImage%25*200))
	}
	f.insert("boxed_texts", database.Cells{
		"rubbing": rubbing, "transcription": "textaaaa", "next_key": len(keys),
		"characters": strings.Join(characters, " "), "character_keys": strings.Join(keys, " "),
	})
	for leaf := range slices.Chunk(boxes, perImage) {
		image := f.newID(Images)
		f.insert("images", database.Cells{
			"id": image, "number": f.last[Images], "version": 1, "created_at": database.Now(), "updated_at": database.Now(),
			"rubbing": rubbing, "access": "open", "display_order": f.last[Images], "file_name": image, "name_key": image,
			"search_key": "", "uploaded_by": "admin", "type": "B", "source": "", "range": "", "status": "ready",
			"sha256": fmt.Sprintf("%064d", f.last[Images]), "size": 1, "progress": 100, "format": "TIFF", "width": 6000, "height": 8000,
		})
		f.insert("image_pages", database.Cells{"image": image, "page": 1, "width": 6000, "height": 8000, "pyramid": image, "tile_index": []byte{0}})
		f.insert("box_sets", database.Cells{
			"id": image, "rubbing": rubbing, "transcription": "textaaaa", "image": image, "page": 1, "version": 2,
			"frame": `{"image":"` + image + `","width":6000,"height":8000}`, "boxes": strings.Join(leaf, " "),
		})
	}
}

func fillWithBoxes(b *testing.B, c *Catalogue, shape boxShape) {
	f := &boxFiller{epitaphs: newEpitaphs(), last: map[*Kind]int{}}
	for f.last[Rubbings] < shape.rubbings {
		err := c.store.Write(b.Context(), admin, func(s *store.Session) error {
			f.s, f.errs = s, nil
			for len(f.errs) < 10_000 && f.last[Rubbings] < shape.rubbings {
				f.addStone(shape)
			}
			return errors.Join(f.errs...)
		})
		if err != nil {
			b.Fatalf("%.500v", err)
		}
	}
	c.DB().MustExec("ANALYZE")
}

func heapInUse() float64 {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return float64(memory.HeapAlloc) / 1e6
}

// concordanceQuery mixes common and rare characters, filters and deep pages. Few pages come twice.
func concordanceQuery(e *epitaphs, n, commonest int) Query {
	switch n % 8 {
	case 0:
		return Query{Text: "之"}
	case 1, 2:
		return Query{Text: "之", Offset: e.IntN(commonest)}
	case 3:
		return Query{Text: "之", Filters: map[string]string{"dynasty": "唐"}, Offset: e.IntN(commonest / 10)}
	case 4:
		return Query{Text: `"年"`, Filters: map[string]string{"script": "隸書", "collection": "han-stone"}}
	case 5:
		return Query{Offset: e.IntN(900_000)}
	}
	return Query{Text: string(e.characters[e.IntN(2000)])}
}

// BenchmarkConcordance reports the 95th percentile of whole look-ups among a million boxes. Run it with -benchtime 200x.
func BenchmarkConcordance(b *testing.B) {
	shapes := []boxShape{{"steles", 2000, 500, 500}, {"short", 40_000, 25, 18}}
	for name, location := range map[string]func(testing.TB) string{"sqlite": testenv.SQLite, "postgres": testenv.Postgres} {
		for _, shape := range shapes {
			b.Run(name+"/"+shape.name, func(b *testing.B) {
				c, err := Open(b.Context(), location(b))
				if err != nil {
					b.Fatal(err)
				}
				defer c.Close()
				fillWithBoxes(b, c, shape)
				measureConcordance(b, c)
			})
		}
	}
}

func measureConcordance(b *testing.B, c *Catalogue) {
	milliseconds := func(work func() error) float64 {
		started := time.Now()
		if err := work(); err != nil {
			b.Fatal(err)
		}
		return time.Since(started).Seconds() * 1e3
	}
	var found Concordance
	lookUp := func(query Query) float64 {
		return milliseconds(func() (err error) {
			found, err = c.Concordance(b.Context(), public, query)
			return err
		})
	}
	probe := func(text string) float64 {
		return milliseconds(func() error { return errorOf(c.InConcordance(b.Context(), text)) })
	}

	probe("之")
	homeLink, searchLink := probe(""), probe("龜")
	before := heapInUse()
	first := lookUp(Query{Text: "之"})
	commonest, memory := found.Total, heapInUse()-before

	e := newEpitaphs()
	var took []float64
	for b.Loop() {
		took = append(took, lookUp(concordanceQuery(e, len(took), commonest)))
	}
	slices.Sort(took)
	if _, err := c.Update(b.Context(), admin, Originals, "SU0001", 0, Record{"western_date": "99"}); err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(lookUp(Query{Text: "之"}), "edited-ms")
	b.ReportMetric(took[len(took)/2], "median-ms")
	b.ReportMetric(took[len(took)*95/100], "p95-ms")
	b.ReportMetric(first, "first-ms")
	b.ReportMetric(memory, "index-MB")
	b.ReportMetric(homeLink, "home-link-ms")
	b.ReportMetric(searchLink, "search-link-ms")
	b.ReportMetric(float64(commonest), "hits")
}
