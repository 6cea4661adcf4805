package main

import "fmt"

const firstImage = "/iiif/3/I0001"

func (b *bench) serve() {
	const (
		besideNginx = "Random stored tiles, beside nginx"
		besideIIP   = "Random stored tiles, beside IIPImage"
		regions     = "Uncached 3000 × 2000 regions at 1200 px"
	)
	if !b.wants(besideNginx, besideIIP, regions) {
		return
	}
	t := b.startTapian()
	defer t.stop()
	t.await(t.upload(b.largeMaster()))
	peers, stop := b.startPeers(t)
	defer stop()

	cases := []struct {
		work         string
		ours, theirs load
		least        float64
	}{
		{besideNginx, load{t.url, firstImage, randomTile}, load{peers, "/I0001", randomTile}, 0.4},
		{besideIIP, load{t.url, firstImage, randomTile}, load{peers, peerPyramid, randomTile}, 3},
		{regions, load{t.url, firstImage, randomRegion}, load{peers, peerPyramid, randomRegion}, 2.5},
	}
	for _, c := range cases {
		if !b.wants(c.work) {
			continue
		}
		var ours, theirs []float64
		for range *rounds {
			rate, _ := b.apply(c.ours, *seconds)
			ours = append(ours, rate)
			rate, _ = b.apply(c.theirs, *seconds)
			theirs = append(theirs, rate)
		}
		ratio := median(ours) / median(theirs)
		peer := b.serverName(peers + c.theirs.image + "/info.json")
		row{
			work:   c.work,
			ours:   fmt.Sprintf("%.0f/s", median(ours)),
			peer:   fmt.Sprintf("%s, %.0f/s", peer, median(theirs)),
			ratio:  ratio,
			target: fmt.Sprint("≥ ", c.least),
			met:    ratio >= c.least,
		}.print()
	}
}

func (b *bench) busy() {
	b.tilesWhileBuilding("Tiles while a 16-bit master is processed, p99")
	b.tilesWhileBuilding("Tiles while it is processed without AVX2, p99", withoutAVX2)
}

func (b *bench) tilesWhileBuilding(work string, environment ...string) {
	if !b.wants(work) {
		return
	}
	t := b.startTapian(environment...)
	defer t.stop()
	t.await(t.upload(b.largeMaster()))
	tiles := load{t.url, firstImage, randomTile}
	_, idle := b.apply(tiles, 2)

	id := t.upload(b.largeDeepMaster())
	var worst float64
	for ready := false; !ready; ready = t.isReady(id) {
		_, p99 := b.apply(tiles, 2)
		worst = max(worst, p99)
	}
	row{
		work:   work,
		ours:   fmt.Sprintf("%.0f ms", worst),
		peer:   fmt.Sprintf("itself idle, %.1f ms", idle),
		target: "< 50 ms",
		met:    worst < 50,
	}.print()
}
