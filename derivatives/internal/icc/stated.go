package icc

import (
	"math"
)

// Space is a colour space that a file states without a profile.
type Space struct {
	// Gamma is the power that takes a sample to linear light, or 0 for sRGB's curve.
	Gamma float64
	// Chromaticities are x and y of white, red, green and blue. All zero means sRGB's.
	Chromaticities [8]float64
}

// The spaces that files name.
var (
	LinearSRGB = Space{Gamma: 1}
	AdobeRGB   = Space{Gamma: 563.0 / 256, Chromaticities: [8]float64{0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06}}
)

var (
	srgbChromaticities = [8]float64{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06}
	d50                = vector{0.96422, 1, 0.82521}
	bradford           = matrix{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}
)

// IsSRGB reports whether the space is sRGB. Programs write a gamma of 2.2 when they mean sRGB's curve.
func (s Space) IsSRGB() bool { return s.hasSRGBCurve() && s.hasSRGBColours() }

func (s Space) hasSRGBCurve() bool { return s.Gamma == 0 || math.Abs(s.Gamma-2.2) < 0.08 }

func (s Space) hasSRGBColours() bool {
	if s.Chromaticities == [8]float64{} {
		return true
	}
	for i, value := range s.Chromaticities {
		if math.Abs(value-srgbChromaticities[i]) > 0.005 {
			return false
		}
	}
	return true
}

// Transform is as New, for a stated space.
func (s Space) Transform(channels int) (Transform, error) {
	if s.IsSRGB() || channels == 1 && s.hasSRGBCurve() {
		return nil, nil
	}
	if channels == 1 {
		var table [tableSize]byte
		for i := range table {
			table[i] = encodeLinear(encodeSRGB(), s.linear(float64(i)/(tableSize-1)))
		}
		return judge(tableTransform(&table), channels)
	}

	if s.hasSRGBColours() {
		s.Chromaticities = srgbChromaticities
	}
	toXYZ := s.toD50()
	if white := toXYZ.times(vector{1, 1, 1}); !(math.Abs(white[1]-1) < 0.01) {
		return nil, ErrImpossible
	}
	return judge(matrixTransform(func(r, g, b float64) (x, y, z float64) {
		xyz := toXYZ.times(vector{s.linear(r), s.linear(g), s.linear(b)})
		return xyz[0], xyz[1], xyz[2]
	}), channels)
}

func (s Space) linear(sample float64) float64 {
	switch {
	case s.Gamma != 0:
		return math.Pow(sample, s.Gamma)
	case sample <= 0.04045:
		return sample / 12.92
	}
	return math.Pow((sample+0.055)/1.055, 2.4)
}

// toD50 takes linear samples to XYZ, adapted so that the space's white is D50.
func (s Space) toD50() matrix {
	c := s.Chromaticities
	white := vector{c[0] / c[1], 1, (1 - c[0] - c[1]) / c[1]}
	primaries := matrix{{c[2], c[4], c[6]}, {c[3], c[5], c[7]}, {1 - c[2] - c[3], 1 - c[4] - c[5], 1 - c[6] - c[7]}}
	strengths := primaries.inverse().times(white)
	whiteCones := bradford.times(white)
	d50Cones := bradford.times(d50)

	var result matrix
	for channel, strength := range strengths {
		var alone vector
		alone[channel] = strength
		cones := bradford.times(primaries.times(alone))
		for i := range cones {
			cones[i] *= d50Cones[i] / whiteCones[i]
		}
		for i, value := range bradford.inverse().times(cones) {
			result[i][channel] = value
		}
	}
	return result
}

type (
	vector [3]float64
	matrix [3]vector
)

func (m matrix) times(v vector) (product vector) {
	for i, row := range m {
		product[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return product
}

func (m matrix) inverse() (inverse matrix) {
	cofactor := func(i, j int) float64 {
		return m[(i+1)%3][(j+1)%3]*m[(i+2)%3][(j+2)%3] - m[(i+1)%3][(j+2)%3]*m[(i+2)%3][(j+1)%3]
	}
	determinant := m[0][0]*cofactor(0, 0) + m[0][1]*cofactor(0, 1) + m[0][2]*cofactor(0, 2)
	for i := range 3 {
		for j := range 3 {
			inverse[j][i] = cofactor(i, j) / determinant
		}
	}
	return inverse
}
