package master

import (
	"context"
	"fmt"
	"strings"

	"tapian/derivatives/internal/helper"
	"tapian/derivatives/internal/pdf"
	"tapian/derivatives/internal/raster"
)

// errPDF is what Pages says of a PDF, of which Tapian itself parses nothing.
var errPDF = raster.Unsupported("it is a PDF")

func pdfPages(ctx context.Context, job helper.Job) ([]*Page, error) {
	info, images, err := job.ListPDF(ctx)
	if err != nil {
		return nil, err
	}
	headers, err := pdf.Pages(info, images)
	if err != nil {
		return nil, err
	}
	var pages []*Page
	for i, h := range headers {
		page := &Page{Header: h.Header, open: notBuiltIn("it is a PDF")}
		page.fallback = func(ctx context.Context, job helper.Job, _ error) error {
			return page.drawPDFPage(ctx, job, i+1, h.HasJPEG)
		}
		pages = append(pages, page)
	}
	return pages, nil
}

// drawPDFPage only warns of a complaint, since Poppler also complains of slips that it mends.
func (p *Page) drawPDFPage(ctx context.Context, job helper.Job, number int, hasJPEG bool) error {
	complaint, err := job.WithPoppler(ctx, number)
	if err != nil {
		return err
	}
	if complaint == "" && hasJPEG {
		unfinished, err := job.HasUnfinishedJPEG(ctx, number)
		if err != nil {
			return err
		}
		if unfinished {
			complaint = "the JPEG data ends early"
		}
	}
	if complaint != "" {
		lastLine := complaint[strings.LastIndex(complaint, "\n")+1:]
		p.Warnings = append(p.Warnings, fmt.Sprintf("Page %d may be incomplete. Compare it with the PDF: %s", number, lastLine))
	}
	return nil
}
