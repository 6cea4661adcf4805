package rules

import (
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
)

// hasPicture names the filter for the rubbings of which the viewer can browse a picture, and for their highlights.
// Unlike the search index's has_image, it is never behind.
const hasPicture = "has_picture"

// pictureFilter makes that filter for a column that holds the id of a rubbing.
func pictureFilter(column string) store.Filter {
	return func(s *store.Session, typed string) (clause.Condition, error) {
		browsed := policy.Visible(s.Viewer, schema.Images).
			AndWhen("t.display_order > 0 AND t.replaced_by IS NULL").
			AndWhen("EXISTS (SELECT 1 FROM image_pages p WHERE p.image = t.id)")
		pictured := "SELECT t.rubbing FROM " + table.From(schema.Images) + " WHERE " + browsed.SQL
		return store.BoolFilter(hasPicture, typed, clause.When(column+" IN ("+pictured+")", browsed.Args...))
	}
}
