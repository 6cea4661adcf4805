package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"
)

func megabytes(pattern string) (total float64) {
	for _, path := range must(filepath.Glob(pattern)) {
		total += float64(must(os.Stat(path)).Size()) / 1e6
	}
	return total
}

// keeping measures what an archive is sized by: taking a master in, checking it and copying it.
func (b *bench) keeping() {
	b.copies()
	b.largeCatalogue()
}

// copies measures all its rows if any is wanted, since each needs what the one before it leaves.
func (b *bench) copies() {
	const pyramidRow = "The tiles and previews of the 600 MB master"
	rowOf := func(command string) string { return "`tapian " + command + "` of the 600 MB master" }
	if !b.wants(rowOf("upload"), rowOf("verify"), rowOf("backup"), rowOf("restore"), pyramidRow) {
		return
	}
	master := b.largeMaster()
	times := map[string][]time.Duration{}
	var pyramid float64
	for range *rounds {
		pyramid = b.copyOnce(master, times)
	}

	size := megabytes(master)
	pairs := []struct{ command, peer string }{{"upload", "dd"}, {"verify", "openssl"}, {"backup", "dd"}, {"restore", "dd"}}
	for _, pair := range pairs {
		ours := size / median(times[pair.command]).Seconds()
		theirs := size / median(times[pair.peer]).Seconds()
		row{
			work:  rowOf(pair.command),
			ours:  fmt.Sprintf("%.0f MB/s", ours),
			peer:  fmt.Sprintf("%s, %.0f MB/s", pair.peer, theirs),
			ratio: ours / theirs,
		}.print()
	}
	row{work: pyramidRow, ours: fmt.Sprintf("%.0f MB", pyramid), peer: "the master", ratio: pyramid / size}.print()
}

// copyOnce adds a round to the times of each command, and returns the megabytes of the pyramid.
func (b *bench) copyOnce(master string, times map[string][]time.Duration) float64 {
	t := b.startTapian()
	defer t.stop()
	measure := func(name string, args ...string) {
		b.settle()
		times[name] = append(times[name], timed(func() { b.run(args...) }))
	}
	inData := func(name string) string { return filepath.Join(t.data, name) }

	measure("upload", t.uploadCommand(master)...)
	t.await("I0001")
	measure("verify", *program, "verify", "--data", t.data)
	measure("backup", *program, "backup", inData("backup"), "--data", t.data)
	measure("restore", *program, "restore", inData("backup"), "--data", inData("restored"))
	measure("dd", "dd", "if="+master, "of="+inData("copy"), "bs=1M", "conv=fsync")
	measure("openssl", "openssl", "sha256", master)
	return megabytes(inData("objects/pyramids/*/*"))
}

func (b *bench) largeCatalogue() {
	const work = "A catalogue of 40,000 rubbings"
	if !b.wants(work) {
		return
	}
	var sheet strings.Builder
	sheet.WriteString("登錄號,題名,資料庫類別,使用限制,原拓尺寸,朝代,西曆,書體,釋文\n")
	characters := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.1, 3, 5000)
	for i := range 40_000 {
		fmt.Fprintf(&sheet, "%06d,石刻第%d號,han-stone,open,184 × 140,東漢,151AD,隸書,", i, i)
		for range 300 {
			sheet.WriteRune('一' + rune(characters.Uint64()))
		}
		sheet.WriteByte('\n')
	}

	t := b.startTapian()
	defer t.stop()
	t.call("POST", "/import", "text/csv", strings.NewReader(sheet.String()))
	took := timed(func() { b.run(*program, "backup", filepath.Join(t.data, "backup"), "--data", t.data) })
	size := megabytes(filepath.Join(t.data, "catalogue.db"))
	row{
		work: work,
		ours: fmt.Sprintf("%.0f MB, backed up in %.0f s; %.0f MB of memory to import", size, took.Seconds(), peakMegabytes(t.process)),
		peer: fmt.Sprintf("its CSV, %.0f MB", float64(sheet.Len())/1e6),
	}.print()
}
