package metadata

import (
	"context"
	"slices"
)

// This file alone decides who sees and who changes what.

const (
	accessOpen       = "open"
	accessRestricted = "restricted"
)

// Role is what an account may do. Every role but Admin holds only in the
// account's collections; outside them it sees what the public sees.
type Role string

// The roles.
const (
	Admin     Role = "admin"     // everything
	Curator   Role = "curator"   // edits and publishes
	Digitizer Role = "digitizer" // uploads and describes images
	Reader    Role = "reader"    // sees restricted material
)

// Viewer is whoever is asking. The zero Viewer is the public.
type Viewer struct {
	Name        string
	Role        Role
	Collections []string
}

// system is the viewer of the work that Tapian does by itself.
var system = Viewer{Name: "system", Role: Admin}

// Covers reports whether the viewer's role holds in a collection.
func (v Viewer) Covers(collection string) bool {
	return v.Role == Admin || v.Role != "" && slices.Contains(v.Collections, collection)
}

// owns reports whether the viewer's role holds for a record. An image that
// waits for its rubbing is in no collection, and is its uploader's.
func (v Viewer) owns(kind *Kind, record Record) bool {
	if kind == Images && record["collection"] == nil && v.Role != Admin {
		return v.Role != "" && record.Text("uploaded_by") == v.Name
	}
	return v.Covers(record.Text("collection"))
}

// owned is owns in SQL.
func (v Viewer) owned(kind *Kind) condition {
	switch v.Role {
	case Admin:
		return when("1 = 1")
	case "":
		return when("1 = 0")
	}
	covered := oneOf(kind.sqlOf("collection"), v.Collections)
	if kind == Images {
		return covered.or("t.rubbing IS NULL AND t.seal IS NULL AND t.uploaded_by = ?", v.Name)
	}
	return covered
}

// visible is the SQL condition on the records that the viewer may see.
func (v Viewer) visible(kind *Kind) condition {
	exists, shown := "t.deleted_at IS NULL", when("t.access = 'open'")
	switch kind {
	case Images:
		exists += " AND r.deleted_at IS NULL AND s.deleted_at IS NULL"
		shown = shown.and("coalesce(r.access, s.access) = 'open' AND t.replaced_by IS NULL AND (t.replaces IS NULL OR t.width IS NOT NULL)")
	case Highlights:
		exists, shown = exists+" AND r.deleted_at IS NULL", when("r.access = 'open'")
	case Originals:
		shown = v.linkedFrom(Rubbings)
	case References:
		shown = v.linkedFrom(Rubbings, Images, Series, Knowledge)
	}
	if v.Role == Admin {
		return when(exists)
	}
	return v.owned(kind).or(shown.sql, shown.args...).and(exists)
}

// linkedFrom serves the kinds that have no access of their own. Such a record
// is seen by whoever sees a link to it, and so never tells of a restricted one.
func (v Viewer) linkedFrom(kinds ...*Kind) condition {
	some := when("1 = 0")
	for _, kind := range kinds {
		source := v.followable(kind)
		some = some.or("EXISTS (SELECT 1 FROM "+kind.from()+" WHERE t.id = l.source AND "+source.sql+")", source.args...)
	}
	return when("EXISTS (SELECT 1 FROM links l WHERE l.target = t.id AND "+some.sql+")", some.args...)
}

// followable is true where the viewer sees the link l of the record t.
func (v Viewer) followable(kind *Kind) condition {
	seen := v.owned(kind).or("l.restricted = 0")
	return v.visible(kind).and(seen.sql, seen.args...)
}

// trashed is the condition on the records that the viewer may see in the trash.
func (v Viewer) trashed(kind *Kind) condition {
	if v.MayWrite(kind) != nil {
		return when("1 = 0")
	}
	return v.owned(kind).and("t.deleted_at IS NOT NULL")
}

// isRestricted reports whether a value is only for those who own its record: by
// its element, or because it is a group with an access of its own that is not open.
func isRestricted(e *Element, value any) bool {
	entry, isGroup := asRecord(value)
	return e.Restricted || isGroup && entry["access"] != accessOpen && findElement(e.Children, "access") != nil
}

func (v Viewer) require(roles ...Role) error {
	switch {
	case v.Role == "":
		return Errorf(Unauthenticated, "", "Sign in, or send an API token.")
	case v.Role == Admin, slices.Contains(roles, v.Role):
		return nil
	}
	return Errorf(Forbidden, "", "Your role does not allow this. Ask an admin.")
}

// MayWrite returns nil if the viewer's role allows writing records of a kind at
// all. It lets a caller refuse before it reads a large request.
func (v Viewer) MayWrite(kind *Kind) error {
	if kind == Images {
		return v.require(Curator, Digitizer)
	}
	return v.require(Curator)
}

// MayChange returns nil if the viewer may write records of a kind where this record is.
func (v Viewer) MayChange(kind *Kind, record Record) error {
	if err := v.MayWrite(kind); err != nil || v.owns(kind, record) {
		return err
	}
	return Errorf(Forbidden, "", "This belongs to a collection that your account does not cover. Ask an admin.")
}

// MayAdminister returns nil for an admin.
func (v Viewer) MayAdminister() error { return v.require() }

// MayEditCodes returns nil if the viewer may change a code list, the variants or the glyphs.
func (v Viewer) MayEditCodes(list string) error {
	if list == "collection" || list == "access" {
		return v.require()
	}
	return v.require(Curator)
}

// permit decides on one change. Before is nil for a new record, and after for a deletion.
func (s *session) permit(kind *Kind, before, after Record) error {
	if err := s.viewer.MayWrite(kind); err != nil {
		return err
	}
	if after != nil && kind.join != "" {
		if err := s.inheritCollection(after); err != nil {
			return err
		}
	}
	for _, record := range []Record{before, after} {
		if err := s.viewer.MayChange(kind, record); record != nil && err != nil {
			return err
		}
	}
	if s.viewer.Role != Digitizer {
		return nil
	}
	// Moving an open image elsewhere could publish it as well.
	wasOpen, isOpen := before["access"] == accessOpen, after["access"] == accessOpen
	if wasOpen != isOpen || isOpen && holderOf(before) != holderOf(after) {
		return Errorf(Forbidden, "access", "Only a curator decides what the public sees.")
	}
	return nil
}

// mayReview decides who reads a record's history: those who could change it.
func (s *session) mayReview(id string) error {
	kind := KindOf(id)
	if kind == nil {
		return notFound()
	}
	if err := s.viewer.MayWrite(kind); err != nil {
		return err
	}
	_, err := s.findWhere(kind, id, s.viewer.owned(kind))
	return err
}

// Master returns the image whose master the viewer asks for, if they may have
// it. Masters are for the staff of their collection, even when the image is open.
func (c *Catalogue) Master(ctx context.Context, viewer Viewer, id string) (Record, error) {
	if err := viewer.MayWrite(Images); err != nil {
		return nil, err
	}
	return c.read(ctx, viewer).findToChange(Images, id, 0)
}
