package policy

// MaxSide is the longer side, in pixels, up to which the viewer gets the pictures of a collection, or 0 if there is no cap.
// An image is in the collection of the rubbing or seal that it belongs to, whatever other record shows it.
func MaxSide(v Viewer, collection string, publicMaxSide int) int {
	if v.Covers(collection) {
		return 0
	}
	return publicMaxSide
}

// StricterMaxSide is the one of two caps that shows the public less.
func StricterMaxSide(a, b int) int {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}
