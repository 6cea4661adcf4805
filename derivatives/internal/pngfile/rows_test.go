package pngfile

import "testing"

func TestPaethFollowsTheStandard(t *testing.T) {
	for all := range 1 << 24 {
		left, up, corner := all>>16, all>>8&255, all&255
		distance := func(value int) int { return max(left+up-corner-value, value+corner-left-up) }
		want := corner
		if distance(left) <= distance(up) && distance(left) <= distance(corner) {
			want = left
		} else if distance(up) <= distance(corner) {
			want = up
		}
		if got := paeth(byte(left), byte(up), byte(corner)); int(got) != want {
			t.Fatalf("paeth(%d, %d, %d) = %d, want %d", left, up, corner, got, want)
		}
	}
}
