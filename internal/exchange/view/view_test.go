package view_test

import (
	"maps"
	"slices"
	"testing"

	"tapian/internal/exchange/view"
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

// viewOf catalogues a rubbing and its original, and returns the view. Since the catalogue checks
// their fields, a test that uses it fails if the view reads a value from where the schema has none.
func viewOf(t *testing.T, rubbingFields, originalFields metadata.Record) metadata.Record {
	catalogue, err := metadata.Open(t.Context(), testenv.SQLite(t))
	must(t, err)
	defer catalogue.Close()

	fields := metadata.Record{"title": "原石", "collection": "han-stone"}
	maps.Copy(fields, originalFields)
	original, err := catalogue.Create(t.Context(), admin, metadata.Originals, fields)
	must(t, err)

	fields = metadata.Record{"accession_no": "1", "collection": "han-stone", "original": original.ID()}
	maps.Copy(fields, rubbingFields)
	rubbing, err := catalogue.Create(t.Context(), admin, metadata.Rubbings, fields)
	must(t, err)

	builder := view.Builder{Catalogue: catalogue, Viewer: admin, BaseURL: "https://example.org"}
	views, err := builder.Build(t.Context(), []metadata.Record{rubbing})
	must(t, err)
	return views[0]
}

// computedValues returns the texts under each key of a view that is not an element.
func computedValues(rubbing metadata.Record) map[string][]string {
	values := map[string][]string{}
	for key := range rubbing {
		if metadata.Rubbings.Element(key) == nil {
			values[key] = view.Texts(rubbing, key)
		}
	}
	return values
}

func TestComputedValues(t *testing.T) {
	rubbing := viewOf(t,
		metadata.Record{
			"title": "多寶塔碑拓本",
			"dimensions": []any{
				metadata.Record{"value": "1800 × 950", "type": "原拓", "unit": "mm"},
				metadata.Record{"value": "約六", "type": "原拓", "unit": "尺"},
			},
			"inscriptions": []any{metadata.Record{"languages": []any{"漢文", "粟特文"}}},
		},
		metadata.Record{
			"dynasties":    []any{metadata.Record{"from": "唐"}},
			"chinese_date": "天寶十一載",
			"creators":     []any{metadata.Record{"name": "史華"}},
		},
	)

	want := map[string][]string{
		"url":              {"https://example.org/rubbings/R0001"},
		"formal_title":     {"唐天寶十一載史華多寶塔碑拓片"},
		"size":             {"原拓 180 × 95 cm", "原拓 約六 尺"},
		"language_tags":    {"lzh", "粟特文"},
		"field_129":        {"aadiuua"},
		"unknown_maker":    {"unknown"},
		"unknown_date":     {"unknown"},
		"work_type":        {"拓片"},
		"worked_out_years": {"752"},
		"national_class":   {"碑帖拓本"},
		"dcmi_type":        {"PhysicalObject"},
		"record_type":      {"item"},
	}
	testenv.Equal(t, "the computed values", computedValues(rubbing), want)

	listed := slices.Sorted(slices.Values(view.ComputedKeys))
	testenv.Equal(t, "the list of computed keys", listed, slices.Sorted(maps.Keys(want)))
}

func TestARubbingWithAMakerADateAndAnAuthor(t *testing.T) {
	rubbing := viewOf(t,
		metadata.Record{
			"title":        "多寶塔碑",
			"making":       metadata.Record{"maker": "李月溪", "date": "1100"},
			"edition":      "宋拓本",
			"inscriptions": []any{metadata.Record{"authors": []any{metadata.Record{"name": "岑勛"}}}},
		},
		metadata.Record{"creators": []any{metadata.Record{"name": "史華"}}},
	)

	testenv.Equal(t, "the formal title", view.Text(rubbing, view.FormalTitle), "宋拓岑勛多寶塔碑拓片")
	testenv.Equal(t, "the word for an unknown maker", view.Text(rubbing, view.UnknownMaker), "")
	testenv.Equal(t, "the word for an unknown date", view.Text(rubbing, view.UnknownDate), "")
}
