package metadata

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

var update = flag.Bool("update", false, "write anew the files that are generated from the schema")

// envelopeSize is the number of elements that every record begins with.
const envelopeSize = 4

func describeElements(out *strings.Builder, prefix string, elements []*Element) {
	words := vocabulary.BuiltIn()
	for _, e := range elements {
		if e.Key == "id" {
			continue
		}
		kind := string(e.Type)
		switch e.Type {
		case Coded:
			kind = "`" + e.Codes + "`"
		case Link:
			kind = "→ " + strings.Join(e.Targets, ", ")
		}
		details := schema.DetailsOf(e)
		var notes []string
		for _, note := range []struct {
			holds bool
			text  string
		}{
			{e.Required, "required"},
			{e.Repeatable, "repeatable"},
			{e.Free, "or free text"},
			{words.Default(e) != "", "default " + words.Default(e)},
			{details.Setting != "", "default from the settings"},
			{e.ReadOnly, "read-only"},
			{e.Restricted, "never public"},
			{e.Specialist, "specialist part"},
			{details.Searched != schema.NotSearched, "searched"},
			{details.Searched == schema.AsAside, "only by name"},
			{details.SearchedByOwners, "only staff search by it"},
			{details.SearchedThroughLinks != schema.NotSearched, "finds its rubbings"},
			{details.Facet != "", details.Facet + " facet"},
			{details.Service != "", details.Service + " link"},
		} {
			if note.holds {
				notes = append(notes, note.text)
			}
		}
		fmt.Fprintf(out, "| `%s` | %s | %s | %s | %s |\n", prefix+e.Key, e.Label.Hant, e.Label.En, kind, strings.Join(notes, ", "))
		describeElements(out, prefix+e.Key+".", e.Children)
	}
}

func TestElementReferenceIsCurrent(t *testing.T) {
	var out strings.Builder
	out.WriteString("# Elements\n\nGenerated from the schema by `go test ./metadata -run ElementReference -update`.\n" +
		"Every record also has `id`, `version`, `created_at` and `updated_at`, and every stored entry of a repeatable group has an `id`.\n" +
		"A type in `code font` is a code list.\n")
	for _, kind := range Kinds() {
		fmt.Fprintf(&out, "\n## %s %s (`%s`, %s0001)\n\n| Key | 名稱 | Name | Type | |\n| --- | --- | --- | --- | --- |\n", kind.Label.En, kind.Label.Hant, kind.Plural, kind.Prefix)
		describeElements(&out, "", kind.Elements[envelopeSize:])
	}
	checkGenerated(t, "../docs/elements.md", out.String())
}

// checkGenerated holds a file to what the schema gives, or writes it anew with -update.
func checkGenerated(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if written, _ := os.ReadFile(path); string(written) != want {
		t.Errorf("%s is out of date: run this test with -update", path)
	}
}
