// Package rights finds the address that identifies a licence of Creative Commons or a statement of RightsStatements.org.
// IIIF allows only that one, while a browser shows the address of a page that explains it.
package rights

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Canonical returns the identifying address of the licence or statement that any of its addresses stands for.
// It reports false if the address names none, or only part of one, such as a licence without its version.
func Canonical(typed string) (string, bool) {
	// A Chinese keyboard may give full-width punctuation.
	typed = strings.ToLower(strings.TrimSpace(norm.NFKC.String(typed)))
	if !strings.HasPrefix(typed, "http://") && !strings.HasPrefix(typed, "https://") {
		typed = "http://" + strings.TrimPrefix(typed, "//")
	}
	address, err := url.Parse(typed)
	if err != nil || strings.ContainsAny(typed, " \t\n") {
		return "", false
	}

	path := strings.FieldsFunc(address.Path, func(r rune) bool { return r == '/' })
	switch strings.TrimPrefix(address.Host, "www.") {
	case "rightsstatements.org":
		return statement(path)
	case "creativecommons.org":
		return licence(path)
	}
	return "", false
}

var statements = []string{
	"InC", "InC-OW-EU", "InC-EDU", "InC-NC", "InC-RUU", "NoC-CR", "NoC-NC", "NoC-OKLR", "NoC-US", "CNE", "UND", "NKC",
}

// statement reads a path such as page/inc/1.0.
func statement(path []string) (string, bool) {
	if len(path) != 3 || !slices.Contains([]string{"vocab", "page", "data"}, path[0]) || path[2] != "1.0" {
		return "", false
	}
	for _, name := range statements {
		if strings.EqualFold(name, path[1]) {
			return "http://rightsstatements.org/vocab/" + name + "/1.0/", true
		}
	}
	return "", false
}

const (
	mainLicences    = `by|by-sa|by-nd|by-nc|by-nc-sa|by-nc-nd`
	retiredLicences = `by-nd-nc|nc|nd|sa|nc-sa|nd-nc|sampling|sampling\+|nc-sampling\+`
	// A port adapts a licence to one jurisdiction. It is a licence of its own, so it stays in the address.
	ports = `am|ar|at|au|az|be|bg|br|ca|ch|cl|cn|co|cr|cz|de|dk|ec|ee|eg|es|fi|fr|ge|gr|gt|hk|hr|hu|ie|igo|il|in|it|jp|` +
		`kr|lu|mk|mt|mx|my|nl|no|nz|pe|ph|pl|pr|pt|ro|rs|scotland|se|sg|si|th|tw|ug|uk|us|ve|vn|za`
)

var (
	licencePath = regexp.MustCompile(`^(` + strings.Join([]string{
		`licenses/(` + mainLicences + `)/4\.0`,
		`licenses/(` + mainLicences + `)/(1\.0|2\.0|2\.5|3\.0)(/(` + ports + `))?`,
		`licenses/(` + mainLicences + `)/2\.1/(` + ports + `)`,
		`licenses/(` + retiredLicences + `)/(1\.0|2\.0)(/(` + ports + `))?`,
		`licenses/devnations/2\.0`,
		`licenses/publicdomain`,
		`publicdomain/(zero|mark)/1\.0`,
		`publicdomain/certification/1\.0/us`,
	}, "|") + `)$`)

	// licencePage matches the last segment of a page about a licence, in any language.
	licencePage = regexp.MustCompile(`^(deed|legalcode|rdf|index)([.-][\w.@-]*)?$`)
)

// licence reads a path such as licenses/by/3.0/tw/deed.zh_tw.
func licence(path []string) (string, bool) {
	if len(path) > 0 && licencePage.MatchString(path[len(path)-1]) {
		path = path[:len(path)-1]
	}
	joined := strings.Join(path, "/")
	if !licencePath.MatchString(joined) {
		return "", false
	}
	return "http://creativecommons.org/" + joined + "/", true
}
