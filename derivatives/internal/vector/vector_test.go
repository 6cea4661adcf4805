package vector

import (
	"bytes"
	"encoding/binary"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(random *rand.Rand, length int) []byte {
	data := make([]byte, length)
	for i := range data {
		data[i] = byte(random.Uint32())
		if random.IntN(4) == 0 {
			data[i] = byte(-random.IntN(2))
		}
	}
	return data
}

// twins runs fill with and without vector instructions. Both must write the same, and nothing around dst.
func twins(t *testing.T, name string, length int, fill func(dst []byte)) []byte {
	t.Helper()
	const margin = 64
	run := func() []byte {
		whole := bytes.Repeat([]byte{0xa5}, length+2*margin)
		fill(whole[margin : margin+length : margin+length])
		return whole
	}
	vector := run()
	defer func(was bool) { available = was }(available)
	available = false
	if plain := run(); !bytes.Equal(vector, plain) {
		t.Fatalf("%s of %d bytes:\nvector %v\nplain  %v", name, length, vector, plain)
	}
	return vector[margin : margin+length]
}

// sharpWeights add up to one, and some of them are negative.
func sharpWeights(random *rand.Rand, taps int) []int16 {
	weights := make([]int16, taps)
	weights[0] = 1 << WeightBits
	for t := 1; t < taps; t++ {
		weights[t] = int16(random.IntN(4000) - 1000)
		weights[0] -= weights[t]
	}
	return weights
}

func TestVectorInstructionsGiveWhatPlainGoGives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for width := 1; width < 150; width++ {
		taps := 2 + 2*(width%4)
		for _, channels := range []int{1, 3} {
			top, bottom := noise(random, 2*width*channels), noise(random, 2*width*channels)
			halved := twins(t, "Halve", width*channels, func(dst []byte) { Halve(dst, top, bottom, channels) })
			for i, got := range halved {
				at := 2*i - i%channels
				if want := mean(top[at], top[at+channels], bottom[at], bottom[at+channels]); got != want {
					t.Fatalf("Halve gives %d for sample %d of %d, want %d", got, i, len(halved), want)
				}
			}

			filter := Filter{Taps: taps}
			for x := range width {
				filter.First = append(filter.First, 3*x/2)
				filter.Weights = append(filter.Weights, sharpWeights(random, taps)...)
			}
			row := noise(random, (filter.First[width-1]+taps)*channels+Padding)
			twins(t, "BlendPixels", width*channels, func(dst []byte) { BlendPixels(dst, row, filter, channels) })
		}

		rows, offsets, weights := noise(random, taps*width), []int{}, sharpWeights(random, taps)
		for y := range taps {
			offsets = append(offsets, y*width)
		}
		twins(t, "BlendRows", width, func(dst []byte) { BlendRows(dst, rows, offsets, weights) })

		near, far, luma := noise(random, width), noise(random, width), noise(random, width)
		twins(t, "DoubleChroma", 2*width, func(dst []byte) { DoubleChroma(dst, near, far) })
		for i, got := range twins(t, "YCbCrToRGB", 3*width, func(dst []byte) { YCbCrToRGB(dst, luma, near, far) }) {
			r, g, b := color.YCbCrToRGB(luma[i/3], near[i/3], far[i/3])
			if want := []byte{r, g, b}[i%3]; max(got, want)-min(got, want) > 1 {
				t.Fatalf("YCbCrToRGB gives %d, and image/color %d", got, want)
			}
		}
	}
}

func TestNarrowRoundsEveryValue(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		var all []byte
		for value := range 1<<16 + 5 {
			all = order.AppendUint16(all, uint16(value))
		}
		for i, got := range twins(t, "Narrow", len(all)/2, func(dst []byte) { Narrow(dst, all, order == binary.LittleEndian) }) {
			if want := math.Round(float64(uint16(i)) / 257); float64(got) != want {
				t.Fatalf("%v: %d becomes %d, want %v", order, uint16(i), got, want)
			}
		}
	}
}

func TestBlocksAreLoadedAlike(t *testing.T) {
	pixels := noise(rand.New(rand.NewPCG(3, 4)), 15*50+48)
	var got, want [6]Block
	LoadRGB(&got, pixels, 50)
	loadRGB(&want, pixels, 50)
	if got != want {
		t.Errorf("LoadRGB gives\n%v, want\n%v", got, want)
	}
	LoadGrey(&got[0], pixels, 50)
	loadGrey(&want[0], pixels, 50)
	if got != want {
		t.Errorf("LoadGrey gives\n%v, want\n%v", got[0], want[0])
	}
}

// cosine is the weight of a sample in a frequency, by the JPEG standard's definition.
func cosine(sample, frequency int) float64 {
	if frequency == 0 {
		return 1 / math.Sqrt(8)
	}
	return math.Cos(float64((2*sample+1)*frequency)*math.Pi/16) / 2
}

func TestTransformsFollowTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		var steps [64]uint16
		for k := range steps {
			steps[k] = uint16(1 + random.IntN(150))
		}
		forwardScales, inverseScales := ForwardScales(&steps), InverseScales(&steps)
		var block Block
		loadGrey(&block, noise(random, 64), 8)

		var coefficients Coefficients
		for _, forward := range []func(*Coefficients, *Block, *Scales) uint64{forwardDCT, ForwardDCT} {
			present := forward(&coefficients, &block, &forwardScales)
			for k, place := range Zigzag {
				want := 0.0
				for i, sample := range block {
					want += float64(sample) * cosine(i%8, int(place/8)) * cosine(i/8, int(place%8)) / float64(steps[k])
				}
				if got := coefficients[place]; math.Abs(float64(got)-want) > 0.51 || (got != 0) != (present>>k&1 == 1) {
					t.Fatalf("coefficient %d is %d, want %.2f; present is %064b", k, got, want, present)
				}
			}
		}

		for _, inverse := range []func([]byte, int, *Coefficients, *Scales){inverseDCT, InverseDCT} {
			samples := make([]byte, 64)
			inverse(samples, 8, &coefficients, &inverseScales)
			for i, got := range samples {
				want := 128.0
				for k, place := range Zigzag {
					want += float64(coefficients[place]) * float64(steps[k]) * cosine(i%8, int(place/8)) * cosine(i/8, int(place%8))
				}
				if math.Abs(float64(got)-min(max(want, 0), 255)) > 0.51 {
					t.Fatalf("sample %d is %d, want %.2f", i, got, want)
				}
			}
		}
	}
	if want := []uint8{0, 8, 1, 2, 9, 16}; !slices.Equal(Zigzag[:6], want) {
		t.Errorf("the zigzag begins %v, want %v", Zigzag[:6], want)
	}
}
