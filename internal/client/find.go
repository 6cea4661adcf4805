package client

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

var masterExtensions = []string{
	".tif", ".tiff", ".btf", ".jpg", ".jpeg", ".png", ".jp2", ".j2k", ".j2c", ".jpf", ".jpx",
	".psd", ".psb", ".bmp", ".webp", ".gif", ".heic", ".heif", ".hif", ".avif", ".pdf",
}

// scan is one file to send.
type scan struct {
	// file is its place on this machine, and path what the catalogue keeps of that.
	file, path string
	match      metadata.ScanMatch
}

// isCopyForAnother reports whether an image with the same bytes came from the folder of
// another rubbing, as a colour target may. This file's rubbing then needs it too.
func (s *scan) isCopyForAnother(image metadata.Record) bool {
	otherPath := image.Text(element.Path)
	return otherPath != "" && path.Base(otherPath) == path.Base(s.path) && !strings.Contains(otherPath, s.match.NewAccessionNo)
}

// find lists the files that are named, and the masters in the folders that are.
func (b Batch) find() ([]*scan, error) {
	var scans []*scan
	for _, pattern := range b.Paths {
		roots, err := expand(pattern)
		if err != nil {
			return nil, err
		}
		for _, root := range roots {
			found, err := b.findUnder(root)
			if err != nil {
				return nil, err
			}
			scans = append(scans, found...)
		}
	}
	if len(scans) == 0 {
		return nil, errors.New("no TIFF, JPEG or other image files were found")
	}
	return scans, nil
}

// expand fills in wildcards, which Windows leaves to the program.
func expand(pattern string) ([]string, error) {
	_, missing := os.Stat(pattern)
	if missing == nil {
		return []string{pattern}, nil
	}
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		return nil, missing
	}
	return paths, nil
}

func (b Batch) findUnder(root string) ([]*scan, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		folder, err := keptFolder(filepath.Dir(root))
		if err != nil {
			return nil, err
		}
		return []*scan{{file: root, path: keptPath(folder, filepath.Base(root))}}, nil
	}

	folder, err := keptFolder(root)
	if err != nil {
		return nil, err
	}
	var scans []*scan
	// The separator has the walk follow a link to a folder.
	err = filepath.WalkDir(root+string(filepath.Separator), func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if entry.Name()[0] == '.' || !slices.Contains(masterExtensions, strings.ToLower(filepath.Ext(file))) {
			fmt.Fprintf(b.Report, "ignored   %s: not named as a master\n", file)
			return nil
		}
		inner, err := filepath.Rel(root, file)
		if err != nil {
			return err
		}
		scans = append(scans, &scan{file: file, path: keptPath(folder, inner)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	return b.withoutStrayPDFs(scans), nil
}

// withoutStrayPDFs leaves out the PDFs of a folder that has other masters too. There they are mostly reports and reading copies.
func (b Batch) withoutStrayPDFs(scans []*scan) []*scan {
	var images, pdfs []*scan
	for _, scan := range scans {
		if strings.EqualFold(filepath.Ext(scan.file), ".pdf") {
			pdfs = append(pdfs, scan)
		} else {
			images = append(images, scan)
		}
	}
	if len(images) == 0 {
		return pdfs
	}
	for _, pdf := range pdfs {
		fmt.Fprintf(b.Report, "ignored   %s: a PDF among images; if it is a scan, name it to send it\n", pdf.file)
	}
	return images
}

// keptFolder is how a folder begins the paths of its files: as it was typed if
// it lies below the working folder, and otherwise by its own name alone, as in a browser.
func keptFolder(folder string) (string, error) {
	folder = filepath.Clean(folder)
	if folder == "." || !filepath.IsLocal(folder) {
		absolute, err := filepath.Abs(folder)
		if err != nil {
			return "", err
		}
		folder = filepath.Base(absolute)
	}
	return folder, nil
}

// keptPath joins a path for the catalogue. A folder's name may be in an old encoding, which must not keep its files out.
func keptPath(folder, inner string) string {
	joined := filepath.ToSlash(filepath.Join(folder, inner))
	return strings.ToValidUTF8(strings.TrimPrefix(joined, "/"), "\uFFFD")
}
