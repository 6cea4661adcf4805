package search

import (
	"net/url"
	"slices"
	"strings"

	"tapian/internal/i18n"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// conditionRows is how many conditions the form takes at once. Opening it again adds more to the same search.
const conditionRows = 4

type advancedPage struct {
	render.Layout
	// Rows has an entry for each row of conditions.
	Rows   [conditionRows]struct{}
	Groups []fieldGroup
	Menus  []facetMenu
	// Keeps are the parameters of the search that the form has no control for.
	Keeps   url.Values
	HelpURL string
}

// fieldGroup is a heading in the menu of fields.
type fieldGroup struct {
	Label   string
	Options []fieldOption
}

type fieldOption struct {
	// Key is the same in every language, and Name is what is written before the colon.
	Key, Name, Label string
}

type facetMenu struct {
	metadata.Facet
	Options []facetOption
}

type facetOption struct {
	Value, Label string
	Chosen       bool
}

// Advanced shows the form that builds a search. Once it is sent, it leads to the results, whose q has its conditions.
func Advanced(r *render.Request) error {
	keepSearch(r)
	groups := fieldGroups(r)
	if _, isSent := r.Gin.GetQuery("words"); isSent {
		results := render.Address{Path: "/search", Query: parametersWithout(r)}
		return r.Redirect(results.With(wordsParameter, writeQuery(r, groups)))
	}

	everything, err := r.Catalogue.Search(r.Ctx, r.Viewer, metadata.Query{Limit: 1})
	if err != nil {
		return err
	}
	page := &advancedPage{Groups: groups, HelpURL: searchAt(r, "/search/help").With()}
	controls := []string{wordsParameter, render.YearFromFilter, render.YearToFilter}
	for _, tree := range offeredFacets(r, everything.Facets) {
		menu := facetMenu{Facet: tree.Facet, Options: facetOptions(r, tree.Branches, 0)}
		chosen := r.Query(tree.Key)
		if chosen != "" && !slices.ContainsFunc(menu.Options, func(option facetOption) bool { return option.Chosen }) {
			menu.Options = append(menu.Options, facetOption{Value: chosen, Label: chosen, Chosen: true})
		}
		page.Menus = append(page.Menus, menu)
		controls = append(controls, tree.Key)
	}
	page.Keeps = parametersWithout(r, controls...)
	return r.Render("search-advanced", page)
}

// writeQuery adds the form's conditions to the words of the search so far.
func writeQuery(r *render.Request, groups []fieldGroup) string {
	names := map[string]string{}
	for _, group := range groups {
		for _, option := range group.Options {
			names[option.Key] = option.Name
		}
	}

	fields, matches, words := r.Gin.QueryArray("field"), r.Gin.QueryArray("match"), r.Gin.QueryArray("words")
	parts := []string{r.Query(wordsParameter)}
	for i := range min(len(fields), len(matches), len(words), conditionRows) {
		parts = append(parts, writeCondition(names[fields[i]], matches[i], words[i]))
	}
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// commonFields each stand for all the elements that a reader would take them for. Their labels are their names.
var commonFields = []metadata.Label{
	{Hant: "題名", Hans: "题名", En: "Title"},
	{Hant: "釋文", Hans: "释文", En: "Transcription"},
	{Hant: "年代", Hans: "年代", En: "Date"},
	{Hant: "作者", Hans: "作者", En: "Author"},
	{Hant: "書體", Hans: "书体", En: "Script"},
	{Hant: "著錄", Hans: "著录", En: "Citation"},
	{Hant: "印記", Hans: "印记", En: "Seal"},
	{Hant: "題跋", Hans: "题跋", En: "Colophon"},
}

// fieldGroups lists the common fields, and then all that the schema lets the viewer search by.
func fieldGroups(r *render.Request) []fieldGroup {
	common := fieldGroup{Label: r.Language.T("Common fields")}
	for _, label := range commonFields {
		common.Options = append(common.Options, fieldOption{Key: "any-" + label.En, Name: strings.ToLower(r.Label(label)), Label: r.Label(label)})
	}

	plain := fieldGroup{Label: r.Label(metadata.Rubbings.Label)}
	var nested []fieldGroup
	for _, field := range metadata.SearchFields(r.Viewer) {
		if len(field.Children) == 0 {
			plain.Options = append(plain.Options, fieldOptions(r, field, nil)...)
			continue
		}
		nested = append(nested, fieldGroup{Label: r.Label(field.Label), Options: fieldOptions(r, field, nil)})
	}
	return append([]fieldGroup{common, plain}, nested...)
}

// fieldOptions lists a field and those within it. A closed menu shows one line, so each label has its groups' before it.
func fieldOptions(r *render.Request, field metadata.SearchField, outerLabels []string) []fieldOption {
	labels := slices.Concat(outerLabels, []string{r.Label(field.Label)})
	typed := labels
	// English labels have spaces, which a name cannot.
	if r.Language == i18n.English {
		typed = strings.Split(field.Name, ".")
	}
	options := []fieldOption{{Key: field.Name, Name: field.ShortestName(typed), Label: strings.Join(labels, " › ")}}
	for _, child := range field.Children {
		options = append(options, fieldOptions(r, child, labels)...)
	}
	return options
}

func facetOptions(r *render.Request, branches []render.Branch, depth int) []facetOption {
	var options []facetOption
	for _, b := range branches {
		options = append(options, facetOption{Value: b.Value, Label: strings.Repeat("　", depth) + r.Label(b.Label), Chosen: b.Chosen})
		options = append(options, facetOptions(r, b.Children, depth+1)...)
	}
	return options
}
