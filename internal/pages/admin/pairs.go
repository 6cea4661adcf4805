package admin

import (
	"net/url"

	"tapian/internal/exchange"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// mostShown bounds the pairs, and the rows of a report, that the page lists.
const mostShown = 500

// pairsSection is the part of the page of characters that is about a dictionary's table.
type pairsSection struct {
	Total  int
	Sought string
	Found  []metadata.VariantPair
	Report *exchange.VariantsReport
}

func newPairsSection(r *render.Request, report *exchange.VariantsReport) pairsSection {
	section := pairsSection{Sought: r.Query("character"), Report: report}
	section.Total, section.Found = r.Catalogue.VariantPairs(r.Ctx, section.Sought)
	section.Found = section.Found[:min(len(section.Found), mostShown)]
	return section
}

// loadPairs imports the table that was sent, and shows the report.
func loadPairs(r *render.Request, form url.Values) error {
	report, err := importPairs(r, form.Get("load_pairs") == "check")
	if err != nil {
		r.Refuse(err)
		return showCharacters(r, form, nil)
	}
	if len(report.Unused) > mostShown {
		report.Unused = append(report.Unused[:mostShown], "…")
	}
	return showCharacters(r, nil, &report)
}

func importPairs(r *render.Request, dryRun bool) (exchange.VariantsReport, error) {
	file, header, err := r.Gin.Request.FormFile("file")
	if err != nil {
		return exchange.VariantsReport{}, metadata.Errorf(metadata.Invalid, "file", "The file is empty.")
	}
	defer file.Close()
	job := exchange.Import{Name: header.Filename, DryRun: dryRun, Language: r.Language}
	return job.RunVariants(r.Ctx, r.Catalogue, r.Viewer, file)
}
