package master

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"tapian/derivatives/internal/raster"
	"tapian/internal/testenv"
)

// These tests make each file from a known picture by the format's own formulas, and compare the result with that picture.

const chartWidth, chartHeight = 96, 64

func chart() *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, chartWidth, chartHeight))
	for y := range chartHeight {
		for x := range chartWidth {
			m.SetRGBA(x, y, color.RGBA{uint8(30 + 2*x), uint8(40 + 3*y), uint8(50 + (x/16+y/16)%3*70), 255})
		}
	}
	return m
}

// chartSamples gives what encode makes of each pixel's sRGB values, from 0 to 1.
func chartSamples(encode func(r, g, b float64) []float64) (all []float64) {
	for pixel := range slices.Chunk(chart().Pix, 4) {
		all = append(all, encode(float64(pixel[0])/255, float64(pixel[1])/255, float64(pixel[2])/255)...)
	}
	return all
}

func linear(v float64) float64 { return math.Pow((v+0.055)/1.055, 2.4) }

func asLinear(r, g, b float64) []float64 { return []float64{linear(r), linear(g), linear(b)} }

func asLinearProPhoto(r, g, b float64) []float64 {
	r, g, b = linear(r), linear(g), linear(b)
	return []float64{0.5293*r + 0.3301*g + 0.1406*b, 0.0984*r + 0.8735*g + 0.0281*b, 0.0169*r + 0.1177*g + 0.8654*b}
}

func asAdobeRGB(r, g, b float64) []float64 {
	r, g, b = linear(r), linear(g), linear(b)
	return []float64{math.Pow(0.7152*r+0.2848*g, 1/2.2), math.Pow(g, 1/2.2), math.Pow(0.0412*g+0.9588*b, 1/2.2)}
}

func labOf(r, g, b float64) (lightness, redness, yellowness float64) {
	r, g, b = linear(r), linear(g), linear(b)
	x := math.Cbrt((0.4360747*r + 0.3850649*g + 0.1430804*b) / 0.96422)
	y := math.Cbrt(0.2225045*r + 0.7168786*g + 0.0606169*b)
	z := math.Cbrt((0.0139322*r + 0.0971045*g + 0.7141733*b) / 0.82521)
	return 116*y - 16, 500 * (x - y), 200 * (y - z)
}

// storeSamples writes little-endian samples. The floating-point ones must be normal, and positive if they are short.
func storeSamples(values []float64, bits int, isFloat bool) (data []byte) {
	for _, value := range values {
		word := uint64(int64(math.Round(value)))
		exact := math.Float64bits(value)
		switch {
		case isFloat && bits == 64:
			word = exact
		case isFloat && bits == 32:
			word = uint64(math.Float32bits(float32(value)))
		case isFloat && bits == 24:
			word = (exact - (1023-63)<<52) >> (52 - 16)
		case isFloat:
			word = (exact - (1023-15)<<52) >> (52 - 10)
		case bits == 64:
			word = uint64(value)
		}
		data = append(data, binary.LittleEndian.AppendUint64(nil, word)[:bits/8]...)
	}
	return data
}

func chartImage(encode func(r, g, b float64) []float64) *image.RGBA64 {
	m := image.NewRGBA64(chart().Rect)
	values := chartSamples(func(r, g, b float64) []float64 { return append(encode(r, g, b), 1) })
	for i, value := range values {
		binary.BigEndian.PutUint16(m.Pix[2*i:], uint16(value*0xffff+0.5))
	}
	return m
}

func (w workshop) write(name string, data []byte) { must(w.t, os.WriteFile(w.path(name), data, 0o600)) }

func numbers(values ...uint32) []uint32 { return values }

func TestSamplesOfEveryKindInEveryCompression(t *testing.T) {
	type kind struct {
		bits, photometric, format uint32
		encode                    func(r, g, b float64) []float64
	}
	lab := func(white, step, neutral float64) func(r, g, b float64) []float64 {
		return func(r, g, b float64) []float64 {
			lightness, redness, yellowness := labOf(r, g, b)
			return []float64{lightness / 100 * white, redness*step + neutral, yellowness*step + neutral}
		}
	}
	whole := func(top float64) func(r, g, b float64) []float64 {
		return func(r, g, b float64) []float64 { return []float64{r * top, g * top, b * top} }
	}
	for name, k := range map[string]kind{
		"Lab 8": {8, 8, 1, lab(255, 1, 0)}, "Lab 16": {16, 8, 1, lab(0xffff, 256, 0)}, "Lab float": {32, 8, 3, lab(100, 1, 0)},
		"ICC Lab 8": {8, 9, 1, lab(255, 1, 128)}, "ICC Lab 16": {16, 9, 1, lab(0xff00, 256, 0x8000)},
		"float 16": {16, 2, 3, asLinear}, "float 24": {24, 2, 3, asLinear}, "float 32": {32, 2, 3, asLinear}, "float 64": {64, 2, 3, asLinear},
		"whole 8": {8, 2, 1, whole(255)}, "whole 16": {16, 2, 1, whole(0xffff)},
		"whole 32": {32, 2, 1, whole(1<<32 - 1)}, "whole 64": {64, 2, 1, whole(1<<64 - 1)},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorkshop(t)
			// The fourth sample is a spare channel, which would make the picture white if it were alpha.
			values := chartSamples(func(r, g, b float64) []float64 { return append(k.encode(r, g, b), 0.001) })
			data := storeSamples(values, int(k.bits), k.format == 3)
			w.write("plain.tif", testenv.TIFF(data, testenv.PlainTags(chartWidth, chartHeight, 4).With(testenv.Tags{
				258: numbers(k.bits), 262: numbers(k.photometric), 279: numbers(uint32(len(data))), 338: numbers(0), 339: numbers(k.format),
			})))
			w.check("plain.tif", chart(), 0.8)

			w.need("vips")
			ways := []string{"none -B", "zstd -B -t -w 32 -l 32", "lzma -r 7"}
			if k.format == 3 {
				ways = append(ways, "zip:3 -L", "lzw:3 -L -t -w 32 -l 32")
			} else {
				ways = append(ways, "lzw:2 -B", "zstd:2 -L")
			}
			for _, way := range ways {
				t.Run(way, func(t *testing.T) {
					w := workshop{t, w.folder}
					w.run("tiffcp -c " + way + " plain.tif case.tif")
					w.check("case.tif", chart(), 0.8)
				})
			}
		})
	}
}

func wideTIFF(values []float64, isFloat bool, more testenv.Tags) []byte {
	tags := testenv.PlainTags(chartWidth, chartHeight, 3).With(testenv.Tags{258: numbers(32)}).With(more)
	if isFloat {
		tags[339] = numbers(3)
	}
	return testenv.TIFF(storeSamples(values, 32, isFloat), tags)
}

func TestWideSamplesOfAnotherRangeAreRefused(t *testing.T) {
	w := newWorkshop(t)
	bytesAsTheyAre := chartSamples(func(r, g, b float64) []float64 { return []float64{255 * r, 255 * g, 255 * b} })
	for _, isFloat := range []bool{false, true} {
		w.write("case.tif", wideTIFF(bytesAsTheyAre, isFloat, nil))
		w.refused("case.tif", "save it with 16 bits")
	}
}

// linearProPhoto is a profile as Photoshop embeds in a 32-bit file. Its copyright notice speaks of curves.
func linearProPhoto() []byte {
	xyz := func(values ...float64) []byte {
		tag := []byte("XYZ \x00\x00\x00\x00")
		for _, value := range values {
			tag = binary.BigEndian.AppendUint32(tag, uint32(value*65536+0.5))
		}
		return tag
	}
	straight := []byte("curv\x00\x00\x00\x00\x00\x00\x00\x01\x01\x00\x00\x00")
	names := []string{"cprt", "wtpt", "rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC", "bTRC"}
	tags := [][]byte{
		[]byte("text\x00\x00\x00\x00The curves are straight\x00"), xyz(0.9642, 1, 0.8249),
		xyz(0.7977, 0.288, 0), xyz(0.1352, 0.7119, 0), xyz(0.0313, 0.0001, 0.8249), straight, straight, straight,
	}
	profile := make([]byte, 128)
	copy(profile[8:], "\x02\x10\x00\x00mntrRGB XYZ ")
	copy(profile[36:], "acsp")
	copy(profile[68:], tags[1][8:])
	profile = binary.BigEndian.AppendUint32(profile, uint32(len(tags)))
	at := 132 + 12*len(tags)
	for i, tag := range tags {
		profile, _ = binary.Append(append(profile, names[i]...), binary.BigEndian, numbers(uint32(at), uint32(len(tag))))
		at += len(tag)
	}
	binary.BigEndian.PutUint32(profile, uint32(at))
	return append(profile, slices.Concat(tags...)...)
}

func TestALinearProfileIsAppliedToFloats(t *testing.T) {
	w := newWorkshop(t)
	w.write("case.tif", wideTIFF(chartSamples(asLinearProPhoto), true, testenv.Tags{34675: linearProPhoto()}))
	testenv.Equal(t, "warnings", len(w.check("case.tif", chart(), 0.5).Warnings), 0)
}

// pngWith encodes a picture, and puts chunks after its header. Each is a name and its data.
func TestAProfileThatMakesWhiteAColourIsPassedOver(t *testing.T) {
	profile := linearProPhoto()
	for _, name := range []string{"rXYZ", "bXYZ"} {
		at := binary.BigEndian.Uint32(profile[bytes.Index(profile, []byte(name))+4:])
		clear(profile[at+8:][:12])
	}
	w := newWorkshop(t)
	w.write("case.tif", wideTIFF(chartSamples(asLinear), true, testenv.Tags{34675: profile}))
	testenv.Equal(t, "warnings", len(w.check("case.tif", chart(), 0.5).Warnings), 1)
}

func TestFloatsWithSwappedBytesAreRefused(t *testing.T) {
	values := chartSamples(asLinear)
	for i := range values {
		values[i] *= 1e-30
	}
	wantUnsupported(t, wideTIFF(values, true, nil), "do not run from 0 to 1")
}

func pngWith(t *testing.T, m image.Image, chunks ...[]byte) []byte {
	var file bytes.Buffer
	must(t, png.Encode(&file, m))
	const afterHeader = 33
	out := slices.Clone(file.Bytes()[:afterHeader])
	for _, chunk := range chunks {
		out = binary.BigEndian.AppendUint32(out, uint32(len(chunk)-4))
		out = binary.BigEndian.AppendUint32(append(out, chunk...), crc32.ChecksumIEEE(chunk))
	}
	return append(out, file.Bytes()[afterHeader:]...)
}

func chunkOf(name string, values ...uint32) []byte {
	chunk, _ := binary.Append([]byte(name), binary.BigEndian, values)
	return chunk
}

func TestPNGStatesItsColourSpace(t *testing.T) {
	w := newWorkshop(t)
	adobe := chunkOf("cHRM", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)
	for name, c := range map[string]struct {
		file       []byte
		wasMisread bool
	}{
		"linear":         {pngWith(t, chartImage(asLinear), chunkOf("gAMA", 100_000)), true},
		"Adobe RGB":      {pngWith(t, chartImage(asAdobeRGB), chunkOf("gAMA", 45455), adobe), true},
		"2.2 means sRGB": {pngWith(t, chart(), chunkOf("gAMA", 45455)), false},
		"sRGB overrules": {pngWith(t, chart(), []byte("sRGB\x00"), chunkOf("gAMA", 100_000), adobe), false},
	} {
		t.Run(name, func(t *testing.T) {
			w := workshop{t, w.folder}
			w.write("case.png", c.file)
			w.check("case.png", chart(), 0.3)
			testenv.Equal(t, "found after an upgrade", w.isSuspect("case.png"), c.wasMisread)
		})
	}

	w.write("grey.png", pngWith(t, &image.Gray{Pix: []byte{55}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}, chunkOf("gAMA", 100_000)))
	w.check("grey.png", &image.Gray{Pix: []byte{128}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}, 0)
}

// nested writes a TIFF whose first directory points to the second by a tag, and is alone in the chain.
func nested(data []byte, first testenv.Tags, tag uint16, second testenv.Tags) []byte {
	at := binary.LittleEndian.Uint32(testenv.TIFF(data, second)[4:])
	return testenv.TIFF(testenv.TIFF(data, second)[8:], first.With(testenv.Tags{tag: numbers(at)}))
}

func TestExifStatesAdobeRGB(t *testing.T) {
	w := newWorkshop(t)
	for space, stored := range map[uint32]image.Image{0xffff: chartImage(asAdobeRGB), 1: chart()} {
		own := nested(nil, testenv.Tags{40961: numbers(space)}, 40965, testenv.Tags{1: "R03"})
		exif := testenv.TIFF(own[8:], testenv.Tags{34665: numbers(binary.LittleEndian.Uint32(own[4:]))})
		var file bytes.Buffer
		must(t, jpeg.Encode(&file, stored, &jpeg.Options{Quality: 100}))
		segment := binary.BigEndian.AppendUint16([]byte("\xff\xd8\xff\xe1"), uint16(len(exif)+8))
		w.write("case.jpg", slices.Concat(segment, []byte("Exif\x00\x00"), exif, file.Bytes()[2:]))
		w.check("case.jpg", chart(), 2.5)
	}
}

func TestRawFilesAreNotShownAsTheirPreviews(t *testing.T) {
	w := newWorkshop(t)
	preview := testenv.PlainTags(16, 12, 3)
	reduced := preview.With(testenv.Tags{254: numbers(1)})
	sensor := testenv.PlainTags(64, 48, 1).With(testenv.Tags{262: numbers(32803)})
	data := make([]byte, 64*48)
	for name, file := range map[string][]byte{
		"Phase One":               testenv.TIFF(append([]byte("IIIICwaR"), data...), preview),
		"Phase One, big-endian":   testenv.TIFF(append([]byte("MMMMRawC"), data...), preview),
		"sensor below a preview":  nested(data, preview, 330, sensor),
		"sensor marked reduced":   testenv.TIFF(data, preview, sensor.With(testenv.Tags{254: numbers(1)})),
		"nothing but the preview": testenv.TIFF(data, reduced),
	} {
		w.write(name, file)
		w.refused(name, "camera raw")
	}

	blank := image.NewGray(image.Rect(0, 0, 64, 48))
	w.write("below.tif", nested(data, preview, 330, testenv.PlainTags(64, 48, 1)))
	w.check("below.tif", blank, 0)
	w.write("level.tif", testenv.TIFF(make([]byte, 4000), testenv.PlainTags(2000, 2, 1).With(testenv.Tags{254: numbers(1)})))
	testenv.Equal(t, "warnings of a lone level", len(w.check("level.tif", image.NewGray(image.Rect(0, 0, 2000, 2)), 0).Warnings), 1)
}

func TestPixelsAreMadeSquare(t *testing.T) {
	w := newWorkshop(t)
	// A ramp is the same picture at any resolution.
	ramp := func(width, height int) *image.Gray {
		m := image.NewGray(image.Rect(0, 0, width, height))
		for i := range m.Pix {
			m.Pix[i] = uint8(100*(float64(i%width)+0.5)/float64(width) + 150*(float64(i/width)+0.5)/float64(height) + 0.5)
		}
		return m
	}
	for _, c := range []struct{ across, down, width, height int }{
		{600, 300, 120, 180}, {300, 600, 240, 90}, {204, 98, 120, 187}, {300, 301, 120, 90}, {300, 1, 120, 90},
	} {
		resolutions := testenv.Tags{282: numbers(uint32(c.across)), 283: numbers(uint32(c.down))}
		w.write("case.tif", testenv.TIFF(ramp(120, 90).Pix, testenv.PlainTags(120, 90, 1).With(resolutions)))
		got := w.check("case.tif", ramp(c.width, c.height), 0.5)
		testenv.Equal(t, "has a warning", len(got.Warnings) > 0, c.down != 301)

		w.write("case.png", pngWith(t, ramp(120, 90), append(chunkOf("pHYs", uint32(c.across), uint32(c.down)), 0)))
		w.check("case.png", ramp(c.width, c.height), 0.5)
	}
}

// leaf is like a page of an album: a white margin around a black ground with rows of small white strokes.
func leaf(seed uint64) *image.Gray {
	m := image.NewGray(image.Rect(0, 0, 901, 1203))
	random := rand.New(rand.NewPCG(seed, 0))
	strokes := make([]bool, 200*200)
	for i := range strokes {
		strokes[i] = random.IntN(4) == 0
	}
	for i := range m.Pix {
		x, y := i%901, i/901
		isMargin := x < 150 || x > 750 || y < 200 || y > 1000
		if isMargin || x%60 < 45 && y%60 < 45 && strokes[y/8*200+x/8] {
			m.Pix[i] = 235
		}
	}
	return m
}

func TestOnlySmallerCopiesAreLeftOut(t *testing.T) {
	w := newWorkshop(t)
	for seed, name := range []string{"a", "b"} {
		w.write(name+".png", pngWith(t, leaf(uint64(seed))))
		w.run(fmt.Sprintf("vips copy %[1]s.png %[1]s.tif && vips resize %[1]s.png %[1]s2.tif 0.5 && vips shrink %[1]s.png %[1]s4.tif 4 4 && "+
			"vips thumbnail %[1]s.png %[1]s-thumb.tif[compression=jpeg] 160 && vips resize %[1]s.png %[1]s32.tif 0.03125", name))
	}
	for pages, want := range map[string][]int{
		"a.tif a2.tif a4.tif a32.tif":         {901},
		"a-thumb.tif a.tif":                   {901},
		"a.tif a-thumb.tif b.tif b-thumb.tif": {901, 901},
		"a.tif a.tif":                         {901, 901},
		"a.tif b2.tif":                        {901, 451},
		"b-thumb.tif a.tif":                   {120, 901},
	} {
		w.run("tiffcp -c none " + pages + " case.tif")
		all, err := show(t, w.path("case.tif"))
		must(t, err)
		var widths []int
		for _, page := range all {
			widths = append(widths, page.Size().X)
		}
		testenv.Equal(t, pages, widths, want)
	}
}

func TestASpareChannelDoesNotWhitenInks(t *testing.T) {
	w := newWorkshop(t)
	w.need("vips")
	for _, bits := range []uint32{8, 16} {
		inks := func(spares int) ([]byte, testenv.Tags) {
			top := float64(int(1)<<bits - 1)
			data := storeSamples(chartSamples(func(r, g, b float64) []float64 {
				return append([]float64{top * (1 - r), top * (1 - g), top * (1 - b), 0}, make([]float64, spares)...)
			}), int(bits), false)
			tags := testenv.PlainTags(chartWidth, chartHeight, uint32(4+spares))
			if spares > 0 {
				tags[338] = make([]uint32, spares)
			}
			return data, tags.With(testenv.Tags{258: numbers(bits), 262: numbers(5), 279: numbers(uint32(len(data)))})
		}
		data, tags := inks(0)
		w.write("plain.tif", testenv.TIFF(data, tags))
		w.run("vips icc_transform plain.tif want.png srgb --input-profile cmyk")
		want := w.load("want.png")
		for spares := range 3 {
			data, tags := inks(spares)
			w.write("case.tif", testenv.TIFF(data, tags))
			w.check("case.tif", want, 0.5)
			w.write("case.tif", nested(data, testenv.PlainTags(4, 4, 3).With(testenv.Tags{254: numbers(1)}), 330, tags))
			w.check("case.tif", want, 0.5)
		}
	}
}

// jp2With puts the codestream of a file that libvips wrote into other boxes. Each is a name and its data.
func (w workshop) jp2With(source string, boxes ...string) []byte {
	w.run("vips copy " + source + " made.jp2[lossless,subsample-mode=off]")
	made, err := os.ReadFile(w.path("made.jp2"))
	must(w.t, err)
	box := func(content string) string {
		return string(binary.BigEndian.AppendUint32(nil, uint32(len(content)+4))) + content
	}
	_, size, _ := bytes.Cut(made, []byte("ihdr"))
	inner := box("ihdr" + string(size[:14]))
	for _, content := range boxes {
		inner += box(content)
	}
	return slices.Concat(made[:32], []byte(box("jp2h"+inner)), made[bytes.Index(made, []byte("jp2c"))-4:])
}

func TestJPEG2000MeansWhatItsBoxesSay(t *testing.T) {
	w := newWorkshop(t)
	const space = "colr\x01\x00\x00\x00\x00\x00"
	w.write("ycc16.png", pngWith(t, chartImage(func(r, g, b float64) []float64 {
		luma := 0.299*r + 0.587*g + 0.114*b
		return []float64{luma, (b-luma)/1.772 + 0.5, (r-luma)/1.402 + 0.5}
	})))
	w.run("vips colourspace ycc16.png ycc8.png srgb")
	for _, source := range []string{"ycc8.png", "ycc16.png"} {
		w.write("case.jp2", w.jp2With(source, space+"\x12"))
		w.check("case.jp2", chart(), 1.5)
	}
	w.write("chart.png", pngWith(t, chart()))
	w.run("vips copy chart.png case.jp2[Q=80,subsample-mode=on]")
	w.check("case.jp2", chart(), 3)

	indexed := image.NewPaletted(chart().Rect, color.Palette{color.RGBA{200, 30, 20, 255}, color.RGBA{0, 0, 90, 255}, color.White})
	for i := range indexed.Pix {
		indexed.Pix[i] = uint8(i / 7 % 3)
	}
	w.write("index.png", pngWith(t, &image.Gray{Pix: indexed.Pix, Stride: indexed.Stride, Rect: indexed.Rect}))
	w.write("case.jp2", w.jp2With("index.png", space+"\x10", "pclr\x00\x03\x03\x07\x07\x07\xc8\x1e\x14\x00\x00\x5a\xff\xff\xff",
		"cmap\x00\x00\x01\x00\x00\x00\x01\x01\x00\x00\x01\x02"))
	w.check("case.jp2", indexed, 0)

	w.run("vips bandjoin_const chart.png spare.png 0")
	w.write("case.jp2", w.jp2With("spare.png", space+"\x10",
		"cdef\x00\x04\x00\x00\x00\x00\x00\x01\x00\x01\x00\x00\x00\x02\x00\x02\x00\x00\x00\x03\x00\x03\xff\xff\xff\xff"))
	w.check("case.jp2", chart(), 0)

	signed := w.jp2With("chart.png", space+"\x10")
	for component := range 3 {
		signed[bytes.Index(signed, []byte("\xff\x4f\xff\x51"))+42+3*component] |= 0x80
	}
	w.write("case.jp2", signed)
	w.check("case.jp2", chart(), 0)

	w.write("case.jp2", w.jp2With("chart.png", space+"\x0e"))
	w.refused("case.jp2", "opj_decompress")
}

func TestOnlyDamageIsCalledDamage(t *testing.T) {
	w := newWorkshop(t)
	w.need("vips")
	for name, tags := range map[string]testenv.Tags{
		"unknown compression": {259: numbers(40000)}, "JPEG 2000 in TIFF": {259: numbers(34712)}, "JPEG XL in TIFF": {259: numbers(50002)},
		"ITU Lab": {262: numbers(10)}, "complex numbers": {339: numbers(6)}, "mixed depths": {258: numbers(5, 6, 5)},
	} {
		w.write(name, testenv.TIFF(make([]byte, 48), testenv.PlainTags(4, 4, 3).With(tags)))
		w.refused(name, "save it")
	}

	w.write("chart.png", pngWith(t, chart()))
	whole := w.jp2With("chart.png", "colr\x01\x00\x00\x00\x00\x00\x10")
	w.write("cut.jp2", whole[:len(whole)/2])
	if _, err := show(t, w.path("cut.jp2")); err == nil || errors.Is(err, raster.ErrUnsupported) {
		t.Errorf("half a file gives %v", err)
	}
}
