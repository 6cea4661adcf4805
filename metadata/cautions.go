package metadata

// addCautions says of each image that the viewer looks after how it falls short
// of its collection's standard, and which other images have the same bytes.
func addCautions(s *session, images []Record) error {
	var digests []string
	for _, image := range images {
		if s.viewer.owns(Images, image) {
			digests = append(digests, image.Text("sha256"))
		}
	}
	if digests == nil {
		return nil
	}
	var twins []struct{ ID, SHA256 string }
	among := oneOf("t.sha256", digests)
	where := s.viewer.visible(Images).and("t.replaced_by IS NULL").and(among.sql, among.args...)
	err := s.all(&twins, "SELECT t.id, t.sha256 FROM "+Images.from()+" WHERE "+where.sql+" ORDER BY t.number", where.args...)
	for _, image := range images {
		if !s.viewer.owns(Images, image) {
			continue
		}
		for _, twin := range twins {
			if twin.SHA256 == image["sha256"] && twin.ID != image.ID() {
				image["duplicates"] = append(values(image["duplicates"]), twin.ID)
			}
		}
		least := s.words.code("collection", image.Text("collection"))
		// A resolution that is stored per centimetre comes out a little under its round number.
		if resolution, _ := image["resolution"].(float64); image["status"] == "ready" && resolution+1 < float64(least.MinResolution) {
			image["cautions"] = []any{"low-resolution"}
		}
		if image["status"] == "ready" && image.Int("bit_depth") < int64(least.MinBitDepth) {
			image["cautions"] = append(values(image["cautions"]), "low-bit-depth")
		}
	}
	return err
}
