package main

import (
	"cmp"
	"fmt"
	"os"
	"time"
)

const (
	// pyramidOptions has vips write what Tapian does: a pyramid of JPEG tiles of the same size and quality.
	pyramidOptions = "[tile,pyramid,compression=jpeg,Q=85,tile-width=512,tile-height=512]"
	withoutAVX2    = "GODEBUG=cpu.avx2=off"
)

// conversion gives the arguments with which vips makes an 8-bit sRGB pyramid of a master.
type conversion func(master, output string) []string

func asItIs(master, output string) []string {
	return []string{"tiffsave", master, output,
		"--tile", "--pyramid", "--compression", "jpeg", "--Q", "85", "--tile-width", "512", "--tile-height", "512"}
}

func toEightBits(master, output string) []string {
	return []string{"colourspace", master, output + pyramidOptions, "srgb"}
}

func throughProfile(master, output string) []string {
	return []string{"icc_transform", master, output + pyramidOptions, "srgb", "--embedded"}
}

// buildCase is a master that both Tapian and vips make a pyramid of.
type buildCase struct {
	work   string
	master func() string
	most   limit
	// vips is the peer's program, if it is not the one of the flag.
	vips string
	// convert is asItIs, unless it is set.
	convert     conversion
	environment []string
}

func (b *bench) build() {
	as := b.everydayMasterAs
	cases := []buildCase{
		{work: "200 MP uncompressed", master: b.largeMaster, most: limit{0.5, 300}},
		{work: "200 MP without AVX2", master: b.largeMaster, most: limit{ratio: 1.6}, environment: []string{withoutAVX2}},
		{work: "200 MP 16-bit LZW in Adobe RGB", master: b.largeDeepMaster, most: limit{ratio: 0.8}, convert: throughProfile},
		{work: "48 MP uncompressed, 8 bits", master: b.everydayMaster, most: limit{ratio: 0.6}},
		{work: "48 MP uncompressed, 16 bits", master: b.everydayDeepMaster, most: limit{ratio: 0.6}, convert: toEightBits},
		{work: "48 MP LZW", master: as("48mp-lzw.tif", "[compression=lzw]"), most: limit{ratio: 0.6}},
		{work: "48 MP Deflate", master: as("48mp-deflate.tif", "[compression=deflate]"), most: limit{ratio: 0.8}},
		{work: "48 MP PNG", master: as("48mp.png", ""), most: limit{ratio: 0.8}},
		{work: "48 MP JPEG, baseline 4:2:0", master: as("48mp.jpg", "[Q=90,subsample-mode=on]"), most: limit{0.9, 200}},
		{work: "48 MP JPEG, baseline 4:4:4", master: as("48mp-444.jpg", "[Q=90,subsample-mode=off]")},
		{work: "48 MP JPEG, progressive", master: as("48mp-progressive.jpg", "[Q=90,subsample-mode=on,interlace]")},
		{work: "48 MP lossless tiled JPEG 2000", master: as("48mp.jp2", "[lossless]"), most: limit{ratio: 1.1}, vips: systemVips},
	}
	for _, c := range cases {
		if b.wants(c.work) {
			b.compare(c)
		}
	}
}

func (b *bench) compare(c buildCase) {
	master := c.master()
	vips := cmp.Or(c.vips, *peerVips)
	if c.convert == nil {
		c.convert = asItIs
	}
	var times race
	for range *rounds {
		took, peak := b.process(master, c.environment...)
		times.ours = append(times.ours, took)
		times.peak = max(times.peak, peak)
		times.theirs = append(times.theirs, b.timeVips(vips, c.convert, master))
	}
	times.row(c.work, b.askVersion(vips, "--version"), c.most).print()
}

// process times a master from acknowledged to ready, in a new process.
func (b *bench) process(master string, environment ...string) (took time.Duration, megabytes float64) {
	t := b.startTapian(environment...)
	defer t.stop()
	b.settle()
	id := t.upload(master)
	took = timed(func() { t.await(id) })
	return took, peakMegabytes(t.process)
}

// timeVips times vips on each master in turn.
func (b *bench) timeVips(vips string, convert conversion, masters ...string) time.Duration {
	folder := must(os.MkdirTemp(b.folder, "peer-"))
	defer os.RemoveAll(folder)
	b.settle()
	return timed(func() {
		for i, master := range masters {
			output := fmt.Sprintf("%s/%d.tif", folder, i)
			b.run(append([]string{vips}, convert(master, output)...)...)
		}
	})
}

// huge shows that time grows no faster than the master, and memory far more slowly.
func (b *bench) huge() {
	const work = "2 GP BigTIFF"
	if !b.wants(work) {
		return
	}
	var times race
	for range *rounds {
		took, peak := b.process(b.hugeMaster())
		times.ours = append(times.ours, took)
		times.peak = max(times.peak, peak)
		took, _ = b.process(b.largeMaster())
		times.theirs = append(times.theirs, took)
	}
	times.row(work, "itself on 200 MP", limit{11, 800}).print()
}
