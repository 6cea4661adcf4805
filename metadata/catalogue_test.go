package metadata

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"tapian/internal/testenv"
)

func init() { slog.SetDefault(slog.New(slog.DiscardHandler)) }

var admin = Viewer{Name: "admin", Role: Admin}

// fixture is a catalogue with short ways to use it, which end the test on an error.
type fixture struct {
	*Catalogue
	t   *testing.T
	ctx context.Context
}

func onBoth(t *testing.T, test func(*testing.T, fixture)) {
	testenv.Databases(t, func(t *testing.T, location string) { test(t, open(t, location)) })
}

func open(t *testing.T, location string) fixture {
	c, err := Open(t.Context(), location)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return fixture{c, t, t.Context()}
}

func parse(text string) (record Record) {
	if err := json.Unmarshal([]byte(text), &record); err != nil {
		panic(err)
	}
	return record
}

func (f fixture) must(record Record, err error) Record {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
	return record
}

func (f fixture) rubbing(number, collection, access string) string {
	f.t.Helper()
	return f.must(f.Create(f.ctx, admin, Rubbings, Record{"accession_no": number, "title": "題" + number, "collection": collection, "access": access})).ID()
}

func (f fixture) add(viewer Viewer, content, replace string, fields Record) (Record, error) {
	image := NewImage{Fields: fields, SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(content))), Size: 1, Format: "TIFF", Replace: replace}
	record, _, err := f.AddImage(f.ctx, viewer, image, func() error { return nil })
	return record, err
}

// image adds an image that is ready.
func (f fixture) image(rubbing, name, access string) string {
	f.t.Helper()
	id := f.must(f.add(admin, rubbing+name, "", Record{"rubbing": rubbing, "file_name": name, "access": access})).ID()
	f.finish(id, Processed{})
	return id
}

func (f fixture) finish(id string, result Processed) {
	f.t.Helper()
	result.Pages = []Page{{Width: 30, Height: 20, Pyramid: "p/" + id, TileIndex: []byte{0, 1}}}
	f.must(nil, f.write(f.ctx, system, func(s *session) error {
		images, err := s.load(Images, "WHERE t.id = ?", id)
		if err != nil {
			return err
		}
		return s.markReady(images[0], result)
	}))
}

func (f fixture) patch(kind *Kind, id, patch string) Record {
	f.t.Helper()
	return f.must(f.Update(f.ctx, admin, kind, id, 0, parse(patch)))
}

func (f fixture) ids(viewer Viewer, kind *Kind, query Query) string {
	f.t.Helper()
	result, err := f.List(f.ctx, viewer, kind, query)
	f.must(nil, err)
	var ids []string
	for _, record := range result.Items {
		ids = append(ids, record.ID())
	}
	return strings.Join(ids, " ")
}

func (f fixture) shown(viewer Viewer, rubbing string) string {
	f.t.Helper()
	pictures, err := f.Pictures(f.ctx, viewer, Rubbings, Record{"id": rubbing})
	f.must(nil, err)
	var ids []string
	for _, p := range pictures[rubbing] {
		ids = append(ids, p.ID())
	}
	return strings.Join(ids, " ")
}

func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func refused(t *testing.T, err error, reason Reason, field string) {
	t.Helper()
	var refusal *Error
	if !errors.As(err, &refusal) || refusal.Reason != reason || refusal.Field != field {
		t.Errorf("got %v (%+v), want %s in %q", err, refusal, reason, field)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestNewerSchemaIsRefused(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		f := open(t, location)
		f.DB().MustExec("INSERT INTO migrations (version_id, is_applied) VALUES (9999, true)")
		if _, err := Open(t.Context(), location); err == nil || !strings.Contains(err.Error(), "9999, newer") {
			t.Errorf("got %v", err)
		}
	})
}

func TestProgramsMayStartAndWriteTogether(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		var programs sync.WaitGroup
		results := make([]error, 4)
		for i := range results {
			programs.Go(func() {
				c, err := Open(t.Context(), location)
				if err == nil {
					defer c.Close()
					_, err = c.Create(t.Context(), admin, Rubbings, Record{"accession_no": "1", "title": "碑", "collection": "bronze"})
				}
				results[i] = err
			})
		}
		programs.Wait()
		same(t, "rubbings", open(t, location).ids(admin, Rubbings, Query{}), "R0001")
		for _, err := range results {
			if err != nil {
				refused(t, err, Conflict, "accession_no")
			}
		}
	})
}

func TestRubbingLifeCycle(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		made := f.must(f.Create(f.ctx, admin, Rubbings, parse(`{"accession_no":" 00123 ","title":"𠀋'; DROP TABLE rubbings;--","collection":"汉代石刻画象"}`)))
		same(t, "new", []any{made["id"], made["accession_no"], made["title"], made["collection"], made["access"], made["version"]},
			[]any{"R0001", "00123", "𠀋'; DROP TABLE rubbings;--", "han-stone", "restricted", 1})
		f.rubbing("123", "bronze", "open")
		refused(t, errorOf(f.Create(f.ctx, admin, Rubbings, parse(`{"accession_no":"００１２３","title":"x","collection":"bronze"}`))), Conflict, "accession_no")

		same(t, "remarks", f.patch(Rubbings, "R0001", `{"remarks":"　　一\r\n二"}`)["remarks"], "　　一\n二")
		same(t, "version after no change", f.must(f.Update(f.ctx, admin, Rubbings, "R0001", 2, f.must(f.Get(f.ctx, admin, Rubbings, "R0001"))))["version"], 2)
		refused(t, errorOf(f.Update(f.ctx, admin, Rubbings, "R0001", 1, Record{"title": "y"})), Stale, "")
		same(t, "removed", f.patch(Rubbings, "R0001", `{"remarks":null}`)["remarks"], nil)

		f.must(nil, f.Delete(f.ctx, admin, Rubbings, "R0002", 0))
		refused(t, errorOf(f.Get(f.ctx, admin, Rubbings, "R0002")), NotFound, "")
		same(t, "id after a deletion", f.rubbing("123", "bronze", "open"), "R0003")
		f.DB().MustExec("INSERT INTO ids VALUES ('R9999', 'rubbing', 9999)")
		same(t, "id past four digits", f.rubbing("x", "bronze", "open"), "R10000")
		same(t, "order", f.ids(admin, Rubbings, Query{Offset: 1}), "R0003 R10000")
	})
}

func TestEveryFaultIsNamed(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		_, err := f.add(admin, "x", "", parse(`{"file_name":"a\u0000","colour":1,"type":"Q","display_order":-1,"resolution":"NaN","rubbing":"nowhere",
			"creators":[{"name":"甲"},{"process":"baking","age":3}],"citation":[1],"caption":7,"width":5,"physical_originals":["A4-215～213"]}`))
		var fields []string
		for _, refusal := range Refusals(err) {
			fields = append(fields, refusal.Field)
		}
		same(t, "fields", fields, "[colour rubbing file_name display_order type resolution creators.1.age creators.1.process citation physical_originals.0.code caption width]")
		same(t, "images", f.ids(admin, Images, Query{}), "")
	})
}

func TestAmbiguousRubbingIsNotGuessed(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.rubbing("R0002", "bronze", "open")
		f.rubbing("7", "bronze", "open")
		refused(t, errorOf(f.add(admin, "x", "", Record{"rubbing": "R0002", "file_name": "a"})), Invalid, "rubbing")
		same(t, "by number", f.must(f.add(admin, "x", "", Record{"rubbing": "no:R0002", "file_name": "a"}))["rubbing"], "R0001")
		same(t, "by id", f.must(f.add(admin, "x", "", Record{"rubbing": "id:R0002", "file_name": "a"}))["rubbing"], "R0002")
	})
}
