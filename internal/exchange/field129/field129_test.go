package field129

import (
	"maps"
	"slices"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata"
)

var admin = metadata.Viewer{Name: "admin", Role: metadata.Admin}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openCatalogue(t *testing.T) *metadata.Catalogue {
	catalogue, err := metadata.Open(t.Context(), testenv.SQLite(t))
	must(t, err)
	t.Cleanup(func() { catalogue.Close() })
	return catalogue
}

func TestThePositionsAreTheElementsOfTheGroup(t *testing.T) {
	var keys []string
	length := 0
	for _, p := range positions {
		keys = append(keys, p.key)
		length += len(p.fallback)
	}

	var declared []string
	for _, e := range metadata.Rubbings.Element("cmarc").Children {
		declared = append(declared, e.Key)
	}
	testenv.Equal(t, "the keys", keys, declared)
	testenv.Equal(t, "the length", length, Length)
}

func TestEveryInferredCodeIsInItsList(t *testing.T) {
	catalogue := openCatalogue(t)
	for _, p := range positions {
		list := metadata.Rubbings.Element("cmarc." + p.key).Codes
		var keys []string
		for _, code := range catalogue.Codes(t.Context(), list) {
			keys = append(keys, code.Key)
		}

		inferred := []string{p.fallback}
		for _, r := range p.rules {
			inferred = append(inferred, r.code)
		}
		for _, code := range inferred {
			if !slices.Contains(keys, code) {
				t.Errorf("%s has no code %q", list, code)
			}
		}
	}
}

// The records pass through the catalogue, so this test fails if a source is not where the schema has it.
func TestEverySourceIsRead(t *testing.T) {
	catalogue := openCatalogue(t)
	lineage := func(list, key string) []string { return catalogue.Lineage(t.Context(), list, key) }
	inscription := func(key string, value any) metadata.Record {
		return metadata.Record{"inscriptions": []any{metadata.Record{key: value}}}
	}

	tests := []struct {
		source            string
		rubbing, original metadata.Record
		want              string
	}{
		{source: "collection", want: "aabuuua"},
		{source: "mounting", rubbing: metadata.Record{"mounting": "冊頁"}, want: "babuuua"},
		{source: "edition", rubbing: metadata.Record{"edition": "影印本"}, want: "abbuuua"},
		{source: "types", rubbing: metadata.Record{"types": []any{"墓誌"}}, want: "aadcuua"},
		{source: "material", original: metadata.Record{"material": "陶"}, want: "aaeuuua"},
		{source: "script", rubbing: inscription("script", "隸書"), want: "aabubua"},
		{source: "direction", rubbing: inscription("direction", "左行"), want: "aabuuea"},
		{source: "making", rubbing: inscription("making", []any{"陽刻"}), want: "aabuuaa"},
		{source: "ink", rubbing: metadata.Record{"ink": "朱拓"}, want: "aabuuub"},
		{source: "an ink that is not known", rubbing: metadata.Record{"ink": "綠"}, want: "aabuuuu"},
		{source: "the ink in the edition", rubbing: metadata.Record{"edition": "清朱拓本"}, want: "aabuuub"},
	}
	for _, test := range tests {
		rubbingFields := metadata.Record{"accession_no": test.source, "title": "甲", "collection": "bronze"}
		maps.Copy(rubbingFields, test.rubbing)
		rubbing, err := catalogue.Create(t.Context(), admin, metadata.Rubbings, rubbingFields)
		must(t, err)

		originalFields := metadata.Record{"title": "甲", "collection": "bronze"}
		maps.Copy(originalFields, test.original)
		original, err := catalogue.Create(t.Context(), admin, metadata.Originals, originalFields)
		must(t, err)

		testenv.Equal(t, "the field inferred from "+test.source, Encode(rubbing, original, lineage), test.want)
	}
}
