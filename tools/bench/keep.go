package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"
)

func timed(work func()) time.Duration {
	started := time.Now()
	work()
	return time.Since(started)
}

func megabytes(pattern string) (total float64) {
	for _, path := range must(filepath.Glob(pattern)) {
		total += float64(must(os.Stat(path)).Size()) / 1e6
	}
	return total
}

// keeping measures what an archive is sized by: taking a master in, checking it and copying it.
func (b *bench) keeping() {
	master, times := b.plainMaster(), map[string][]time.Duration{}
	var tiles float64
	for range *rounds {
		t := b.startTapian()
		measure := func(name string, args ...string) {
			b.run("sync")
			times[name] = append(times[name], timed(func() { b.run(args...) }))
		}
		folder := func(name string) string { return filepath.Join(t.data, name) }
		measure("tapian upload", "env", "TAPIAN_TOKEN="+t.token, *program, "upload", master, "--server", t.url)
		t.await("I0001")
		measure("tapian verify", *program, "verify", "--data", t.data)
		measure("tapian backup", *program, "backup", folder("backup"), "--data", t.data)
		measure("tapian restore", *program, "restore", folder("backup"), "--data", folder("restored"))
		measure("dd", "dd", "if="+master, "of="+folder("copy"), "bs=1M", "conv=fsync")
		measure("openssl", "openssl", "sha256", master)
		tiles = megabytes(folder("objects/pyramids/*/*"))
		t.stop()
	}
	size := megabytes(master)
	for _, pair := range [][2]string{{"tapian upload", "dd"}, {"tapian verify", "openssl"}, {"tapian backup", "dd"}, {"tapian restore", "dd"}} {
		ours, peers := size/median(times[pair[0]]).Seconds(), size/median(times[pair[1]]).Seconds()
		fmt.Printf("| `%s` of the 200 MP master | %.0f MB/s | %s %.0f MB/s | %.2f | | |\n", pair[0], ours, pair[1], peers, ours/peers)
	}
	fmt.Printf("| Its tiles and previews | %.0f MB | the master, %.0f MB | %.3f | | |\n", tiles, size, tiles/size)
	b.largeCatalogue()
}

func (b *bench) largeCatalogue() {
	t, random := b.startTapian(), rand.New(rand.NewPCG(1, 1))
	defer t.stop()
	var sheet strings.Builder
	sheet.WriteString("登錄號,題名,資料庫類別,使用限制,原拓尺寸,朝代,西曆,書體,釋文\n")
	characters := rand.NewZipf(random, 1.1, 3, 5000)
	for i := range 40_000 {
		fmt.Fprintf(&sheet, "%06d,石刻第%d號,han-stone,open,184 × 140,東漢,151AD,隸書,", i, i)
		for range 300 {
			sheet.WriteRune('一' + rune(characters.Uint64()))
		}
		sheet.WriteByte('\n')
	}
	t.call("POST", "/import", "text/csv", strings.NewReader(sheet.String()))
	took := timed(func() { b.run(*program, "backup", filepath.Join(t.data, "backup"), "--data", t.data) })
	fmt.Printf("| A catalogue of 40,000 rubbings | %.0f MB, backed up in %.0f s; %.0f MB of memory to import | its CSV, %.0f MB | | | |\n",
		megabytes(filepath.Join(t.data, "catalogue.db")), took.Seconds(), t.peakMegabytes(), float64(sheet.Len())/1e6)
}
