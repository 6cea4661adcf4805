package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/image/tiff"

	"tapian/internal/demo/art"
)

const (
	largeWidth, largeHeight = 10_001, 20_003
	leafWidth, leafHeight   = 1000, 1500
	albumLeaves             = 200
	adobeRGB                = "/usr/share/color/icc/colord/AdobeRGB1998.icc" // Debian: colord-data
)

// once makes a file or folder unless an earlier run has.
func (b *bench) once(name string, write func(temporary string)) string {
	if _, err := os.Stat(b.path(name)); err != nil {
		write(b.path("new-" + name))
		check(os.Rename(b.path("new-"+name), b.path(name)))
	}
	return b.path(name)
}

// drawnMaster is an uncompressed TIFF, saved with vips's options.
func (b *bench) drawnMaster(name, options string, width, height int) string {
	return b.once(name, func(output string) {
		columns, rows := strconv.Itoa(width), strconv.Itoa(height)
		if *makeMaster != "" {
			b.run(*makeMaster, output+options, columns, rows)
			return
		}
		sheet := must(os.Create(b.path("sheet.tif")))
		check(tiff.Encode(sheet, art.Sheets()[0].Draw(), nil))
		check(sheet.Close())
		b.run(systemVips, "extract_band", "sheet.tif", "sheet.v", "0", "--n", "3")
		b.run(systemVips, "embed", "sheet.v", output+options, "0", "0", columns, rows, "--extend", "repeat")
	})
}

func (b *bench) hugeMaster() string { return b.drawnMaster("huge.tif", "[bigtiff]", 31_623, 63_246) }

func (b *bench) largeMaster() string { return b.drawnMaster("master.tif", "", largeWidth, largeHeight) }

// largeDeepMaster is the large master in 16 bits, LZW and Adobe RGB.
func (b *bench) largeDeepMaster() string {
	return b.once("deep.tif", func(output string) {
		b.run(systemVips, "icc_transform", b.largeMaster(), output+"[compression=lzw]", adobeRGB,
			"--input-profile", "srgb", "--depth", "16")
	})
}

// everydayMaster has 48 MP.
func (b *bench) everydayMaster() string { return b.drawnMaster("48mp.tif", "", 8000, 6000) }

func (b *bench) everydayDeepMaster() string {
	return b.once("48mp-16.tif", func(output string) {
		b.run(systemVips, "colourspace", b.everydayMaster(), output, "rgb16")
	})
}

// everydayMasterAs gives a function that saves the everyday master in another format.
func (b *bench) everydayMasterAs(name, options string) func() string {
	return func() string {
		return b.once(name, func(output string) { b.run(systemVips, "copy", b.everydayMaster(), output+options) })
	}
}

// albumFolder holds JPEG leaves, each cut from another place of the everyday master.
func (b *bench) albumFolder() string {
	return b.once("album", func(folder string) {
		check(os.MkdirAll(folder, 0o755))
		for i := range albumLeaves {
			leaf := filepath.Join(folder, fmt.Sprintf("leaf-%03d.jpg", i+1))
			left, top := strconv.Itoa(i*31), strconv.Itoa(i*3)
			b.run(systemVips, "extract_area", b.everydayMaster(), leaf+"[Q=90,subsample-mode=on]",
				left, top, strconv.Itoa(leafWidth), strconv.Itoa(leafHeight))
		}
	})
}
