package helper

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"tapian/derivatives/internal/raster"
)

const installPoppler = "Poppler's tools (Debian: poppler-utils; macOS: brew install poppler)"

// Poppler's programs, which come together.
var (
	PDFInfo    = Program{Name: "pdfinfo", Install: installPoppler, versionFlag: "-v"}
	pdfImages  = Program{Name: "pdfimages", Install: installPoppler, versionFlag: "-v"}
	pdfToCairo = Program{Name: "pdftocairo", Install: installPoppler, versionFlag: "-v"}
)

const (
	listingTime = 10 * time.Minute
	maxListing  = 32 << 20
)

// ListPDF gives what pdfinfo prints of the master's pages, and pdfimages of the images on them.
func (j Job) ListPDF(ctx context.Context) (info, images string, err error) {
	for _, program := range []Program{PDFInfo, pdfImages, pdfToCairo} {
		if !program.Installed() {
			return "", "", raster.Unsupported("it is a PDF. Install %s on the worker, then retry", program.Install)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, listingTime)
	defer cancel()
	var pageList, imageList limitedText
	last := strconv.Itoa(raster.MaxPages)
	err = j.runPoppler(ctx, PDFInfo, &pageList, "-f", "1", "-l", last)
	if err != nil && strings.Contains(err.Error(), "Incorrect password") {
		return "", "", raster.Unsupported("it is a PDF with a password. Save it without one")
	}
	if err != nil {
		return "", "", err
	}
	err = j.runPoppler(ctx, pdfImages, &imageList, "-list", "-l", last)
	return pageList.String(), imageList.String(), err
}

// WithPoppler draws a page, counted from 1, at the header's size. It returns what Poppler complains of, since
// that leaves a damaged scan blank or half drawn, and succeeds. libvips would decode the scan anew for each part of a large page.
func (j Job) WithPoppler(ctx context.Context, page int) (complaint string, err error) {
	err = j.inFolder(func(folder string) error {
		if _, err := j.linkMaster(folder); err != nil {
			return err
		}
		number, width, height := strconv.Itoa(page), strconv.Itoa(j.Header.Width), strconv.Itoa(j.Header.Height)
		child := pdfToCairo.command(ctx, folder, "-tiff", "-tiffcompression", "none", "-singlefile", "-f", number, "-l", number,
			"-cropbox", "-scale-to-x", width, "-scale-to-y", height, "-W", width, "-H", height, "master", "plain")
		if err := child.run(); err != nil {
			return err
		}
		// Poppler succeeds on a full disk too.
		if err := child.checkRoom(); err != nil {
			return err
		}
		complaint = strings.TrimSpace(strings.ToValidUTF8(string(child.complaints), ""))
		return j.readPlainTIFF(folder, pdfToCairo)
	})
	return complaint, err
}

// HasUnfinishedJPEG reports whether a JPEG on a page lacks its end. Poppler draws what there is of it, and does not complain.
func (j Job) HasUnfinishedJPEG(ctx context.Context, page int) (unfinished bool, err error) {
	err = j.inFolder(func(folder string) error {
		if _, err := j.linkMaster(folder); err != nil {
			return err
		}
		number := strconv.Itoa(page)
		err := pdfImages.command(ctx, folder, "-f", number, "-l", number, "-j", "-jp2", "-jbig2", "-ccitt", "master", "image").run()
		if err != nil {
			return err
		}
		names, err := fs.Glob(os.DirFS(folder), "*.jpg")
		if err != nil {
			return err
		}
		for _, name := range names {
			tail, err := readTail(filepath.Join(folder, name))
			if err != nil {
				return err
			}
			// Neither the mark of a scan's start nor that of the end can occur within a scan.
			unfinished = unfinished || bytes.LastIndex(tail, []byte("\xff\xd9")) <= bytes.LastIndex(tail, []byte("\xff\xda"))
		}
		return nil
	})
	return unfinished, err
}

func readTail(path string) ([]byte, error) {
	const tailBytes = 64 << 10
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.NewSectionReader(file, max(size-tailBytes, 0), tailBytes))
}

func (j Job) runPoppler(ctx context.Context, program Program, output io.Writer, args ...string) error {
	return j.inFolder(func(folder string) error {
		if _, err := j.linkMaster(folder); err != nil {
			return err
		}
		child := program.command(ctx, folder, append(args, "master")...)
		child.Stdout = output
		return child.run()
	})
}

// limitedText keeps what a child prints, and stops one that prints too much.
type limitedText struct{ strings.Builder }

func (t *limitedText) Write(p []byte) (int, error) {
	if t.Len()+len(p) > maxListing {
		return 0, errors.New("its list of contents is too long")
	}
	return t.Builder.Write(p)
}
