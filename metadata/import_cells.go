package metadata

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

func (in *importing) readNumbers() error {
	var all []struct {
		ID, Number string
		Seen       bool
	}
	seen := in.viewer.visible(Rubbings)
	err := in.all(&all, "SELECT id, accession_key AS number, "+seen.sql+" AS seen FROM rubbings t WHERE deleted_at IS NULL", seen.args...)
	in.rubbings, in.padded = make(map[string]string, len(all)), map[string]string{}
	for _, r := range all {
		if in.rubbings[r.Number] = r.ID; r.Seen && strings.HasPrefix(r.Number, "0") && strings.Trim(r.Number, "0123456789") == "" {
			in.padded[strings.TrimLeft(r.Number, "0")] = r.Number
		}
	}
	for _, row := range in.Rows {
		if number := comparisonKey(row.Cells["accession_no"]); strings.HasPrefix(number, "0") {
			delete(in.padded, strings.TrimLeft(number, "0"))
		}
	}
	return err
}

// overlay is the patch that writes cells over a record. It keeps the entries and elements that they do not mention.
func overlay(kind *Kind, record Record, cells map[string]string) Record {
	whole, patch := spelledOut(kind.Elements, record), Record{}
	for _, path := range slices.Sorted(maps.Keys(cells)) {
		steps := strings.Split(path, ".")
		put(whole, steps, cells[path])
		patch[steps[0]] = whole[steps[0]]
	}
	return patch
}

func put(holder any, steps []string, text string) any {
	if len(steps) == 0 {
		return text
	}
	if index, err := strconv.ParseUint(steps[0], 10, 16); err == nil {
		list := values(holder)
		list = append(list, make([]any, max(int(index)+1-len(list), 0))...)
		list[index] = put(list[index], steps[1:], text)
		return list
	}
	group, ok := asRecord(holder)
	if !ok {
		group = Record{}
	}
	group[steps[0]] = put(group[steps[0]], steps[1:], text)
	return group
}

func narrowLettersAndDigits(r rune) rune {
	if narrow := width.LookupRune(r).Narrow(); narrow != 0 && narrow < unicode.MaxASCII && r != '（' && r != '）' {
		return narrow
	}
	return r
}

func (in *importing) takeRubbing(row Row) (outcome Outcome, err error) {
	cells, ofOriginal := map[string]string{}, map[string]string{}
	for path, text := range row.Cells {
		if rest, ok := strings.CutPrefix(path, "original."); ok {
			ofOriginal[rest] = text
		} else {
			cells[path] = text
		}
	}
	number := comparisonKey(cells["accession_no"])
	id := in.rubbings[number]
	if err := in.claim(row, "accession_no", "no:"+number); err != nil && number != "" {
		return outcome, err
	}
	var current Record
	if id != "" {
		if current, err = in.find(Rubbings, id); Refusals(err) != nil {
			return outcome, Errorf(Conflict, "accession_no", "Another record already has the number %q.", cells["accession_no"])
		} else if err != nil {
			return outcome, err
		}
		delete(cells, "accession_no")
	} else {
		if padded := in.padded[number]; padded != "" && !in.ExactNumbers {
			return outcome, Errorf(Invalid, "accession_no", "The catalogue has %q. If the spreadsheet dropped its zeros, put them back; if %q is another rubbing, choose exact numbers (--exact-numbers).", padded, number)
		}
		cells["accession_no"], cells["collection"] = strings.Map(narrowLettersAndDigits, cells["accession_no"]), cmp.Or(cells["collection"], in.Collection)
	}
	original, fault := in.takeOriginal(row, ofOriginal, cells, current)
	if original.Created || original.ID != "" && current["original"] == nil {
		cells["original"] = original.ID
		in.alsoKnown = Record{"original": original.ID}
		defer func() { in.alsoKnown = nil }()
	}
	if id == "" {
		outcome.Created = true
		outcome.ID, err = in.create(Rubbings, "import", overlay(Rubbings, nil, cells))
	} else {
		outcome, err = in.patch(Rubbings, id, func(seen Record) Record { return overlay(Rubbings, seen, cells) })
	}
	for _, key := range original.Changed {
		outcome.Changed = append(outcome.Changed, "original."+key)
	}
	for _, refusal := range Refusals(fault) {
		// What the original borrowed from the rubbing is the rubbing's fault.
		if borrowed := (refusal.Field == "title" || refusal.Field == "collection") && ofOriginal[refusal.Field] == ""; borrowed && err != nil {
			continue
		}
		refusal.Field = "original." + refusal.Field
		err = errors.Join(err, refusal)
	}
	if Refusals(fault) == nil && fault != nil {
		return outcome, fault
	}
	return outcome, err
}

// takeOriginal applies a row's cells about the original to the one that the
// rubbing has. Without one it makes one, which rows share if they name it and say the same of it.
func (in *importing) takeOriginal(row Row, cells, ofRubbing map[string]string, rubbing Record) (outcome Outcome, err error) {
	if len(cells) == 0 {
		return outcome, nil
	}
	id := rubbing.Text("original")
	if typed := ofRubbing["original"]; typed != "" {
		if id, err = in.resolve("title", []string{Originals.Key}, typed); err != nil {
			return outcome, err
		}
	} else if visible, err := in.visibleAmong(rubbing.Texts("original")); err != nil {
		return outcome, err
	} else if !visible[id] {
		id = ""
	}
	if id == "" {
		same := encodeJSON(cells)
		if id = in.originals[same]; id != "" {
			return Outcome{ID: id}, nil
		}
		fields := overlay(Originals, nil, cells)
		for _, key := range []string{"title", "collection"} {
			fields[key] = cmp.Or(cells[key], ofRubbing[key], rubbing.Text(key))
		}
		if id, err = in.create(Originals, "import", fields); err == nil && cells["title"] != "" {
			in.originals[same] = id
		}
		return Outcome{ID: id, Created: err == nil}, err
	}
	for _, path := range slices.Sorted(maps.Keys(cells)) {
		first, said := in.described[id+path]
		if said && first.Cells["original."+path] != cells[path] {
			return outcome, Errorf(Conflict, path, "Rows %d and %d share an original object, and disagree about it.", first.Number, row.Number)
		}
		in.described[id+path] = row
	}
	return in.patch(Originals, id, func(seen Record) Record { return overlay(Originals, seen, cells) })
}

// takeImage describes an image that is there. A row names it by its file name, and by its rubbing if that is needed.
func (in *importing) takeImage(row Row) (Outcome, error) {
	cells := maps.Clone(row.Cells)
	name, err := readLine("file_name", cells["file_name"])
	if err != nil {
		return Outcome{}, err
	}
	// A re-scan that waits is described through the image that it will replace.
	where := in.viewer.visible(Images).and("t.name_key = ? AND t.replaced_by IS NULL", comparisonKey(name)).
		and("NOT EXISTS (SELECT 1 FROM images o WHERE o.id = t.replaces AND o.replaced_by IS NULL)")
	if number := cells["accession_no"]; number != "" {
		where = where.and("t.rubbing = ?", in.rubbings[comparisonKey(number)])
	}
	var ids []string
	switch err := in.all(&ids, "SELECT t.id FROM "+Images.from()+" WHERE "+where.sql, where.args...); {
	case err != nil:
		return Outcome{}, err
	case len(ids) == 0:
		return Outcome{}, Errorf(Invalid, "file_name", "No image is named %q here. Upload the file first.", name)
	case len(ids) > 1:
		return Outcome{}, Errorf(Invalid, "file_name", "Several images are named %q. Give the accession number too.", name)
	}
	if err := in.claim(row, "file_name", ids[0]); err != nil {
		return Outcome{}, err
	}
	delete(cells, "file_name")
	delete(cells, "accession_no")
	return in.patch(Images, ids[0], func(seen Record) Record { return overlay(Images, seen, cells) })
}
