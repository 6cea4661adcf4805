package marc

import (
	"html"
	"math/rand/v2"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

const title = "大唐故王府君墓誌銘"

func recordWith(title string) Record {
	return Record{
		Leader:   "00000nkm  2200000 a 4500",
		Controls: []Control{{Tag: "001", Value: "1"}, {Tag: "008", Value: "x"}},
		Fields:   []Field{{Tag: "245", Indicator1: "1", Indicator2: "0", Subfields: []Subfield{{Code: "a", Value: title}}}},
	}
}

func iso(title string) string {
	file, _ := recordWith(title).ISO2709()
	return string(file)
}

func TestEveryFormGivesTheSameRecord(t *testing.T) {
	plain := string(recordWith(title).XML(MARCXML))
	prefixed := strings.NewReplacer("</", "</m:", "<", "<m:", "xmlns=", "xmlns:m=").Replace(plain)
	files := map[string]string{
		"ISO 2709":              iso(title),
		"ISO 2709 with padding": "\ufeff" + iso(title) + "\r\n\x00\x00",
		"Big5":                  iso(testenv.Encoded(t, "big5", title)),
		"GB18030":               iso(testenv.Encoded(t, "gb18030", title)),
		"converted lengths":     testenv.Encoded(t, "gb18030", iso(title)),
		"character references":  iso(strings.Replace(title, "唐", "&#x5510;", 1)),
		"MarcEdit":              "=LDR  00000nkm\r\n=001  1\r\n=008  x\r\n=245  10$a" + title + "\r\n\r\n",
		"MARCXML":               plain,
		"UTF-16":                testenv.Encoded(t, "utf-16be", plain),
		"declared Big5":         testenv.Encoded(t, "big5", `<?xml version="1.0" encoding="Big5"?>`+plain),
		"MarcXchange 1":         strings.Replace(plain, MARCXML.Namespace, "info:lc/xmlns/marcxchange-v1", 1),
		"MarcXchange 2":         strings.Replace(prefixed, MARCXML.Namespace, "info:lc/xmlns/marcxchange-v2", 1),
		"OAI-PMH": `<OAI-PMH><record><header status="deleted"/></record><record><header/><metadata>` +
			prefixed + `</metadata></record></OAI-PMH>`,
		"SRU":             `<records><record><recordData>` + plain + `</recordData><recordPosition/></record></records>`,
		"SRU as a string": `<records><record><recordData>` + html.EscapeString(plain) + `</recordData></record></records>`,
	}
	for name, file := range files {
		records, _, err := Read([]byte(file), "")
		if err != nil || len(records) != 1 {
			t.Fatalf("%s gives %d records and %v", name, len(records), err)
		}
		want := recordWith(title)
		want.Leader = records[0].Leader
		testenv.Equal(t, name, records[0], want)
	}
}

func TestARefusalNamesItsCause(t *testing.T) {
	for file, want := range map[string]string{
		iso("\x1b$1!0a\x1b(B"):       "MARC-8",
		iso("Ou-yang Hs\xe8un"):      "MARC-8",
		iso("a") + iso("b")[:50]:     "record 2 is broken",
		"=LDR  0\n=001  1\n245 a":    "record 1 is broken",
		iso(title + "\xff"):          "in UTF-8, but line 1",
		"<mods><titleInfo/></mods>":  "no MARC record",
		"<record><leader>0</leader>": "not whole",
	} {
		_, _, err := Read([]byte(file), "")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the refusal of %q is %v, and lacks %q", file, err, want)
		}
	}
}

func TestADamagedFileGivesRecordsOrARefusal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		file := []byte(iso(title) + iso(title))
		file[random.IntN(len(file))] = "0 9\x1d\x1e\x1f\xff"[random.IntN(7)]
		if records, _, err := Read(file, ""); err == nil && len(records) != 2 {
			t.Fatalf("%q gives %d records", file, len(records))
		}
	}
}
