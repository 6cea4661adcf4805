// Package reader has the pages that anyone may open: the home page, lists, records and comparing.
// The catalogue decides what each viewer sees on them.
package reader

import "embed"

// Templates are those of the reader's pages.
//
//go:embed templates
var Templates embed.FS
