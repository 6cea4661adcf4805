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

// visible is the SQL condition on the records that the viewer may see.
func (v Viewer) visible(kind *Kind) condition {
	exists, public, collection := "t.deleted_at IS NULL", "t.access = 'open'", "t.collection"
	if kind == Images {
		exists += " AND r.deleted_at IS NULL"
		public += " AND r.access = 'open' AND t.replaced_by IS NULL AND (t.replaces IS NULL OR t.status = 'ready')"
		collection = "r.collection"
	}
	switch v.Role {
	case Admin:
		return when(exists)
	case "":
		return when(exists).and(public)
	}
	allowed := oneOf(collection, v.Collections).or(public)
	if kind == Images {
		// An image that waits for its rubbing is in no collection, and is its uploader's.
		allowed = allowed.or("t.rubbing IS NULL AND t.uploaded_by = ?", v.Name)
	}
	return allowed.and(exists)
}

// owns reports whether the viewer's role holds for a record.
func (v Viewer) owns(kind *Kind, record Record) bool {
	if kind == Images && record["rubbing"] == nil && v.Role != Admin {
		return v.Role != "" && record.Text("uploaded_by") == v.Name
	}
	return v.Covers(record.Text("collection"))
}

// redact removes the elements that the viewer may not see.
func (v Viewer) redact(kind *Kind, record Record) {
	if !v.owns(kind, record) {
		dropRestricted(kind.Elements, record)
	}
}

func dropRestricted(elements []*Element, record Record) {
	for _, e := range elements {
		if e.Restricted {
			delete(record, e.Key)
		}
		for _, entry := range record.Groups(e.Key) {
			dropRestricted(e.Children, entry)
		}
	}
}

// MayWrite returns nil if the viewer's role allows writing records of a kind at
// all. It lets a caller refuse before it reads a large request.
func (v Viewer) MayWrite(kind *Kind) error {
	switch {
	case v.Role == "":
		return Errorf(Unauthenticated, "", "Sign in, or send an API token.")
	case v.Role == Admin, v.Role == Curator, v.Role == Digitizer && kind == Images:
		return nil
	}
	return Errorf(Forbidden, "", "Your role does not allow this. Ask an admin.")
}

// permit decides on one change. Before is nil for a new record, and after for a deletion.
func (s *session) permit(kind *Kind, before, after Record) error {
	if err := s.viewer.MayWrite(kind); err != nil {
		return err
	}
	if kind == Images && after != nil && after["rubbing"] != nil {
		var collection string
		if err := s.one(&collection, "SELECT collection FROM rubbings WHERE id = ?", after["rubbing"]); err != nil {
			return err
		}
		after["collection"] = collection
	}
	for _, record := range []Record{before, after} {
		if record != nil && !s.viewer.owns(kind, record) {
			return Errorf(Forbidden, "", "This belongs to a collection that your account does not cover. Ask an admin.")
		}
	}
	if s.viewer.Role != Digitizer {
		return nil
	}
	// Moving an open image to another rubbing could publish it as well.
	wasOpen, isOpen := before["access"] == accessOpen, after["access"] == accessOpen
	if wasOpen != isOpen || isOpen && before["rubbing"] != after["rubbing"] {
		return Errorf(Forbidden, "access", "Only a curator decides what the public sees.")
	}
	return nil
}

// Master returns the image whose master the viewer asks for, if they may have
// it. Masters are for the staff of their collection, even when the image is open.
func (c *Catalogue) Master(ctx context.Context, viewer Viewer, id string) (Record, error) {
	if err := viewer.MayWrite(Images); err != nil {
		return nil, err
	}
	return c.read(ctx, viewer).findToChange(Images, id, 0)
}
