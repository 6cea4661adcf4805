package web

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"tapian/internal/exchange"
	"tapian/metadata"
)

// ImportOptions reads the options of an import. It refuses what it does not know, lest a misspelt dry run be a real one.
func ImportOptions(form url.Values) (job exchange.Import, err error) {
	texts := map[string]*string{"name": &job.Name, "encoding": &job.Encoding, "sheet": &job.Sheet, "collection": &job.Collection}
	flags := map[string]*bool{"dry_run": &job.DryRun, "exact_numbers": &job.ExactNumbers}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		switch value := form.Get(name); {
		case texts[name] != nil:
			*texts[name] = strings.TrimSpace(value)
		case flags[name] != nil:
			if *flags[name], err = strconv.ParseBool(value); err != nil {
				return job, metadata.Errorf(metadata.Invalid, name, "%q is not in the code list. Use one of: %s.", value, "true, false")
			}
		case name == "ignore_column":
			job.Ignore = strings.FieldsFunc(strings.Join(form[name], "\n"), func(r rune) bool { return r == '\n' || r == '\r' })
		default:
			return job, metadata.Errorf(metadata.Invalid, name, "There is no field of this name.")
		}
	}
	return job, nil
}
