package align_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"image"
	"image/png"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/disintegration/imaging"

	"tapian/internal/align"
	"tapian/internal/align/simulate"
)

var (
	leafFiles   = flag.String("align.leaves", "", "a pattern for the files of different leaves, in place of the corpus")
	impressions = flag.Int("align.impressions", 10, "the number of second impressions of each leaf")
	python      = flag.String("align.python", "python3", "a Python that has OpenCV, for the peer")
)

// trial is a pair of pictures. The second has no truth if it shows another leaf.
type trial struct {
	first  image.Image
	second simulate.Impression
}

// outcome is what one aligner made of a trial.
type outcome struct {
	Matrix  *align.Matrix
	Seconds float64
}

// BenchmarkLeaves aligns simulated second impressions of real leaves, and different leaves, beside OpenCV if that is there.
func BenchmarkLeaves(b *testing.B) {
	trials := makeTrials(realLeaves(b, *leafFiles))
	own := make([]outcome, len(trials))
	for b.Loop() {
		for i, t := range trials {
			began := time.Now()
			result, ok := align.Find(b.Context(), t.first, t.second.Image)
			own[i] = outcome{Seconds: time.Since(began).Seconds()}
			if ok {
				own[i].Matrix = &result.Matrix
			}
		}
	}
	ownSeconds := summarise(b, "Tapian", trials, own)

	if exec.CommandContext(b.Context(), *python, "-c", "import cv2").Run() != nil {
		b.Logf("%s has no OpenCV, so the peer is left out", *python)
		return
	}
	b.ReportMetric(ownSeconds/summarise(b, "SIFT", trials, runPeer(b, trials)), "time/SIFT")
}

// makeTrials pairs each leaf with its own impressions, and with up to seven other leaves: plain, as impressions and on one mount.
func makeTrials(leaves []image.Image) []trial {
	var trials []trial
	var worn []*image.NRGBA
	for i, leaf := range leaves {
		for k := range *impressions {
			conditions := simulate.Random(uint64(500_000+1000*i+k), 1)
			trials = append(trials, trial{leaf, simulate.Impress(leaf, conditions)})
		}
		worn = append(worn, trials[len(trials)-1].second.Image)
		for j := max(i-7, 0); j < i; j++ {
			trials = append(trials,
				trial{leaf, simulate.Impression{Image: imaging.Clone(leaves[j])}},
				trial{leaf, simulate.Impression{Image: worn[j]}},
				trial{simulate.Mount(leaf, 80), simulate.Impression{Image: simulate.Mount(leaves[j], 80)}})
		}
	}
	return trials
}

// summarise logs an aligner's figures, and returns its median time on the pairs that should align.
func summarise(b *testing.B, name string, trials []trial, outcomes []outcome) float64 {
	var seconds, misses []float64
	var slowest float64
	var within, allWithin, falselyAligned int
	for i, t := range trials {
		o := outcomes[i]
		slowest = max(slowest, o.Seconds)
		if t.second.Truth == nil {
			if o.Matrix != nil {
				falselyAligned++
			}
			continue
		}
		seconds = append(seconds, o.Seconds)
		if o.Matrix == nil {
			continue
		}

		mean, worst := t.second.Miss(o.Matrix.Inverse().Apply)
		misses = append(misses, mean/diagonal(t.first))
		if mean < tolerance*diagonal(t.first) {
			within++
		}
		if worst < tolerance*diagonal(t.first) {
			allWithin++
		}
	}
	b.Logf("%s: of %d impressions, %d are within 0.4%% (%d at every point), %d are further off and %d are refused; median error %.3f%%",
		name, len(seconds), within, allWithin, len(misses)-within, len(seconds)-len(misses), 100*median(misses))
	b.Logf("%s: %d of %d different leaves align; median %.2f s, slowest %.2f s",
		name, falselyAligned, len(trials)-len(seconds), median(seconds), slowest)
	return median(seconds)
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func runPeer(b *testing.B, trials []trial) []outcome {
	folder := b.TempDir()
	paths := map[image.Image]string{}
	save := func(picture image.Image) string {
		if paths[picture] == "" {
			paths[picture] = filepath.Join(folder, fmt.Sprint(len(paths), ".png"))
			must(b, imaging.Save(picture, paths[picture], imaging.PNGCompressionLevel(png.NoCompression)))
		}
		return paths[picture]
	}
	var input strings.Builder
	for _, t := range trials {
		fmt.Fprintf(&input, "%s\t%s\n", save(t.first), save(t.second.Image))
	}

	peer := exec.CommandContext(b.Context(), *python, "testdata/sift.py")
	peer.Stdin = strings.NewReader(input.String())
	output, err := peer.Output()
	must(b, err)
	outcomes := make([]outcome, len(trials))
	decoder := json.NewDecoder(strings.NewReader(string(output)))
	for i := range outcomes {
		must(b, decoder.Decode(&outcomes[i]))
	}
	return outcomes
}

// BenchmarkSheet takes a sheet of 1,000 characters, at the size to which a 200 MP one is reduced.
func BenchmarkSheet(b *testing.B) {
	sheet := simulate.Stone(1, simulate.Text(1, 1000), 25, 50)
	conditions := simulate.Random(1, 0.7)
	conditions.Scale, conditions.Fatten, conditions.Turn, conditions.CutX, conditions.CutY = 0.9, 0.0002, 0.05, 0, 0.1
	second := simulate.Impress(sheet, conditions)
	other := simulate.Stone(2, simulate.Text(2, 1000), 25, 50)

	b.Run("same", func(b *testing.B) {
		for b.Loop() {
			b.ReportMetric(100*wantAligned(b, "the sheet", sheet, second), "%-of-diagonal")
		}
	})
	b.Run("other", func(b *testing.B) {
		for b.Loop() {
			wantRefused(b, "another sheet", sheet, other)
		}
	})
}
