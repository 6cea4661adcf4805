package metadata

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"time"
)

// reserveIDs gives out the ids that whole records bring, so that they may link to each other in any order.
func (in *importing) reserveIDs() error {
	for _, row := range in.Rows {
		if id := row.Whole.ID(); row.Kind.isID(id) {
			added, err := in.exec("INSERT INTO ids (id, kind, number) VALUES (?, ?, ?) ON CONFLICT DO NOTHING", id, row.Kind.Key, row.Kind.number(id))
			if err != nil {
				return err
			}
			in.reserved[id] = in.reserved[id] || added > 0
		}
	}
	return nil
}

// spelledOut has the writable elements of a record, with the absent ones as empty texts so that they take no default.
func spelledOut(elements []*Element, record Record) Record {
	whole := Record{}
	maps.Copy(whole, record)
	for _, e := range elements {
		var entries []any
		for _, value := range values(record[e.Key]) {
			if entry, ok := asRecord(value); ok {
				value = spelledOut(e.Children, entry)
			} else if id, ok := value.(string); ok && e.Type == Link && KindOf(id) != nil {
				value = "id:" + id
			}
			entries = append(entries, value)
		}
		switch {
		case e.ReadOnly:
			delete(whole, e.Key)
		case entries == nil:
			whole[e.Key] = ""
		case e.Repeatable || len(entries) > 1:
			whole[e.Key] = entries
		default:
			whole[e.Key] = entries[0]
		}
	}
	return whole
}

func (in *importing) takeWhole(row Row) (Outcome, error) {
	kind, id, number := row.Kind, row.Whole.ID(), comparisonKey(row.Whole.Text("accession_no"))
	if id == "" && kind == Rubbings {
		id = in.rubbings[number]
	}
	if id != "" && !kind.isID(id) || id == "" && kind == Images {
		return Outcome{}, Errorf(Invalid, "id", "No record with the id or number %q was found.", id)
	}
	if key := cmp.Or(id, number); key != "" {
		if err := in.claim(row, "id", key); err != nil {
			return Outcome{}, err
		}
	}
	fields := spelledOut(kind.Elements, row.Whole)
	// Its links and codes pass as they are, if only their targets exist or are about to.
	in.alsoKnown = Record{}
	defer func() { in.alsoKnown = nil }()
	var links []string
	walk(kind.Elements, row.Whole, func(v visit) {
		if target, _ := v.Value.(string); v.Type == Link && !v.ReadOnly && KindOf(target) != nil {
			links = append(links, target)
		}
	})
	found, err := in.selectFor(links, "SELECT id FROM ids WHERE ", "id")
	if err != nil {
		return Outcome{}, err
	}
	exists := map[any]bool{}
	for _, id := range found {
		exists[id] = true
	}
	in.alsoKnown, _ = prune(kind.Elements, row.Whole, func(e *Element, value any) bool {
		target, _ := value.(string)
		return e.Type == Link && !exists[target]
	})
	switch {
	case id == "":
		id, err = in.create(kind, "import", fields)
		return Outcome{ID: id, Created: true}, err
	case in.reserved[id]:
		return Outcome{ID: id, Created: true}, in.recreate(kind, row.Whole, fields)
	}
	here, err := in.find(kind, id)
	if err != nil && Refusals(err) == nil {
		return Outcome{}, err
	}
	if same := here["created_at"] == row.Whole["created_at"] || kind == Rubbings && in.rubbings[number] == id; here == nil || !same {
		return Outcome{}, Errorf(Conflict, "id", "%s is another record here, or has been deleted. JSON keeps ids; to merge catalogues, use a spreadsheet.", id)
	}
	return in.patch(kind, id, func(Record) Record { return fields })
}

var validDigest = regexp.MustCompile(`^[0-9a-f]{64}$`)

// recreate stores a record under its own id, version and dates.
func (in *importing) recreate(kind *Kind, whole, fields Record) error {
	record, err := in.validate(kind, nil, fields)
	if err != nil {
		return err
	}
	if holder := holderOf(record); holder != "" && kind.join != "" {
		if _, err := in.find(KindOf(holder), holder); err != nil {
			return err
		}
	}
	version, _ := readNumber("", &Element{Type: Integer}, whole["version"])
	record["id"], record["version"] = whole.ID(), cmp.Or(version, any(int64(1)))
	for _, key := range []string{"created_at", "updated_at"} {
		at, err := time.Parse(time.RFC3339, cmp.Or(whole.Text(key), now()))
		if err != nil {
			return Errorf(Invalid, key, "%q is not a time such as 2003-09-23T08:00:00Z.", whole.Text(key))
		}
		record[key] = timestamp(at)
	}
	if kind == Images {
		var size int64
		_, _ = fmt.Sscan(encodeJSON(whole["size"]), &size)
		format, badFormat := readLine("format", whole.Text("format"))
		uploader, badUploader := readLine("uploaded_by", cmp.Or(whole.Text("uploaded_by"), in.viewer.Name))
		if size <= 0 || !validDigest.MatchString(whole.Text("sha256")) || errors.Join(badFormat, badUploader) != nil {
			return Errorf(Invalid, "sha256", "An image needs the SHA-256, size and format of its master.")
		}
		maps.Copy(record, Record{"sha256": whole["sha256"], "size": size, "format": format, "status": "queued", "progress": int64(0), "uploaded_by": uploader})
	}
	// Checked against itself, it keeps regions of images that are not ready yet.
	if err = in.permit(kind, nil, record); err == nil && kind.check != nil && kind != Series {
		err = kind.check(in.session, record, record)
	}
	if err == nil {
		err = in.insertRecord(kind, record)
	}
	if err == nil {
		err = in.storeRest(kind, "import", nil, record)
	}
	if err == nil && kind == Images {
		err = in.enqueue(record.ID(), 0)
	}
	return err
}
