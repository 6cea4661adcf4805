package reader_test

import (
	"slices"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// largeRubbing runs a site whose R0001 has some leaves of columns and rows. It returns their sets, which are not saved yet.
// Every fiftieth character is 之.
func largeRubbing(t testing.TB, leaves, columns, rows int) (*testsite.Site, []metadata.BoxSet) {
	site := testsite.New(t)
	rubbing := site.Admin.Rubbing("1", "open")
	var text []rune
	for i := range leaves * columns * rows {
		character := '啊' + rune(i%3000)
		if i%50 == 49 {
			character = '之'
		}
		text = append(text, character)
		if i%rows == rows-1 {
			text = append(text, '\n')
		}
	}
	transcription := site.Transcribe(rubbing, string(text))

	pages := slices.Repeat([]testenv.Tags{testenv.PlainTags(uint32(100*columns), uint32(100*rows), 1)}, leaves)
	master := testenv.TIFF(make([]byte, 100*columns*100*rows), pages...)
	image := site.Ready("leaves.tif", master, "rubbing", rubbing, "access", "open").ID()
	var sets []metadata.BoxSet
	for i := range leaves {
		boxes := testsite.Columns(i*columns*rows, columns, rows)
		sets = append(sets, metadata.BoxSet{Transcription: transcription, Image: image, Page: i + 1, Boxes: boxes})
	}
	return site, sets
}

func BenchmarkLargeRubbings(b *testing.B) {
	for _, size := range []struct {
		name                  string
		leaves, columns, rows int
	}{
		{name: "stele", leaves: 1, columns: 40, rows: 50},
		{name: "album", leaves: 500, columns: 4, rows: 5},
	} {
		site, sets := largeRubbing(b, size.leaves, size.columns, size.rows)
		benchmarkAddresses(b, site, size.name+"/plain")
		for _, set := range sets {
			site.SaveBoxes("R0001", set)
		}
		benchmarkAddresses(b, site, size.name+"/boxed")
	}
}

func benchmarkAddresses(b *testing.B, site *testsite.Site, name string) {
	for _, address := range []struct{ name, path string }{
		{name: "page", path: page},
		{name: "marked", path: page + "q=之"},
		{name: "manifest", path: "/iiif/manifest/R0001"},
		{name: "search", path: "/iiif/search/R0001?q=之"},
	} {
		b.Run(name+"/"+address.name, func(b *testing.B) {
			size := len(site.Public.Get(address.path).Want(200).Text)
			for b.Loop() {
				site.Public.Get(address.path)
			}
			b.ReportMetric(float64(size)/1000, "kB")
		})
	}
}
