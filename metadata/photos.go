package metadata

import (
	"errors"

	"tapian/metadata/internal/photocode"
)

// readPhotoCode understands a photo-archive code such as "A04 武氏祠畫象照片檔（四），A4-213～215".
func (s *session) readPhotoCode(path, typed string) (photocode.Code, error) {
	albums := map[string][]string{}
	for _, album := range s.words.lists["album"].codes {
		albums[album.Key] = []string{album.Label.Hant, album.Label.Hans}
	}
	code, err := photocode.Parse(typed, albums)
	if errors.Is(err, photocode.ErrBackwards) {
		return code, Errorf(Invalid, path, "A range in %q ends before it begins. Write both numbers in full, as in A4-213～215.", typed)
	}
	return code, err
}

func readAlbum(s *session, path string, original Record) error {
	code, err := s.readPhotoCode(path+".code", original.Text("code"))
	if code.Album != "" {
		original["album"] = code.Album
	}
	return err
}

func (s *session) savePhotoNumbers(image Record) error {
	if _, err := s.exec("DELETE FROM image_photo_numbers WHERE image = ?", image.ID()); err != nil {
		return err
	}
	for _, original := range image.Groups("physical_originals") {
		code, err := s.readPhotoCode("physical_originals", original.Text("code"))
		if err != nil {
			return err
		}
		for _, r := range code.Ranges {
			err := s.insertRow("image_photo_numbers",
				map[string]any{"image": image.ID(), "album": r.Album, "first_number": r.First, "last_number": r.Last})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func addPhotoNumbers(s *session, images []Record) error {
	for _, image := range images {
		for _, original := range image.Groups("physical_originals") {
			code, err := s.readPhotoCode("physical_originals", original.Text("code"))
			if err != nil {
				return err
			}
			for _, r := range code.Ranges {
				original["numbers"] = append(values(original["numbers"]), Record{"album": r.Album, "first": r.First, "last": r.Last})
			}
		}
	}
	return nil
}

// photoFilter finds the images in an album, or those whose numbers overlap the ones asked for.
func (s *session) photoFilter(key, typed string) (condition, error) {
	code, err := s.readPhotoCode(key, typed)
	if err != nil {
		return condition{}, err
	}
	if code.Album == "" {
		return condition{}, Errorf(Invalid, key, "%q names no album or photograph. Write it like A04 or A4-214.", typed)
	}
	const numbered = "t.id IN (SELECT image FROM image_photo_numbers WHERE album = ?"
	if len(code.Ranges) == 0 {
		return when("t.id IN (SELECT parent FROM image_originals WHERE album = ?)", code.Album).or(numbered+")", code.Album), nil
	}
	found := when("1 = 0")
	for _, r := range code.Ranges {
		found = found.or(numbered+" AND first_number <= ? AND last_number >= ?)", r.Album, r.Last, r.First)
	}
	return found, nil
}
