// Command bench measures Tapian beside its peers, on the same files in the same
// run, and prints the ratios. It runs on Linux; docs/performance.md has the method.
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	program    = flag.String("tapian", "bin/tapian", "the `program` to measure")
	peerVips   = flag.String("vips", systemVips, "the vips `program` to measure beside; JPEG 2000 is always measured beside the one on PATH")
	peerIIP    = flag.String("iipsrv", "/usr/lib/iipimage-server/iipsrv.fcgi", "the IIPImage `program` to measure beside")
	postgres   = flag.String("postgres", os.Getenv("TAPIAN_TEST_POSTGRES"), "the `URL` of a PostgreSQL server on which a database may be made")
	s3Endpoint = flag.String("s3", os.Getenv("TAPIAN_TEST_S3"), "the `URL` of an S3 server on which a bucket may be made, with the AWS_* keys")
	makeMaster = flag.String("make-master", "", "a `program` that takes OUTPUT WIDTH HEIGHT and writes a master (default: repeat a demo sheet)")
	workFolder = flag.String("work", "", "a `folder` in which masters are kept between runs (default: a temporary one); it needs 20 GB")
	onlyParts  = flag.String("only", "", "the `parts` to run, between commas: build, album, services, huge, serve, busy, keep (default: all)")
	onlyRows   = flag.String("rows", "", "run only the rows whose name matches this regular `expression`, in any case")
	rounds     = flag.Int("rounds", 5, "runs of each measurement, of which the median counts")
	seconds    = flag.Int("seconds", 3, "the length of each load")
)

// systemVips makes the masters. It is also the program that Tapian calls for JPEG 2000.
const systemVips = "vips"

// bench is one run. A failure panics, so that deferred calls end the servers.
type bench struct {
	ctx    context.Context
	folder string
	rows   *regexp.Regexp
	// versions has a line for each program that was measured.
	versions []string
	// loads counts the runs of wrk, so that each has a seed of its own.
	loads int
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	// The programs are run in the work folder.
	for _, name := range []*string{program, peerVips, peerIIP, makeMaster} {
		if strings.Contains(*name, "/") {
			*name = must(filepath.Abs(*name))
		}
	}
	if *workFolder == "" {
		*workFolder = must(os.MkdirTemp("", "tapian-bench-"))
		defer os.RemoveAll(*workFolder)
	}
	b := &bench{ctx: ctx, folder: must(filepath.Abs(*workFolder)), rows: must(regexp.Compile("(?i)" + *onlyRows))}
	check(os.MkdirAll(b.folder, 0o755))
	check(os.Chmod(b.folder, 0o755)) // nginx reads as another user

	parts := []struct {
		name string
		run  func()
	}{
		{"build", b.build},
		{"album", b.album},
		{"services", b.services},
		{"huge", b.huge},
		{"serve", b.serve},
		{"busy", b.busy},
		{"keep", b.keeping},
	}
	printHeading()
	for _, part := range parts {
		if *onlyParts == "" || slices.Contains(strings.Split(*onlyParts, ","), part.name) {
			part.run()
		}
	}
	b.printVersions()
}

// wants reports whether any of these rows is to be measured.
func (b *bench) wants(rows ...string) bool { return slices.ContainsFunc(rows, b.rows.MatchString) }
