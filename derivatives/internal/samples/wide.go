package samples

import (
	"math"
	"sync/atomic"

	"tapian/derivatives/internal/raster"
)

// isWide reports whether samples are brought down to 16 bits as they are unpacked.
func (l Layout) isWide() bool { return l.Float || l.Bits > 16 }

// wideRange is what has been seen of wide samples. No tag says what range they use.
type wideRange struct {
	all, farOutOfRange, usingTopByte atomic.Int64
}

// CheckRange is called after the last row. It refuses wide samples that would show as all white or all black.
func (c *Converter) CheckRange() error {
	switch {
	case c.Float && c.seen.farOutOfRange.Load() > c.seen.all.Load()/3:
		return raster.Unreadable("its floating-point samples do not run from 0 to 1; save it with 16 bits")
	case c.Bits > 16 && !c.Float && c.seen.usingTopByte.Load() == 0:
		return raster.Unreadable("its samples use almost none of their range; save it with 16 bits")
	}
	return nil
}

// extractWide is extract for floating-point samples, and for whole numbers of 24, 32 or 64 bits.
func (c *Converter) extractWide(dst []uint16, step int, planes [][]byte, sample int) {
	size := c.Bits / 8
	row, every := planes[0], size*c.PerPixel
	if c.Planar {
		row, every = planes[sample], size
	} else {
		row = row[size*sample:]
	}
	lowest, highest := 0.0, 1.0
	if c.Model == Lab && sample == 0 {
		highest = 100
	} else if c.Model == Lab && sample < 3 {
		lowest, highest = -128, 127
	}

	var all, farOutOfRange, usingTopByte int64
	for i, at := 0, 0; i < len(dst); i, at = i+step, at+every {
		stored := ReadWord(row[at:at+size], c.LittleEndian)
		all++
		if !c.Float {
			dst[i] = uint16(stored >> (c.Bits - 16))
			if dst[i] > 0xff {
				usingTopByte++
			}
			continue
		}
		value := (floatOf(stored, c.Bits) - lowest) / (highest - lowest)
		// No picture holds such tiny values. They are what swapped bytes give, as libtiff 4.5.0 writes them with a predictor.
		isTiny := value != 0 && math.Abs(value) < 1e-15
		if value > 4 || value < -0.5 || isTiny {
			farOutOfRange++
		}
		dst[i] = 0 // This is also what a NaN becomes.
		if value > 0 {
			dst[i] = uint16(min(value, 1)*0xffff + 0.5)
		}
	}
	if sample < c.colourSamples() {
		c.seen.all.Add(all)
		c.seen.farOutOfRange.Add(farOutOfRange)
		c.seen.usingTopByte.Add(usingTopByte)
	}
}

// ReadWord reads a whole number of up to eight bytes.
func ReadWord(data []byte, littleEndian bool) (word uint64) {
	for i, b := range data {
		if littleEndian {
			word |= uint64(b) << (8 * i)
		} else {
			word = word<<8 | uint64(b)
		}
	}
	return word
}

// floatOf decodes IEEE's numbers of 16, 32 and 64 bits, and Photoshop's of 24.
func floatOf(stored uint64, bits int) float64 {
	fractionBits, bias := 10, 15
	switch bits {
	case 64:
		return math.Float64frombits(stored)
	case 32:
		return float64(math.Float32frombits(uint32(stored)))
	case 24:
		fractionBits, bias = 16, 63
	}
	fraction := stored & (1<<fractionBits - 1)
	exponent := int(stored>>fractionBits) & (2*bias + 1)
	if exponent > 0 {
		fraction |= 1 << fractionBits
	}
	value := math.Ldexp(float64(fraction), max(exponent, 1)-bias-fractionBits)
	if stored>>(bits-1) != 0 {
		return -value
	}
	return value
}
