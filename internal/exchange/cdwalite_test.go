package exchange_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tapian/internal/exchange"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// validCDWALite returns what a viewer is given, once xmllint has held it to the Getty's schema.
func (c catalogue) validCDWALite(t *testing.T, viewer metadata.Viewer) string {
	t.Helper()
	format, err := exchange.FindFormat("cdwa")
	testsite.Must(t, err)
	var out strings.Builder
	job := exchange.Export{Format: format, BaseURL: "https://example.org"}
	testsite.Must(t, job.Run(t.Context(), c.Catalogue, viewer, &out))

	xmllint(t, out.String(), "--noout", "--nonet", "--schema", testenv.Corpus(t, "schemas/cdwalite-1.1.xsd"))
	return out.String()
}

func TestCDWALiteInventsNothing(t *testing.T) {
	c := newCatalogue(t)
	c.wantImported(lines("登錄號,題名,資料庫類別", "1,殘石,bronze"), counts{Created: 1})
	export := c.validCDWALite(t, admin)

	var got []string
	for _, leaf := range leavesOfFirstRecord(t, export, "descriptiveMetadata") {
		got = append(got, leaf[strings.LastIndex(leaf, "/")+1:])
	}
	testenv.Equal(t, "the description", got, []string{
		"objectWorkType=拓片", "title=殘石", "displayCreator=unknown", "nameCreator=unknown", "roleCreator=傳拓者",
		"displayMaterialsTech=拓片", "displayCreationDate=unknown", "earliestDate=", "latestDate=",
		"locationName=", "workID=1", "classification=青銅器",
	})
}

func TestCDWALiteHasEachMakerWithTheirRole(t *testing.T) {
	c := newCatalogue(t)
	c.wantImported(lines("登錄號,題名,資料庫類別,拓工,其他傳拓者,其他傳拓者 > 責任方式,叢拓編製者", "1,百品,bronze,甲、乙,丙,督拓,丁"), counts{Created: 1})

	var got []string
	for _, leaf := range leavesOfFirstRecord(t, c.validCDWALite(t, admin), "descriptiveMetadata/indexingCreatorWrap") {
		_, text, _ := strings.Cut(leaf, "=")
		got = append(got, text)
	}
	testenv.Equal(t, "the creators", got, []string{"甲", "傳拓者", "乙", "傳拓者", "丙", "督拓", "丁", "叢拓編製者"})
}

func TestCDWALiteOfRandomRecordsIsValid(t *testing.T) {
	const (
		maxRounds = 5
		rubbings  = 16
	)
	testenv.Tool(t, "xmllint", "libxml2-utils")
	testenv.Corpus(t, "schemas/cdwalite-1.1.xsd")
	testenv.SeedProperties(t)
	rounds := 0
	rapid.Check(t, func(random *rapid.T) {
		rounds++
		if rounds > maxRounds {
			return
		}

		c := newCatalogue(t)
		addRandomRecords(random, c)
		g := generator{random: random, catalogue: c, idsByKind: map[string][]string{
			"original": {"SU0002", "SU0003"}, "seal": {"SE0002", "SE0003"}, "reference": {"B0002"}, "knowledge": {"KC0002", "KC0003"},
		}}
		for i := range rubbings {
			g.addRubbing(i)
		}

		testenv.Equal(t, "the records for an admin", strings.Count(c.validCDWALite(t, admin), "<cdwalite>"), rubbings+2)
		ofAnotherCollection := metadata.Viewer{Name: "lin", Role: metadata.Curator, Collections: []string{"bronze"}}
		for _, viewer := range []metadata.Viewer{{}, ofAnotherCollection} {
			export := c.validCDWALite(t, viewer)
			testenv.Equal(t, "restricted text is given", strings.Contains(export, "不公開的"), false)
		}
	})
}

// oddText gives what XML cannot hold as it is, and what the export divides or reads.
var oddText = rapid.SampledFrom([]string{
	"]]>", "<!--", "&#0;", "\uFFFE\uFFFF", "\U0010FFFF", "\u2028", "\u202Eab", "、", "甲、乙；", "（丙、", "\u200B",
	"民國初年", "1915年以前", "光緒十年", "宋拓",
})

// addRubbing adds one that has anything from no optional element to most of them. Every second one is open.
func (g generator) addRubbing(number int) {
	fields := g.group(metadata.Rubbings.Elements)
	keptOfEight := number / 2
	for _, e := range metadata.Rubbings.Elements {
		if !e.Required && rapid.IntRange(0, 6).Draw(g.random, "kept") >= keptOfEight {
			delete(fields, e.Key)
		}
	}
	if making := fields.Group("making"); making != nil {
		for _, key := range []string{"maker", "compiler", "date"} {
			if making[key] != nil {
				making[key] = oddText.Draw(g.random, key)
			}
		}
	}
	fields["title"] = "碑" + oddText.Draw(g.random, "title")
	fields["accession_no"] = fmt.Sprint("N", number)
	fields["collection"] = "han-stone"
	fields["access"] = []string{"open", "restricted"}[number%2]
	if keptOfEight > 0 {
		hidden := metadata.Record{"transcriptions": []any{metadata.Record{"text": "不公開的釋文", "access": "restricted"}}}
		fields["inscriptions"] = append(fields.Values("inscriptions"), hidden)
	}

	_, err := g.catalogue.Create(g.random.Context(), admin, metadata.Rubbings, fields)
	testsite.Must(g.catalogue.t, err)
}
