package assets

import (
	"bytes"
	"net/http"
	"strings"

	"tapian/metadata"
)

// masterFormats are the kinds of file that are taken in, by how they begin.
var masterFormats = []struct{ magic, name, mediaType string }{
	{"II*\x00", "TIFF", "image/tiff"},
	{"MM\x00*", "TIFF", "image/tiff"},
	{"II+\x00", "TIFF", "image/tiff"},
	{"MM\x00+", "TIFF", "image/tiff"},
	{"\xff\xd8\xff", "JPEG", "image/jpeg"},
	{"\x89PNG\r\n\x1a\n", "PNG", "image/png"},
	{"\x00\x00\x00\x0cjP  \r\n\x87\n", "JPEG 2000", "image/jp2"},
	{"\xff\x4f\xff\x51", "JPEG 2000", "image/jp2"},
}

// MediaType is the media type for an image's format.
func MediaType(format string) string {
	for _, f := range masterFormats {
		if f.name == format {
			return f.mediaType
		}
	}
	return "application/octet-stream"
}

// formatOf judges a file by its first bytes, and says what a refused one seems to be.
func formatOf(head []byte) (string, error) {
	if len(head) == 0 {
		return "", metadata.Errorf(metadata.Unsupported, "file", "The file is empty.")
	}
	for _, f := range masterFormats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return f.name, nil
		}
	}
	seen, _, _ := strings.Cut(http.DetectContentType(head), ";")
	switch brand := string(head[min(4, len(head)):min(12, len(head))]); {
	case bytes.HasPrefix(head, []byte("8BPS")):
		seen = "image/vnd.adobe.photoshop"
	case brand == "ftypheic" || brand == "ftypmif1" || brand == "ftypavif":
		seen = "image/heif"
	}
	if strings.HasPrefix(seen, "image/") {
		return "", metadata.Errorf(metadata.Unsupported, "file", "This kind of image (%s) is not taken as a master. Save it as TIFF.", seen)
	}
	return "", metadata.Errorf(metadata.Unsupported, "file", "The file is not an image: its content is %s. Masters are TIFF, JPEG, PNG or JPEG 2000.", seen)
}
