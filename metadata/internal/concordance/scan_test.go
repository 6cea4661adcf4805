package concordance

import (
	"testing"
	"unique"

	"tapian/internal/testenv"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/listing"
	"tapian/metadata/internal/vocabulary"
)

// impressionOf is a rubbing of one original, with a box for each character.
func impressionOf(number int32, characters ...string) *rubbing {
	r := &rubbing{number: number, original: "SU0001", date: &date{}}
	t := &text{rubbing: r, traits: unique.Make(traits{collection: "bronze"}), characters: characters, pictures: []picture{{image: number}}}
	for range characters {
		t.boxes = append(t.boxes, box{width: 1, height: 1})
	}
	r.texts = []*text{t}
	return r
}

// A large batch leaves rubbings withheld, which may have been restricted.
func TestWithheldRubbingsAreNeitherCountedNorShownBeside(t *testing.T) {
	index := newContents()
	index.add(impressionOf(1, "蓋", "周", "之", "胄"))
	index.add(impressionOf(2, "蓋", "周", "之"))
	words := *vocabulary.BuiltIn()
	words.Folder = hanzi.NewFolder(nil)
	scanFor := func(text string, withheld map[int32]bool) *scan {
		asked, err := newRequest(&words, listing.Query{Text: text})
		if err != nil {
			t.Fatal(err)
		}
		return newScan(index, asked, withheld)
	}

	total, items := scanFor("之", nil).page(0, 10)
	testenv.Equal(t, "with none withheld", []int{total, len(items[0].Impressions)}, []int{2, 2})
	first := map[int32]bool{1: true}
	found := scanFor("之", first)
	total, items = found.page(0, 10)
	testenv.Equal(t, "without the first", []any{total, items[0].Rubbing, len(items[0].Impressions)}, []any{1, "R0002", 0})
	testenv.Equal(t, "counted by collection", found.facets()[collectionFacet][0].Count, 1)
	testenv.Equal(t, "a character of both is there", scanFor("之", first).findsAny(), true)
	testenv.Equal(t, "one of the first alone is there", scanFor("胄", first).findsAny(), false)
}
