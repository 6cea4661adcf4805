package changes

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tapian/internal/accounts"
	"tapian/internal/pages/render"
	"tapian/internal/pages/staff"
	"tapian/metadata"
)

// This file compares the states of accounts, codes and settings.

func accountDifferences(r *render.Request, before, after metadata.Record) []staff.Difference {
	roles := map[string]string{
		string(metadata.Admin):     r.Language.T("Admin"),
		string(metadata.Curator):   r.Language.T("Curator"),
		string(metadata.Digitizer): r.Language.T("Digitizer"),
		string(metadata.Reader):    r.Language.T("Reader"),
	}
	collections := func(rights metadata.Record) string {
		var labels []string
		for _, key := range rights.Texts(accounts.CollectionsField) {
			labels = append(labels, r.Label(r.Catalogue.CodeLabel(r.Ctx, "collection", key)))
		}
		return strings.Join(labels, " · ")
	}

	return changedOnly([]staff.Difference{
		{
			Label: r.Language.T("Role"),
			Old:   roles[before.Text(accounts.RoleField)],
			New:   roles[after.Text(accounts.RoleField)],
		},
		{Label: r.Language.T("Collections"), Old: collections(before), New: collections(after)},
		{Label: r.Language.T("Single sign-on"), Old: identityText(before), New: identityText(after)},
	})
}

func identityText(state metadata.Record) string {
	var parts []string
	for _, field := range []string{accounts.IdentityField, accounts.IssuerField, accounts.SubjectField} {
		parts = append(parts, state.Texts(field)...)
	}
	return strings.Join(parts, " · ")
}

// plainDifferences compares two states that are no records. A field that has no label is shown by its key.
func plainDifferences(labels map[string]string, before, after metadata.Record) []staff.Difference {
	if before == nil || after == nil {
		return nil
	}
	both := maps.Clone(before)
	maps.Copy(both, after)

	var differences []staff.Difference
	for _, key := range slices.Sorted(maps.Keys(both)) {
		differences = append(differences, staff.Difference{
			Label: cmp.Or(labels[key], key),
			Old:   plainText(before[key]),
			New:   plainText(after[key]),
		})
	}
	return changedOnly(differences)
}

func plainText(value any) string {
	var parts []string
	switch value := value.(type) {
	case nil:
	case bool:
		if value {
			return "✓"
		}
	case metadata.Record:
		return plainText(map[string]any(value))
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			parts = append(parts, plainText(value[key]))
		}
	case []any:
		for _, item := range value {
			parts = append(parts, plainText(item))
		}
	default:
		return fmt.Sprint(value)
	}
	return strings.Join(parts, " · ")
}

func changedOnly(differences []staff.Difference) []staff.Difference {
	return slices.DeleteFunc(differences, func(d staff.Difference) bool { return d.Old == d.New })
}

func listLabel(r *render.Request, key string) string {
	for _, list := range metadata.CodeLists() {
		if list.Key == key {
			return r.Label(list.Label)
		}
	}
	return key
}

func settingLabels(r *render.Request) map[string]string {
	labels := map[string]string{}
	for _, setting := range metadata.Settings.Elements {
		labels[setting.Key] = r.Label(setting.Label)
	}
	return labels
}

// codeFieldLabels names the fields of a code, by their keys in JSON.
func codeFieldLabels(r *render.Request) map[string]string {
	return map[string]string{
		"label":           r.Language.T("Label"),
		"parent":          r.Language.T("Under"),
		"position":        r.Language.T("Place in the list"),
		"default":         r.Language.T("Default"),
		"retired":         r.Language.T("Retired"),
		"years":           r.Language.T("Years"),
		"parts":           r.Language.T("Specialist parts"),
		"min_resolution":  r.Language.T("Minimum resolution (ppi)"),
		"min_bit_depth":   r.Language.T("Minimum bits per sample"),
		"public_max_side": r.Language.T("Longest side for the public (pixels)"),
		"note":            r.Language.T("Note"),
	}
}
