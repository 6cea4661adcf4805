package propose

import "tapian/internal/propose/ink"

// Direction says how a text runs. The first two are named as in CSS.
type Direction string

// The directions. With none, a text is in columns from the right, but a single line or a first one may be a heading.
const (
	ColumnsFromRight Direction = "vertical-rl"
	ColumnsFromLeft  Direction = "vertical-lr"
	RowsFromRight    Direction = "horizontal-rl"
	RowsFromLeft     Direction = "horizontal-lr"
)

// IsKnown reports whether it is one of the directions, or none.
func (d Direction) IsKnown() bool {
	return d == "" || d == ColumnsFromRight || d == ColumnsFromLeft || d == RowsFromRight || d == RowsFromLeft
}

func (d Direction) axes() ink.Axes {
	left, right, down := ink.Point{X: -1}, ink.Point{X: 1}, ink.Point{Y: 1}
	switch d {
	case ColumnsFromLeft:
		return ink.Axes{Across: right, Along: down}
	case RowsFromRight:
		return ink.Axes{Across: down, Along: left}
	case RowsFromLeft:
		return ink.Axes{Across: down, Along: right}
	default:
		return ink.Axes{Across: left, Along: down}
	}
}

// ofHeading gives the direction of a heading above columns that run this way.
func (d Direction) ofHeading() Direction {
	if d == ColumnsFromLeft {
		return RowsFromLeft
	}
	return RowsFromRight
}

func (d Direction) isRows() bool { return d == RowsFromRight || d == RowsFromLeft }
