package vocabulary

import (
	"cmp"
	"crypto/rand"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/schema"
)

const (
	// mostPairs is several times what the largest dictionary has.
	mostPairs = 500_000
	// pairsSubject is the whole table's name in the history, and pairsField has its number of pairs there.
	pairsSubject = "variants:table"
	pairsField   = "pairs"
	fileField    = "name"
)

// Pair is a standard form and one of its variants, from a dictionary's table.
type Pair struct{ Standard, Variant rune }

func (p Pair) String() string { return string([]rune{p.Standard, p.Variant}) }

func comparePairs(a, b Pair) int {
	return cmp.Or(cmp.Compare(a.Standard, b.Standard), cmp.Compare(a.Variant, b.Variant))
}

// PairsOutcome says what became of the pairs that were offered.
type PairsOutcome struct {
	// Added and Known count different pairs: those that are new, and those that the table had.
	Added, Known int
	// Common were left out, because each would join two common characters.
	Common []Pair
}

// pairTable is the archive's table at one revision. It is shared, and must not be changed.
type pairTable struct {
	revision string
	sorted   []Pair
	partners hanzi.Pairs
}

// loadPairs reads the table, unless it is still the known one.
func loadPairs(conn database.Conn, known pairTable) (pairTable, error) {
	var rows []struct{ Revision, Pairs string }
	const query = "SELECT revision, CASE WHEN revision = ? THEN '' ELSE pairs END AS pairs FROM variant_pairs"
	if err := conn.Select(&rows, query, known.revision); err != nil {
		return pairTable{}, err
	}
	if len(rows) == 0 {
		return pairTable{}, nil
	}
	if rows[0].Revision == known.revision {
		return known, nil
	}

	table := pairTable{revision: rows[0].Revision, partners: hanzi.Pairs{}}
	characters := []rune(rows[0].Pairs)
	for i := 1; i < len(characters); i += 2 {
		table.sorted = append(table.sorted, Pair{characters[i-1], characters[i]})
		table.partners.Add(characters[i-1], characters[i])
	}
	return table, nil
}

// Pairs returns the size of the table, and the pairs that have any character of a text on either side.
func (s *Snapshot) Pairs(characters string) (total int, found []Pair) {
	wanted := map[rune]bool{}
	for _, r := range norm.NFKC.String(characters) {
		wanted[r] = true
	}
	for _, pair := range s.pairs.sorted {
		if wanted[pair.Standard] || wanted[pair.Variant] {
			found = append(found, pair)
		}
	}
	return len(s.pairs.sorted), found
}

// AddPairs adds to the table, as one change under the name of a file.
func (ed *Editor) AddPairs(name string, offered []Pair, dryRun bool) (PairsOutcome, error) {
	table, err := loadPairs(ed.Conn, ed.Vocabulary.pairs)
	if err != nil {
		return PairsOutcome{}, err
	}
	offered, err = cleanPairs(offered)
	if err != nil {
		return PairsOutcome{}, err
	}

	var outcome PairsOutcome
	pairs := slices.Clone(table.sorted)
	for _, pair := range offered {
		_, isKnown := slices.BinarySearchFunc(table.sorted, pair, comparePairs)
		switch {
		case isKnown:
			outcome.Known++
		case hanzi.JoinsCommon(pair.Standard, pair.Variant):
			outcome.Common = append(outcome.Common, pair)
		default:
			outcome.Added++
			pairs = append(pairs, pair)
		}
	}
	if len(pairs) > mostPairs {
		return PairsOutcome{}, fault.Errorf(fault.Invalid, "", "There are %d entries; the limit is %d.", len(pairs), mostPairs)
	}
	if dryRun || outcome.Added == 0 {
		return outcome, nil
	}

	slices.SortFunc(pairs, comparePairs)
	if err := ed.storePairs(pairs); err != nil {
		return PairsOutcome{}, err
	}
	after := schema.Record{pairsField: len(pairs), fileField: strings.ToValidUTF8(name, "?")}
	return outcome, ed.logChange(pairsSubject, schema.Record{pairsField: len(table.sorted)}, after)
}

// cleanPairs normalizes pairs as a search does its text, and sorts them. It drops repeats, and a character paired with itself.
func cleanPairs(offered []Pair) ([]Pair, error) {
	var pairs []Pair
	for _, pair := range offered {
		both := []rune(norm.NFKC.String(pair.String()))
		if len(both) != 2 || !isChinese(both[0]) || !isChinese(both[1]) {
			return nil, notAPair(pair.String())
		}
		if both[0] != both[1] {
			pairs = append(pairs, Pair{both[0], both[1]})
		}
	}
	slices.SortFunc(pairs, comparePairs)
	return slices.Compact(pairs), nil
}

// isChinese includes the codes for private use, and the planes where new characters are added.
func isChinese(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Co) || r >= 0x20000 && r < 0x40000
}

func notAPair(text string) error {
	return fault.Errorf(fault.Invalid, "variant_pairs", "%.20q is not a pair of Chinese characters.", text)
}

// DeletePair takes one pair, given as its two characters, out of the table.
func (ed *Editor) DeletePair(pair string) error {
	table, err := loadPairs(ed.Conn, ed.Vocabulary.pairs)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(table.sorted, func(p Pair) bool { return p.String() == pair })
	if at < 0 {
		return fault.NoSuchRecord()
	}
	if err := ed.storePairs(slices.Concat(table.sorted[:at], table.sorted[at+1:])); err != nil {
		return err
	}
	return ed.logChange("variants:"+pair, schema.Record{charactersField: pair}, nil)
}

// DeletePairs empties the table.
func (ed *Editor) DeletePairs() error {
	table, err := loadPairs(ed.Conn, ed.Vocabulary.pairs)
	if err != nil {
		return err
	}
	if len(table.sorted) == 0 {
		return nil
	}
	if err := ed.storePairs(nil); err != nil {
		return err
	}
	return ed.logChange(pairsSubject, schema.Record{pairsField: len(table.sorted)}, nil)
}

// storePairs leaves the search index as it is, since only queries are expanded by pairs.
func (ed *Editor) storePairs(sorted []Pair) error {
	if err := ed.Conn.Exec("DELETE FROM variant_pairs"); err != nil {
		return err
	}
	if len(sorted) == 0 {
		return nil
	}
	var text strings.Builder
	for _, pair := range sorted {
		text.WriteString(pair.String())
	}
	return ed.Conn.Exec("INSERT INTO variant_pairs (revision, pairs) VALUES (?, ?)", rand.Text(), text.String())
}

// byStandard gives the table as an export has it.
func (t pairTable) byStandard() map[string]string {
	forms := map[string]string{}
	for _, pair := range t.sorted {
		forms[string(pair.Standard)] += string(pair.Variant)
	}
	return forms
}

// importPairs takes in the table of an export.
func (ed *Editor) importPairs(byStandard map[string]string) error {
	var pairs []Pair
	for key, forms := range byStandard {
		standard := []rune(key)
		if len(standard) != 1 {
			return notAPair(key + forms)
		}
		for _, form := range forms {
			pairs = append(pairs, Pair{standard[0], form})
		}
	}
	outcome, err := ed.AddPairs("", pairs, false)
	if err != nil {
		return err
	}
	if len(outcome.Common) > 0 {
		return fault.Errorf(fault.Invalid, "variant_pairs", "%q would join two common characters.", outcome.Common[0].String())
	}
	return nil
}
