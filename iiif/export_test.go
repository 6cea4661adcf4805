package iiif

import "testing"

// SetPartSize lets a test divide a collection without making hundreds of images.
func SetPartSize(t *testing.T, size int) {
	before := partSize
	partSize = size
	t.Cleanup(func() { partSize = before })
}

// ShortenActivityPages lets a test have many pages of activities without many images.
func ShortenActivityPages(t *testing.T, length int) {
	before := activitiesPerPage
	activitiesPerPage = length
	t.Cleanup(func() { activitiesPerPage = before })
}
