package capture

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

var xmpNamespaces = []string{
	"http://ns.adobe.com/tiff/1.0/", "http://ns.adobe.com/exif/1.0/", "http://ns.adobe.com/xap/1.0/", "http://ns.adobe.com/photoshop/1.0/",
}

// readXMP gathers the simple properties, which may be attributes or elements.
// Those of other files, in a list of ingredients or a history, are passed over.
func readXMP(packet []byte) (properties, error) {
	found := properties{}
	keep := func(name xml.Name, value string) {
		if value = strings.TrimSpace(value); found[name.Local] == "" && slices.Contains(xmpNamespaces, name.Space) {
			found[name.Local] = value
		}
	}
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimRight(packet, "\x00")))
	// Path is the open elements from the outermost rdf:Description inwards.
	var path []xml.Name
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil {
			return found, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(path) == 0 && token.Name.Local != "Description" {
				continue
			}
			if path = append(path, token.Name); len(path) == 1 {
				for _, attribute := range token.Attr {
					keep(attribute.Name, attribute.Value)
				}
			}
		case xml.CharData:
			if len(path) == 2 {
				keep(path[1], string(token))
			}
		case xml.EndElement:
			path = path[:max(len(path)-1, 0)]
		}
	}
}
