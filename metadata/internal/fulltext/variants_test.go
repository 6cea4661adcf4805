package fulltext

import (
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/hanzi"
)

func TestACharacterWithAHundredVariants(t *testing.T) {
	pairs := hanzi.Pairs{}
	var documents [][]Text
	for i := range rune(100) {
		variant := 0xE000 + i + i%2*0xF0000
		pairs.Add('馬', variant)
		documents = append(documents, texts(Reading, "白"+string(variant)+"，寺"), texts(Reading, "白"+string(variant+1000)+"寺"))
	}
	x := indexOf(append(documents, texts(Reading, "白馬寺"))...)
	for _, query := range []string{"馬", "馬寺", "白馬寺", "?馬"} {
		found := x.Search(Query{Expression: Parse(hanzi.NewFolder(nil).WithPairs(pairs), query, nil)})
		testenv.Equal(t, "the hits of "+query, found.Total, 101)
		testenv.Equal(t, "the first hit of "+query, found.Numbers[0], 201)
	}
}

func TestADeclaredVariantHasTheReadingsOfItsClass(t *testing.T) {
	x := NewIndex(hanzi.NewFolder([]string{"\uE000峰"}))
	x.Put(Document{Public: true, Texts: []Text{{Value: "\uE000山"}}})
	if x.Search(Query{Expression: Parse(x.folder, "fengshan", nil)}).Total != 1 {
		t.Error("a declared variant lacks the readings of its class")
	}
}
