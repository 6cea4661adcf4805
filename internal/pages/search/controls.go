package search

import (
	"strings"

	"tapian/internal/element"
	"tapian/internal/pages/render"
)

// The views of the results. The grid has no name in an address.
const (
	gridView    = ""
	listView    = "list"
	contextView = "context"
)

// choice is a link that changes one thing about the search.
type choice struct {
	Label, URL string
	Chosen     bool
	// IsAscending and IsDescending are for the chosen order, whose link reverses it.
	IsAscending, IsDescending bool
}

// chosenView is the view that the address names. There is no context to show without words.
func chosenView(r *render.Request) string {
	view := r.Query(viewParameter)
	if view == listView || view == contextView && hasWords(r) {
		return view
	}
	return gridView
}

func hasWords(r *render.Request) bool { return strings.TrimSpace(r.Query(wordsParameter)) != "" }

// viewChoices keep the page, since each view has the same rubbings on it.
func viewChoices(r *render.Request) []choice {
	view := func(name, label string) choice {
		return choice{Label: label, URL: r.Here.With(viewParameter, name), Chosen: chosenView(r) == name}
	}
	choices := []choice{view(gridView, r.Language.T("Grid")), view(listView, r.Language.T("List"))}
	if hasWords(r) {
		choices = append(choices, view(contextView, r.Language.T("In context")))
	}
	return choices
}

func orderChoices(r *render.Request) []choice {
	chosen := r.Query(sortParameter)
	order := func(key, label string) choice {
		c := choice{Label: label, IsAscending: key != "" && chosen == key, IsDescending: chosen == "-"+key}
		c.Chosen = chosen == key || c.IsDescending
		if c.IsAscending {
			key = "-" + key
		}
		c.URL = r.Here.With(sortParameter, key, pageParameter, "")
		return c
	}

	unsorted := r.Language.T("As catalogued")
	if hasWords(r) {
		unsorted = r.Language.T("Relevance")
	}
	return []choice{
		order("", unsorted),
		order(element.AccessionNo, r.Language.T("Accession no.")),
		order(element.Title, r.Language.T("Title")),
		order("year", r.Language.T("Year")),
	}
}
