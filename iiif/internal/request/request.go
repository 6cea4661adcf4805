// Package request parses the parameters of an IIIF image request and works out
// their geometry. It needs only the standard library.
package request

import (
	"fmt"
	"image"
	"strconv"
	"strings"
)

// Image is what a request is measured against.
type Image struct {
	// Version is that of the Image API, 2 or 3.
	Version          int
	Size             image.Point
	MaxArea, MaxSide int
	// Natural gives the sizes at which a region is a tile or a listed size.
	Natural func(region image.Rectangle) []image.Point
}

// Request is a parsed request, in pixels.
type Request struct {
	Region   image.Rectangle
	Size     image.Point
	Mirror   bool
	Rotation float64
	// Quality is color, gray or bitonal.
	Quality string
	Format  string
}

// Error says what is wrong with one parameter.
type Error struct{ Parameter, Value, Fault string }

func (e *Error) Error() string { return fmt.Sprintf("%s %.60q: %s", e.Parameter, e.Value, e.Fault) }

// Parse reads the four segments that follow the identifier. Its error is an *Error.
func (m Image) Parse(region, size, rotation, file string) (r Request, err error) {
	if r.Region, err = m.region(region); err != nil {
		return r, err
	}
	if r.Size, err = m.size(size, r.Region); err != nil {
		return r, err
	}
	angle, mirror := strings.CutPrefix(rotation, "!")
	degrees, ok := decimal(angle)
	if !ok || degrees > 360 {
		return r, &Error{"rotation", rotation, "it must be from 0 to 360, with ! in front to mirror"}
	}
	if r.Mirror, r.Rotation = mirror, degrees; degrees == 360 {
		r.Rotation = 0
	}
	r.Quality, r.Format, _ = strings.Cut(file, ".")
	switch r.Quality {
	case "default":
		r.Quality = "color"
	case "color", "gray", "bitonal":
	default:
		return r, &Error{"quality", r.Quality, "it must be default, color, gray or bitonal"}
	}
	if r.Format != "jpg" && r.Format != "png" && r.Format != "tif" {
		return r, &Error{"format", r.Format, "it must be jpg, png or tif"}
	}
	return r, nil
}

// Canonical is the specification's one spelling of a request.
func (m Image) Canonical(r Request) string {
	var b strings.Builder
	b.Grow(64)
	numbers := func(values ...int) {
		for i, value := range values {
			if i > 0 {
				b.WriteByte(',')
			}
			b.WriteString(strconv.Itoa(value))
		}
	}
	if r.Region.Size() == m.Size {
		b.WriteString("full")
	} else {
		numbers(r.Region.Min.X, r.Region.Min.Y, r.Region.Dx(), r.Region.Dy())
	}
	b.WriteByte('/')
	switch whole := r.Region.Size(); {
	case m.Version == 2 && r.Size == whole:
		b.WriteString("full")
	case m.Version == 2 && r.Size == m.byWidth(r.Size.X, r.Region):
		numbers(r.Size.X)
		b.WriteByte(',')
	case m.Version == 3 && r.Size == m.largest(whole, whole):
		b.WriteString("max")
	default:
		if m.Version == 3 && exceeds(r.Size, whole) {
			b.WriteByte('^')
		}
		numbers(r.Size.X, r.Size.Y)
	}
	b.WriteByte('/')
	if r.Mirror {
		b.WriteByte('!')
	}
	b.WriteString(strconv.FormatFloat(r.Rotation, 'f', -1, 64))
	if r.Quality == "color" {
		r.Quality = "default"
	}
	b.WriteString("/" + r.Quality + "." + r.Format)
	return b.String()
}

// whole reads digits alone. A number beyond any image becomes a large one that cannot overflow.
func whole(text string) (int, bool) {
	n := 0
	for _, digit := range []byte(text) {
		if digit < '0' || digit > '9' {
			return 0, false
		}
		n = min(n*10+int(digit-'0'), 1e9)
	}
	return n, text != ""
}

// decimal reads digits with an optional point: no sign, exponent or NaN.
func decimal(text string) (float64, bool) {
	if _, ok := whole(strings.Replace(text, ".", "", 1)); !ok || len(text) > 40 {
		return 0, false
	}
	value, err := strconv.ParseFloat(text, 64)
	return min(value, 1e9), err == nil
}
