package exchange

import (
	"cmp"
	"encoding/json"
	"fmt"

	"tapian/metadata"
)

var geoProperties = []node{
	leaf("accession_no", "accession_no"), leaf("title", "title"), leaf("collection", "collection"), leaf("original", "original.title"),
	leaf("dynasty", "original.dynasties:from+to"), leaf("place", "original.find_spot"+placeName), leaf("url", "url"),
}

// writeGeoJSON writes a point for each rubbing whose find-spot has coordinates.
func (x *export) writeGeoJSON() error {
	fmt.Fprint(x.out, `{"type":"FeatureCollection","features":[`)
	separator := "\n"
	err := x.eachView(func(view metadata.Record) error {
		longitude, latitude := texts(view, "original.find_spot.longitude"), texts(view, "original.find_spot.latitude")
		if longitude == nil || latitude == nil {
			return nil
		}
		properties := map[string]string{}
		for _, property := range geoProperties {
			if text := cmp.Or(texts(view, property.from)...); text != "" {
				properties[property.name] = text
			}
		}
		_, err := fmt.Fprintf(x.out, "%s%s", separator, compact(map[string]any{
			"type": "Feature", "id": texts(view, "id")[0], "properties": properties,
			"geometry": map[string]any{"type": "Point", "coordinates": []json.Number{json.Number(longitude[0]), json.Number(latitude[0])}},
		}))
		separator = ",\n"
		return err
	})
	fmt.Fprintln(x.out, "]}")
	return err
}
