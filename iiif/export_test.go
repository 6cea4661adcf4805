package iiif

import "testing"

// SetPartSize lets a test divide a collection without making hundreds of images.
func SetPartSize(t *testing.T, size int) {
	before := partSize
	partSize = size
	t.Cleanup(func() { partSize = before })
}
