// Package pdf works out the resolution at which each page of a PDF was scanned, from what Poppler's pdfinfo and pdfimages
// print. A page has only a size on paper, and must be drawn at that resolution to keep the pixels of its scan.
package pdf

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tapian/derivatives/internal/header"
	"tapian/derivatives/internal/raster"
)

const (
	pointsPerInch = 72
	// drawnResolution is for a page without a scan, such as a library's cover sheet.
	drawnResolution = 300
	// scanShare is how much of a page its images must cover for it to count as scanned.
	scanShare = 0.1
	// An image is a backdrop, and no scan, if it is both coarser than this and would give the page fewer pixels a side.
	backdropResolution = 70
	backdropSide       = 1000
	// detailShare is how much of the scanned area must have a resolution for that to count. A logo or a stamp has less.
	detailShare = 0.1
	// Poppler draws with Cairo, which leaves a larger image blank without a word.
	maxSide   = 32_000
	maxPixels = 400_000_000
)

// image is one that is placed on a page.
type image struct {
	width, height float64
	// across and down are its resolutions there, rounded to whole pixels an inch.
	across, down float64
	bits         int
	colour       string
	jpeg         bool
	// mask marks one that only shapes another.
	mask bool
}

func (i image) resolution() float64 { return max(i.across, i.down) }

// area is in square inches.
func (i image) area() float64 { return i.width / i.across * i.height / i.down }

// snap gives the image's own size, upright or turned, in place of one that is nearly the same. Many scanners
// round the size of a page to whole points, and the scan would be blurred for the sake of a pixel or two.
func (i image) snap(width, height float64) (float64, float64) {
	near := func(a, b float64) bool { return math.Abs(a-b) <= b/400 }
	switch {
	case near(width, i.width) && near(height, i.height):
		return i.width, i.height
	case near(width, i.height) && near(height, i.width):
		return i.height, i.width
	}
	return width, height
}

// sheet is a page as it is shown, in inches.
type sheet struct {
	width, height float64
	images        []image
}

// Page is to be drawn at its Resolution.
type Page struct {
	header.Header
	// HasJPEG says that an image on it is a JPEG.
	HasJPEG bool
}

// Pages takes the output of "pdfinfo -f 1 -l N" and of "pdfimages -list".
func Pages(info, images string) ([]Page, error) {
	sheets, err := readSheets(info)
	if err != nil {
		return nil, err
	}
	readImages(sheets, images)
	var pages []Page
	anyScanned, pixels := false, 0
	for i, sheet := range sheets {
		page, err := sheet.describe(i + 1)
		if err != nil {
			return nil, err
		}
		hasJPEG := slices.ContainsFunc(sheet.images, func(i image) bool { return i.jpeg })
		pages = append(pages, Page{Header: page, HasJPEG: hasJPEG})
		anyScanned = anyScanned || sheet.isScanned()
		pixels += page.Width * page.Height
	}
	if !anyScanned {
		return nil, raster.Unsupported("it is a PDF without a scanned page. Export the pages that are wanted as TIFF")
	}
	if pixels > raster.MaxPixels {
		return nil, raster.TooLarge("its pages claim more than the limit of %d gigapixels", raster.MaxPixels/1_000_000_000)
	}
	return pages, nil
}

var (
	countLine = regexp.MustCompile(`(?m)^Pages: +(\d+)`)
	pageLines = regexp.MustCompile(`(?m)^Page +\d+ size: +([\d.e+]+) x ([\d.e+]+) pts.*\nPage +\d+ rot: +(\d+)`)
)

func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0
	}
	return value
}

func readSheets(info string) ([]sheet, error) {
	// The document's title comes first, and may hold such lines too.
	counts := countLine.FindAllStringSubmatchIndex(info, -1)
	if counts == nil {
		return nil, errors.New("it has no pages")
	}
	last := counts[len(counts)-1]
	count := number(info[last[2]:last[3]])
	if count > raster.MaxPages {
		return nil, raster.TooLarge("it has more than %d pages", raster.MaxPages)
	}
	var sheets []sheet
	for _, line := range pageLines.FindAllStringSubmatch(info[last[1]:], -1) {
		s := sheet{width: number(line[1]) / pointsPerInch, height: number(line[2]) / pointsPerInch}
		if line[3] == "90" || line[3] == "270" {
			s.width, s.height = s.height, s.width
		}
		sheets = append(sheets, s)
	}
	if len(sheets) != int(count) {
		return nil, fmt.Errorf("only %d of its %d pages can be found", len(sheets), int(count))
	}
	return sheets, nil
}

func readImages(sheets []sheet, list string) {
	for line := range strings.Lines(list) {
		// The columns are page, num, type, width, height, color, comp, bpc, enc, interp, object (one or two), x-ppi, y-ppi, size and ratio.
		cells := strings.Fields(line)
		if len(cells) < 15 {
			continue
		}
		page, _ := strconv.Atoi(cells[0])
		found := image{
			width: number(cells[3]), height: number(cells[4]),
			across: number(cells[len(cells)-4]), down: number(cells[len(cells)-3]),
			bits: int(number(cells[7])), colour: cells[5], mask: cells[2] == "mask" || cells[2] == "smask",
			jpeg: cells[8] == "jpeg",
		}
		if cells[6] == "1" && found.colour != "index" || found.colour == "-" {
			found.colour = "gray"
		}
		if page >= 1 && page <= len(sheets) && min(found.width, found.height, found.across, found.down) > 0 {
			sheets[page-1].images = append(sheets[page-1].images, found)
		}
	}
}

func (s sheet) scannedArea() float64 {
	area := 0.0
	for _, image := range s.images {
		if !image.mask {
			area += image.area()
		}
	}
	return min(area, s.width*s.height)
}

func (s sheet) isScanned() bool {
	if len(s.images) == 0 || s.scannedArea() < scanShare*s.width*s.height {
		return false
	}
	resolution := s.finest().resolution()
	return resolution >= backdropResolution || resolution*max(s.width, s.height) >= backdropSide
}

// finest is the largest image of the highest resolution that counts. A scan may be cut into strips,
// or split into a coarse background and a fine mask.
func (s sheet) finest() image {
	areas := map[float64]float64{}
	for _, image := range s.images {
		areas[image.resolution()] += image.area()
	}
	largest := s.images[0]
	for _, image := range s.images {
		if image.area() > largest.area() {
			largest = image
		}
	}
	best, enough := largest, detailShare*s.scannedArea()
	for _, image := range s.images {
		finer := image.resolution() > best.resolution() || image.resolution() == best.resolution() && image.area() > best.area()
		if finer && areas[image.resolution()] >= enough {
			best = image
		}
	}
	return best
}

// exactResolution undoes the rounding of the list where the image fills the page, so that each of its pixels becomes one.
func (s sheet) exactResolution(scan image) float64 {
	for _, size := range [][2]float64{{scan.width, scan.height}, {scan.height, scan.width}} {
		across, down := size[0]/s.width, size[1]/s.height
		if math.Abs(max(across, down)-scan.resolution()) <= 0.51 && math.Abs(min(across, down)-min(scan.across, scan.down)) <= 0.51 {
			return max(across, down)
		}
	}
	return scan.resolution()
}

func (s sheet) describe(page int) (header.Header, error) {
	h := header.Header{Model: header.RGB, Bits: 8, Resolution: drawnResolution}
	if s.isScanned() {
		h.Resolution = s.exactResolution(s.finest())
		h.Model, h.Bits = s.colours()
	} else {
		h.Warnings = []string{fmt.Sprintf("Page %d is not a scan. It is drawn at %d pixels an inch.", page, drawnResolution)}
	}
	width, height := math.Round(s.width*h.Resolution), math.Round(s.height*h.Resolution)
	if s.isScanned() {
		width, height = s.finest().snap(width, height)
	}
	tooLarge := func(width, height float64) bool { return max(width, height) > maxSide || width*height > maxPixels }
	exceeded := tooLarge(width, height)
	for _, image := range s.images {
		exceeded = exceeded || tooLarge(image.width, image.height)
	}
	if exceeded {
		return h, raster.Unsupported("page %d of the PDF has more than %d pixels a side or %d megapixels. Export it as TIFF",
			page, maxSide, maxPixels/1_000_000)
	}
	h.Width, h.Height = int(width), int(height)
	return h, raster.CheckSize(uint64(width), uint64(height))
}

// colours describes the scan's deepest image.
func (s sheet) colours() (model string, bits int) {
	model = header.Grey
	models := map[string]string{"index": header.Palette, "cmyk": header.CMYK, "lab": header.Lab, "rgb": header.RGB, "icc": header.RGB}
	for _, image := range s.images {
		bits = max(bits, image.bits)
		if named := models[image.colour]; named != "" && model != header.RGB {
			model = named
		}
	}
	return model, bits
}
