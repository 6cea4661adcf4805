package metadata

import (
	"cmp"
	"context"
	"path"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// FileMatch is what a file's name says of its image.
type FileMatch struct {
	FileName string `json:"file_name"`
	// Rubbing is an id, or empty if no rubbing of the viewer's collections matches.
	Rubbing     string `json:"rubbing"`
	AccessionNo string `json:"accession_no"`
	Title       string `json:"title"`
	Type        string `json:"type"`
	Range       string `json:"range"`
	// Namesake is the id of an image of that rubbing with the same file name, if any.
	Namesake string `json:"namesake"`
}

const defaultNamePattern = "{accession}_{type}_{range}_{any}"

var patternMark = regexp.MustCompile(`\{(accession|type|range|any)\}`)

// namePatterns gives a pattern as expressions: all of it, and then with ever
// fewer of the marks that follow the accession number.
func (w *vocabulary) namePatterns() (patterns []*regexp.Regexp) {
	pattern := norm.NFKC.String(cmp.Or(w.settings["file_name_pattern"], defaultNamePattern))
	expression, at := "(?i)^", 0
	for _, mark := range patternMark.FindAllStringSubmatchIndex(pattern, -1) {
		name, choices := pattern[mark[2]:mark[3]], []string{".+"}
		if name == "type" || name == "range" {
			choices = nil
			for _, code := range w.lists["image-"+name].codes {
				choices = append(choices, regexp.QuoteMeta(code.Key))
			}
		}
		expression, at = expression+regexp.QuoteMeta(pattern[at:mark[0]])+"(?P<"+name+">"+strings.Join(choices, "|")+")", mark[1]
		if strings.Contains(expression, "<accession>") {
			patterns = append(patterns, regexp.MustCompile(expression+"$"))
		}
	}
	patterns = append(patterns, regexp.MustCompile(expression+regexp.QuoteMeta(pattern[at:])+"$"))
	slices.Reverse(patterns)
	return patterns
}

// maxMatches is the limit on the names in one call of MatchFiles.
const maxMatches = 1000

// MatchFiles finds the rubbing of each file by the accession number in its name.
func (c *Catalogue) MatchFiles(ctx context.Context, viewer Viewer, names []string) ([]FileMatch, error) {
	if err := viewer.MayWrite(Images); err != nil {
		return nil, err
	}
	if len(names) > maxMatches {
		return nil, Errorf(Invalid, "names", "There are %d entries; the limit is %d.", len(names), maxMatches)
	}
	s := c.read(ctx, viewer)
	patterns, matches := s.words.namePatterns(), make([]FileMatch, len(names))
	for i, name := range names {
		matches[i].FileName = name
		if _, unfit := readLine("names", name); unfit == nil {
			if err := s.matchFile(&matches[i], patterns); err != nil {
				return nil, err
			}
		}
	}
	return matches, nil
}

func (s *session) matchFile(m *FileMatch, patterns []*regexp.Regexp) error {
	stem := strings.TrimSpace(norm.NFKC.String(strings.TrimSuffix(m.FileName, path.Ext(m.FileName))))
	for _, pattern := range patterns {
		parts := pattern.FindStringSubmatch(stem)
		if parts == nil {
			continue
		}
		part := func(name string) string {
			if i := pattern.SubexpIndex(name); i >= 0 {
				return parts[i]
			}
			return ""
		}
		code := func(name string) string {
			found, _ := s.words.readCode("", Images.Element(name), part(name), "")
			return found.Key
		}
		m.Type, m.Range = cmp.Or(m.Type, code("type")), cmp.Or(m.Range, code("range"))
		var found []struct{ ID, Number, Title string }
		where := s.viewer.owned(Rubbings).and("t.deleted_at IS NULL AND t.accession_key = ?", comparisonKey(part("accession")))
		err := s.all(&found, "SELECT t.id, t.accession_no AS number, t.title FROM rubbings t WHERE "+where.sql, where.args...)
		if err == nil && len(found) > 0 {
			m.Rubbing, m.AccessionNo, m.Title, m.Type, m.Range = found[0].ID, found[0].Number, found[0].Title, code("type"), code("range")
			m.Namesake, err = s.sibling(Record{"rubbing": m.Rubbing}, "name_key", comparisonKey(m.FileName))
		}
		if err != nil || len(found) > 0 {
			return err
		}
	}
	return nil
}
