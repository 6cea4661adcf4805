package main

import (
	"fmt"
	"path/filepath"
	"time"
)

func (b *bench) album() {
	work := fmt.Sprintf("An album of %d JPEG leaves of 1.5 MP, with the upload", albumLeaves)
	if !b.wants(work) {
		return
	}
	folder := b.albumFolder()
	leaves := must(filepath.Glob(folder + "/*.jpg"))
	var times race
	// Each round is an average over many leaves already.
	for range min(*rounds, 3) {
		took, peak := b.processAlbum(folder)
		times.ours = append(times.ours, took)
		times.peak = max(times.peak, peak)
		times.theirs = append(times.theirs, b.timeVips(*peerVips, asItIs, leaves...))
	}
	times.row(work, b.askVersion(*peerVips, "--version"), limit{ratio: 1}).print()
}

// processAlbum times a folder from the start of tapian upload until all its leaves are ready.
func (b *bench) processAlbum(folder string) (took time.Duration, megabytes float64) {
	t := b.startTapian()
	defer t.stop()
	rubbing := t.newRubbing()
	b.settle()
	took = timed(func() {
		b.run(t.uploadCommand(folder, "--rubbing", "id:"+rubbing)...)
		for t.countImages("ready") < albumLeaves {
			if t.countImages("failed") > 0 {
				panic("a leaf of the album failed")
			}
			time.Sleep(20 * time.Millisecond)
		}
	})
	return took, peakMegabytes(t.process)
}
