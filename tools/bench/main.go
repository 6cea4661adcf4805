// Command bench measures Tapian beside its peers, on the same files in the same
// run, and prints the ratios. It runs on Linux; docs/performance.md has the method.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

var (
	program    = flag.String("tapian", "bin/tapian", "the program to measure")
	makeMaster = flag.String("make-master", "", "a `program` that takes OUTPUT WIDTH HEIGHT and writes a master (default: repeat a demo sheet)")
	keep       = flag.String("work", "", "a `folder` in which masters are kept between runs (default: a temporary one); it needs 20 GB")
	only       = flag.String("only", "", "the `parts` to run, between commas: build, huge, serve, busy, keep (default: all)")
	rounds     = flag.Int("rounds", 5, "runs of each measurement, of which the median counts")
	seconds    = flag.Int("seconds", 4, "the length of each load")
)

// bench is one run. A failure panics, so that deferred calls end the servers.
type bench struct {
	ctx    context.Context
	folder string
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
	b := &bench{ctx: ctx, folder: *keep}
	if b.folder == "" {
		b.folder = must(os.MkdirTemp("", "tapian-bench-"))
		defer os.RemoveAll(b.folder)
	}
	b.folder, *program = must(filepath.Abs(b.folder)), must(filepath.Abs(*program))
	check(os.MkdirAll(b.folder, 0o755))
	check(os.Chmod(b.folder, 0o755)) // nginx reads as another user

	b.describeMachine()
	fmt.Println("\n| Work | Tapian | Peer | Ratio | Target | |\n| --- | --- | --- | --- | --- | --- |")
	for _, part := range []struct {
		name string
		run  func()
	}{{"build", b.build}, {"huge", b.huge}, {"serve", b.serve}, {"busy", b.busy}, {"keep", b.keeping}} {
		if *only == "" || slices.Contains(strings.Split(*only, ","), part.name) {
			part.run()
		}
	}
}

func (b *bench) describeMachine() {
	_, model, _ := strings.Cut(string(must(os.ReadFile("/proc/cpuinfo"))), "model name\t: ")
	model, _, _ = strings.Cut(model, "\n")
	fmt.Printf("%s, %d cores, %s\n", model, runtime.NumCPU(), runtime.Version())
	fmt.Print(b.run("dpkg-query", "-W", "libvips-tools", "libturbojpeg0", "iipimage-server", "nginx-light", "wrk"))
}

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

func (b *bench) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.ctx, args[0], args[1:]...)
	cmd.Dir = b.folder
	return cmd
}

func (b *bench) run(args ...string) string {
	output, err := b.command(args...).CombinedOutput()
	if err != nil {
		panic(fmt.Sprintf("%v: %v\n%s\nThe peers are Debian's libvips-tools, iipimage-server, nginx-light and wrk.", args, err, output))
	}
	return string(output)
}

func median[T float64 | time.Duration](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func row(work, ours, peer, ratio, target string, met bool) {
	fmt.Printf("| %s | %s | %s | %s | %s | %s |\n", work, ours, peer, ratio, target, map[bool]string{true: "met", false: "**missed**"}[met])
}
