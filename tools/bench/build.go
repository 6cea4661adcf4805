package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"golang.org/x/image/tiff"

	"tapian/internal/demo/art"
)

const (
	masterWidth, masterHeight = 10_001, 20_003
	adobeRGB                  = "/usr/share/color/icc/colord/AdobeRGB1998.icc" // Debian: colord-data
	pyramidOptions            = "[tile,pyramid,compression=jpeg,Q=85,tile-width=512,tile-height=512,bigtiff]"
	withoutTurbo              = "TAPIAN_LIBJPEG_TURBO=off"
)

// once makes a file unless an earlier run has.
func (b *bench) once(name string, write func(temporary string)) string {
	if _, err := os.Stat(b.path(name)); err != nil {
		write(b.path("new-" + name))
		check(os.Rename(b.path("new-"+name), b.path(name)))
		b.run("sync")
	}
	return b.path(name)
}

func (b *bench) master(name, options string, width, height int) string {
	return b.once(name, func(output string) {
		if *makeMaster != "" {
			b.run(must(filepath.Abs(*makeMaster)), output+options, strconv.Itoa(width), strconv.Itoa(height))
			return
		}
		sheet := must(os.Create(b.path("sheet.tif")))
		check(tiff.Encode(sheet, art.Sheets()[0].Draw(), nil))
		check(sheet.Close())
		b.run("vips", "extract_band", "sheet.tif", "sheet.v", "0", "--n", "3")
		b.run("vips", "embed", "sheet.v", output+options, "0", "0", strconv.Itoa(width), strconv.Itoa(height), "--extend", "repeat")
	})
}

func (b *bench) plainMaster() string { return b.master("master.tif", "", masterWidth, masterHeight) }

func (b *bench) deepMaster() string {
	return b.once("deep.tif", func(output string) {
		b.run("vips", "icc_transform", b.plainMaster(), output+"[compression=lzw]", adobeRGB, "--input-profile", "srgb", "--depth", "16")
	})
}

// process times a master from acknowledged to ready, in a new process.
func (b *bench) process(master string, environment ...string) (time.Duration, float64) {
	b.run("sync") // of what the last run left
	t := b.startTapian(environment...)
	defer t.stop()
	id := t.upload(master)
	started := time.Now()
	t.await(id)
	return time.Since(started), t.peakMegabytes()
}

func (b *bench) compare(work, master string, vips []string, most, memory float64, environment ...string) {
	var ours, theirs []time.Duration
	var peaks []float64
	for range *rounds {
		took, peak := b.process(master, environment...)
		ours, peaks = append(ours, took), append(peaks, peak)
		b.run("sync")
		started := time.Now()
		b.run(vips...)
		theirs = append(theirs, time.Since(started))
		check(os.Remove(b.path("peer.tif")))
	}
	ratio, target := median(ours).Seconds()/median(theirs).Seconds(), fmt.Sprintf("≤ %.1f", most)
	if memory > 0 {
		target += fmt.Sprintf(", < %.0f MB", memory)
	}
	row(work, fmt.Sprintf("%.2f s, %.0f MB", median(ours).Seconds(), slices.Max(peaks)), fmt.Sprintf("vips %.2f s", median(theirs).Seconds()),
		fmt.Sprintf("%.2f", ratio), target, ratio <= most && (memory == 0 || slices.Max(peaks) < memory))
}

func tiffsave(master, output string) []string {
	return []string{"vips", "tiffsave", master, output, "--tile", "--pyramid", "--compression", "jpeg", "--Q", "85", "--tile-width", "512", "--tile-height", "512"}
}

func (b *bench) build() {
	plain, deep := b.plainMaster(), b.deepMaster()
	b.compare("200 MP RGB master", plain, tiffsave(plain, "peer.tif"), 0.5, 300)
	b.compare("The same without libjpeg-turbo", plain, tiffsave(plain, "peer.tif"), 1.6, 0, withoutTurbo)
	b.compare("The same as 16-bit LZW in Adobe RGB", deep, []string{"vips", "icc_transform", deep, "peer.tif" + pyramidOptions, "srgb", "--embedded"}, 0.8, 0)
}

func (b *bench) huge() {
	master := b.master("huge.tif", "[bigtiff]", 31_623, 63_246)
	var small, large []time.Duration
	var peaks []float64
	for range *rounds {
		took, _ := b.process(b.plainMaster())
		small = append(small, took)
		took, peak := b.process(master)
		large, peaks = append(large, took), append(peaks, peak)
	}
	ratio := median(large).Seconds() / median(small).Seconds()
	row("2 GP BigTIFF", fmt.Sprintf("%.1f s, %.0f MB", median(large).Seconds(), slices.Max(peaks)), fmt.Sprintf("itself on 200 MP, %.2f s", median(small).Seconds()),
		fmt.Sprintf("%.1f", ratio), "≤ 11, < 800 MB", ratio <= 11 && slices.Max(peaks) < 800)
}
