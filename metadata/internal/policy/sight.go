package policy

import (
	"strings"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/table"
)

// This file says who sees what. Its conditions name tables as the package table does, and l is a row of links.

const (
	open       = "open"
	restricted = "restricted"
)

// Owned is Owns as a condition.
func Owned(v Viewer, kind *schema.Kind) clause.Condition {
	switch v.Role {
	case Admin:
		return clause.Always()
	case "":
		return clause.Never()
	}
	covered := clause.OneOf(table.Expression(kind, element.Collection), v.Collections)
	if kind != schema.Images {
		return covered
	}
	// Nobody has said yet what a waiting scan shows, so the inbox is only for those who work on images.
	if v.MayWrite(kind) != nil {
		return covered.AndWhen("t.inbox_collection IS NULL").Or(InOwnInbox(v.Name))
	}
	return covered.Or(InOwnInbox(v.Name)).Or(inNoCollection.And(sharedWith(v.Collections)))
}

// AccountID is the SQL for the id of the account that has a name now. A name that is no account's stands for itself.
func AccountID(name string) clause.Condition {
	return clause.When("coalesce((SELECT u.id FROM users u WHERE u.name = ?), ?)", name, name)
}

// InOwnInbox is true of the images that an account has uploaded, and that have never been in a collection.
func InOwnInbox(name string) clause.Condition {
	account := AccountID(name)
	return inNoCollection.AndWhen("t.uploader = "+account.SQL, account.Args...)
}

var inNoCollection = clause.When("t.rubbing IS NULL AND t.seal IS NULL AND t.inbox_collection IS NULL")

// sharedWith is true of the images whose uploader had one of the collections, and named none.
func sharedWith(collections []string) clause.Condition {
	return clause.Exists("image_inboxes b", clause.When("b.image = t.id").And(clause.OneOf("b.collection", collections)))
}

// MayGoUnaskedTo is true of the waiting images that a rubbing of a collection may draw to itself:
// those that wait for that collection's staff, and those that wait for no collection's.
func MayGoUnaskedTo(collection string) clause.Condition {
	forAnyone := sharedWith([]string{collection}).OrWhen("NOT EXISTS (SELECT 1 FROM image_inboxes b WHERE b.image = t.id)")
	return clause.When("t.inbox_collection = ?", collection).Or(inNoCollection.And(forAnyone))
}

// Visible is true of the records that the viewer may see.
func Visible(v Viewer, kind *schema.Kind) clause.Condition {
	if v.Role == Admin {
		return notTrashed(kind)
	}
	return Owned(v, kind).Or(shownToOthers(v, kind)).And(notTrashed(kind))
}

// notTrashed is true unless the record, or the rubbing or seal that it belongs to, is in the trash.
func notTrashed(kind *schema.Kind) clause.Condition {
	switch kind {
	case schema.Images:
		return clause.When("t.deleted_at IS NULL AND r.deleted_at IS NULL AND s.deleted_at IS NULL")
	case schema.Highlights:
		return clause.When("t.deleted_at IS NULL AND r.deleted_at IS NULL")
	}
	return clause.When("t.deleted_at IS NULL")
}

// ShownWithHolder is true of the images that the public sees while their rubbing or seal is open.
var ShownWithHolder = clause.When("t.access = 'open' AND t.replaced_by IS NULL AND (t.replaces IS NULL OR t.width IS NOT NULL)")

// shownToOthers is true of the records that the viewer sees without owning them.
func shownToOthers(v Viewer, kind *schema.Kind) clause.Condition {
	switch kind {
	case schema.Images:
		return ShownWithHolder.AndWhen("coalesce(r.access, s.access) = 'open'")
	case schema.Highlights:
		return clause.When("r.access = 'open'")
	case schema.Originals:
		return linkedFrom(v, schema.Rubbings)
	case schema.References:
		return linkedFrom(v, schema.Rubbings, schema.Images, schema.Series, schema.Knowledge)
	}
	return clause.When("t.access = 'open'")
}

// linkedFrom serves the kinds that have no access of their own. Such a record
// is seen by whoever sees a link to it, and so never tells of a restricted one.
func linkedFrom(v Viewer, sources ...*schema.Kind) clause.Condition {
	anySource := clause.Never()
	for _, kind := range sources {
		source := clause.When("t.id = l.source").And(Followable(v, kind))
		anySource = anySource.Or(clause.Exists(table.From(kind), source))
	}
	return clause.Exists("links l", clause.When("l.target = t.id").And(anySource))
}

// Followable is true where the viewer sees the record t and its link l.
func Followable(v Viewer, kind *schema.Kind) clause.Condition {
	return Visible(v, kind).And(LinkShown(v, kind))
}

// LinkShown is true where a viewer who sees the record t also sees its link l.
func LinkShown(v Viewer, kind *schema.Kind) clause.Condition {
	return Owned(v, kind).OrWhen("l.restricted = 0")
}

// Trashed is true of the records that the viewer may see in the trash.
func Trashed(v Viewer, kind *schema.Kind) clause.Condition {
	if v.MayWrite(kind) != nil {
		return clause.Never()
	}
	return Owned(v, kind).AndWhen("t.deleted_at IS NOT NULL")
}

// IsOpen reports whether a record or an entry has been opened. That alone does not make it public.
func IsOpen(record schema.Record) bool { return record[element.Access] == open }

// hasOwnAccess reports whether each value of a group is opened or restricted by itself.
func hasOwnAccess(group *schema.Element) bool {
	return schema.Find(group.Children, element.Access) != nil
}

// isRestricted reports whether a value is only for those who own its record: by
// its element, or because it is a group with an access of its own that is not open.
func isRestricted(e *schema.Element, value any) bool {
	if e.Restricted {
		return true
	}
	entry, isGroup := schema.AsRecord(value)
	return isGroup && !IsOpen(entry) && hasOwnAccess(e)
}

// OwnersOnly reports whether a value, or any group around it, is only for those who own its record.
func OwnersOnly(node schema.Node) bool {
	if isRestricted(node.Element, node.Value) {
		return true
	}
	return node.Outer != nil && OwnersOnly(*node.Outer)
}

// SearchedByOwnersOnly reports whether a value finds its record only for those who own that.
func SearchedByOwnersOnly(node schema.Node) bool {
	if isRestricted(node.Element, node.Value) || schema.DetailsOf(node.Element).SearchedByOwners {
		return true
	}
	return node.Outer != nil && SearchedByOwnersOnly(*node.Outer)
}

// MaySearchBy reports whether an element can find anything for the viewer.
func MaySearchBy(v Viewer, e *schema.Element) bool {
	isForOwners := e.Restricted || schema.DetailsOf(e).SearchedByOwners
	return !isForOwners || v.requireInSomeCollection(Curator, Digitizer, Reader) == nil
}

// Conceal returns a record that the viewer may see without the parts that they may not.
// The filter picks the links that lead to records which the viewer may not see.
func Conceal(v Viewer, kind *schema.Kind, record schema.Record, hiddenLinks schema.Filter) schema.Record {
	owned := Owns(v, kind, record)
	return schema.Prune(kind.Elements, record, func(e *schema.Element, value any) bool {
		return hiddenLinks(e, value) || !owned && isRestricted(e, value)
	})
}

// SeesWorkOnBoxes reports whether a viewer who sees a rubbing also sees those of its character boxes that are
// not accepted, or that are on an image which is not for browsing.
func SeesWorkOnBoxes(v Viewer, rubbing schema.Record) bool { return Owns(v, schema.Rubbings, rubbing) }

// MayFilterBy reports whether a list may be narrowed by an element. Counting hits would tell a restricted one's value.
func MayFilterBy(e *schema.Element) bool { return !e.Restricted }

// CacheKey is the same for viewers who see the same.
func CacheKey(v Viewer) string {
	if v.Role == "" {
		return ""
	}
	return strings.Join(append([]string{v.Name, string(v.Role)}, v.Collections...), "\x00")
}
