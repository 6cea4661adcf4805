package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"
)

func median[T float64 | time.Duration](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// row is a line of the table. One without a target is neither met nor missed.
type row struct {
	work, ours, peer string
	ratio            float64
	target           string
	met              bool
}

func printHeading() {
	fmt.Println("| Work | Tapian | Peer | Ratio | Target | |")
	fmt.Println("| --- | --- | --- | --- | --- | --- |")
}

func (r row) print() {
	var ratio, verdict string
	if r.ratio > 0 {
		ratio = fmt.Sprintf("%.2f", r.ratio)
	}
	switch {
	case r.target == "":
	case r.met:
		verdict = "met"
	default:
		verdict = "**missed**"
	}
	fmt.Printf("| %s | %s | %s | %s | %s | %s |\n", r.work, r.ours, r.peer, ratio, r.target, verdict)
}

// race is the times of Tapian and of a peer over the same work, round by round.
type race struct {
	ours, theirs []time.Duration
	// peak is the most memory that Tapian had in any round, in megabytes.
	peak float64
}

// limit is a target for a race. What is zero is not limited.
type limit struct{ ratio, megabytes float64 }

func (r race) row(work, peer string, most limit) row {
	ours, theirs := median(r.ours).Seconds(), median(r.theirs).Seconds()
	result := row{
		work:  work,
		ours:  fmt.Sprintf("%.3f s, %.0f MB", ours, r.peak),
		peer:  fmt.Sprintf("%s, %.3f s", peer, theirs),
		ratio: ours / theirs,
	}
	if most.ratio > 0 {
		result.target = fmt.Sprint("≤ ", most.ratio)
		result.met = result.ratio <= most.ratio
	}
	if most.megabytes > 0 {
		result.target += fmt.Sprintf(", < %.0f MB", most.megabytes)
		result.met = result.met && r.peak < most.megabytes
	}
	return result
}

// noteVersion remembers a program for the lines under the table, and returns the same text.
func (b *bench) noteVersion(version string) string {
	if !slices.Contains(b.versions, version) {
		b.versions = append(b.versions, version)
	}
	return version
}

// askVersion notes the first line that a program prints, whatever its exit status: wrk fails when it is asked.
func (b *bench) askVersion(args ...string) string {
	output, _ := b.command(args...).CombinedOutput()
	line, _, _ := strings.Cut(string(output), "\n")
	line, _, _ = strings.Cut(line, " Copyright")
	return b.noteVersion(line)
}

func (b *bench) printVersions() {
	b.askVersion(*program, "--version")
	b.askVersion("dpkg-query", "--show", "--showformat", "${Package} ${Version}", "libturbojpeg0")
	_, model, _ := strings.Cut(string(must(os.ReadFile("/proc/cpuinfo"))), "model name\t: ")
	model, _, _ = strings.Cut(model, "\n")
	fmt.Printf("\n%s, %d cores, %s\n", model, runtime.NumCPU(), runtime.Version())
	fmt.Println(strings.Join(b.versions, "\n"))
}
