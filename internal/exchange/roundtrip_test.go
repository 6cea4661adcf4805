package exchange_test

import (
	"regexp"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func TestRoundTrips(t *testing.T) {
	// Each round makes two catalogues, so only the first few of rapid's rounds are run.
	const maxRounds = 8

	testenv.SeedProperties(t)
	rounds := 0
	rapid.Check(t, func(random *rapid.T) {
		rounds++
		if rounds > maxRounds && !t.Failed() {
			return
		}

		c := newCatalogue(t)
		addVocabulary(c)
		addRandomRecords(random, c)
		_, err := c.UpdateSettings(t.Context(), admin, metadata.Record{"institution": "館"})
		testsite.Must(t, err)

		whole := c.export("json")
		other := newCatalogue(t)
		other.wantImported(whole, counts{Created: 14})
		testenv.Equal(t, "the export of the copy", other.export("json"), whole)
		other.wantImported(whole, counts{Unchanged: 14})

		for _, format := range []string{"csv", "xlsx"} {
			c.wantImported(c.export(format), counts{Unchanged: 2})
		}
	})
}

// addVocabulary adds a code, a set of variants and a glyph.
func addVocabulary(c catalogue) {
	ctx := c.t.Context()
	_, err := c.SaveCode(ctx, admin, "script", "", func(code *metadata.Code) error {
		code.Label.Hant = "爨體"
		code.Position = 1
		return nil
	})
	testsite.Must(c.t, err)

	_, err = c.AddVariantPairs(ctx, admin, "table.csv", []metadata.VariantPair{{Standard: '馬', Variant: '㐂'}}, false)
	testsite.Must(c.t, err)
	_, err = c.AddVariants(ctx, admin, "嵩崇")
	testsite.Must(c.t, err)
	testsite.Must(c.t, c.SetGlyph(ctx, admin, "⿰金會", []byte("\x89PNG…")))
}

// addRandomRecords adds two records of each kind but images, after one that it deletes to leave a gap in the ids.
func addRandomRecords(random *rapid.T, c catalogue) {
	// Each kind comes after those that it links to.
	kinds := []*metadata.Kind{
		metadata.References, metadata.Originals, metadata.Seals, metadata.Knowledge,
		metadata.Rubbings, metadata.Series, metadata.Highlights,
	}

	g := generator{random: random, catalogue: c, idsByKind: map[string][]string{}}
	for _, kind := range kinds {
		deleted := g.create(kind, 0)
		testsite.Must(c.t, c.Delete(c.t.Context(), admin, kind, deleted, 0))

		for number := 1; number <= 2; number++ {
			g.idsByKind[kind.Key] = append(g.idsByKind[kind.Key], g.create(kind, number))
		}
	}
}

// generator fills records at random.
type generator struct {
	random    *rapid.T
	catalogue catalogue
	// idsByKind has the records made so far, to which links may lead.
	idsByKind map[string][]string
}

// awkwardText gives texts that a spreadsheet, CSV or XML might change.
var awkwardText = rapid.SampledFrom([]string{
	"00123", "=1+1", "-5", "@x", `"引",號;`, "<b>&amp;", "𠀀\U000E0100⿰金會", "1E5",
	"2003-09", "_x0041_", "＝１２", "a b", "'x", `="7"`, "#N/A?",
})

// constrainedKeys are those of the elements whose values must fit other values, as random ones would not.
var constrainedKeys = []string{"region", "latitude", "longitude", "to", "image", "best_version", "sub_collection"}

// create adds a record and returns its id. The number makes its accession number or seal number unique.
func (g generator) create(kind *metadata.Kind, number int) string {
	fields := g.group(kind.Elements)
	fixed := map[string]string{
		"accession_no": "00" + strconv.Itoa(number),
		"seal_no":      strconv.Itoa(number),
		"collection":   "han-stone",
	}
	for key, value := range fixed {
		if e := kind.Element(key); e != nil && !e.ReadOnly {
			fields[key] = value
		}
	}

	record, err := g.catalogue.Create(g.random.Context(), admin, kind, fields)
	testsite.Must(g.catalogue.t, err)
	return record.ID()
}

func (g generator) group(elements []*metadata.Element) metadata.Record {
	group := metadata.Record{}
	for _, e := range elements {
		switch {
		case g.shouldFill(e):
			group[e.Key] = g.element(e)
		case e.Key == "direction":
			// An empty text refuses the default, which a round trip must not bring back.
			group[e.Key] = ""
		}
	}
	g.putKeywordsUnderSubject(group)
	return group
}

// putKeywordsUnderSubject makes a random subject of a Han stone one at the top of its list, with keywords of its own.
func (g generator) putKeywordsUnderSubject(entry metadata.Record) {
	if entry["subject"] == nil {
		return
	}
	lineage := g.catalogue.Lineage(g.random.Context(), "han-subject", entry.Text("subject"))
	entry["subject"] = lineage[len(lineage)-1]
	if entry["keywords"] != nil {
		entry["keywords"] = []any{lineage[0], awkwardText.Draw(g.random, "keyword")}
	}
}

// shouldFill is true of what a record must have, and two times in three of what it may have.
func (g generator) shouldFill(e *metadata.Element) bool {
	ofAnotherCollection := e.Specialist && e.Key != "han_stone"
	if e.ReadOnly || ofAnotherCollection || slices.Contains(constrainedKeys, e.Key) {
		return false
	}
	if e.Required || e.Key == "title" {
		return true
	}
	return rapid.IntRange(0, 2).Draw(g.random, e.Key) > 0
}

// element returns one value or, for a repeatable element, one or two. It returns nil for a link that has no target.
func (g generator) element(e *metadata.Element) any {
	if e.Type == metadata.Link && len(g.idsByKind[e.Targets[0]]) == 0 {
		return nil
	}
	if !e.Repeatable {
		return g.value(e)
	}

	var values []any
	for range rapid.IntRange(1, 2).Draw(g.random, "entries") {
		values = append(values, g.value(e))
	}
	return values
}

func (g generator) value(e *metadata.Element) any {
	switch e.Type {
	case metadata.Group:
		return g.group(e.Children)
	case metadata.Coded:
		codes := g.catalogue.Codes(g.random.Context(), e.Codes)
		return rapid.SampledFrom(codes).Draw(g.random, e.Key).Key
	case metadata.Link:
		return rapid.SampledFrom(g.idsByKind[e.Targets[0]]).Draw(g.random, e.Key)
	case metadata.Integer, metadata.Number:
		return rapid.IntRange(1, 1e9).Draw(g.random, e.Key)
	case metadata.LongText:
		return awkwardText.Draw(g.random, e.Key) + "\n次行"
	default:
		return awkwardText.Draw(g.random, e.Key)
	}
}

var timestamps = regexp.MustCompile(`"(created|updated)_at":"[^"]*"`)

func withoutTimestamps(export string) string {
	return timestamps.ReplaceAllString(export, "")
}

func TestJSONCarriesImagesWithoutTheirMasters(t *testing.T) {
	const inscriptionWithRegion = `{"inscriptions":[{"region":{"image":"I0001","x":1,"y":1,"width":9,"height":9}}]}`

	master := testenv.Waves(600, 400)
	first := testsite.New(t)
	first.Ready("a.tif", master, "rubbing", first.Admin.Rubbing("1", "open"), "caption", "全形", "creators", "林")
	first.Admin.Send("PATCH", "/rubbings/R0001", inscriptionWithRegion).Want(200)
	first.Admin.Send("POST", "/codes/script", `{"label":{"zh-Hant":"爨體"}}`).Want(201)
	whole := first.Admin.Get("/api/v1/export").Want(200).Text

	testsite.Both(t, func(t *testing.T, site *testsite.Site) {
		site.Admin.Send("POST", "/import?dry_run=true", whole).Want(200, `"created":2`)
		site.Admin.Get("/api/v1/codes/script").Without("爨體")

		site.Admin.Send("POST", "/import", whole).Want(200, `"created":2`)
		wantParts(t, site.Await("I0001").Text("error"), "master is missing")

		site.Admin.Upload("a.tif", master, "rubbing", "1").Want(200)
		site.Await("I0001")
		again := site.Admin.Get("/api/v1/export").Text
		testenv.Equal(t, "the export of the copy", withoutTimestamps(again), withoutTimestamps(whole))
	})
}
