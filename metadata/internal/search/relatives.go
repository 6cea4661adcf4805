package search

import (
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/dating"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/syntax"
	"tapian/metadata/internal/table"
)

// relatives are the records outside the trash that some rubbings are linked with, whoever may see them.
type relatives struct {
	// originals and their dates are by the original's id.
	originals map[string]schema.Record
	dates     map[string]dating.Result
	// linked has the records of the syntax.LinkedKinds, by id.
	linked map[string]*relative
	// series has those that hold each rubbing, by the rubbing's id.
	series map[string][]*relative
}

// A relative is a record that lends some of its texts to a rubbing.
type relative struct {
	record schema.Record
	texts  []fulltext.Text
	// isShown says that whoever sees the link sees the record. Otherwise only its owners do.
	isShown bool
}

func newRelative(kind *schema.Kind, record schema.Record, isShown bool) *relative {
	r := &relative{record: record, isShown: isShown}
	schema.Walk(kind.Elements, record, func(node schema.Node) {
		weight := schema.DetailsOf(node.Element).SearchedThroughLinks
		if weight != schema.NotSearched && !policy.SearchedByOwnersOnly(node) {
			r.texts = append(r.texts, fulltext.Text{Element: node.PlainPath, Value: node.Text(), Weight: indexWeights[weight]})
		}
	})
	r.texts = append(r.texts, fulltext.Text{Element: element.ID, Value: record.ID(), Weight: fulltext.Aside})
	return r
}

func relativesOf(s *store.Session, rubbings []schema.Record) (*relatives, error) {
	originals, err := originalsOf(s, rubbings)
	if err != nil {
		return nil, err
	}
	series, err := seriesOf(s, rubbings)
	if err != nil {
		return nil, err
	}
	related := &relatives{originals: originals, series: series, dates: map[string]dating.Result{}, linked: map[string]*relative{}}
	for id, original := range originals {
		related.dates[id] = s.Vocabulary.DateOfOriginal(original)
	}

	links := slices.Compact(slices.Sorted(slices.Values(schema.Links(schema.Rubbings, rubbings...))))
	for _, kind := range syntax.LinkedKinds {
		for ids := range slices.Chunk(schema.IDsOfKind(kind, links), database.ChunkSize) {
			records, err := loadLive(s, kind, ids)
			if err != nil {
				return nil, err
			}
			for _, record := range records {
				related.linked[record.ID()] = newRelative(kind, record, policy.MayBePublic(kind, record))
			}
		}
	}
	return related, nil
}

// loadLive reads those of some records that are not in the trash.
func loadLive(s *store.Session, kind *schema.Kind, ids []string) ([]schema.Record, error) {
	return table.Load(s.Conn, kind, clause.OneOf("t.id", ids).AndWhen("t.deleted_at IS NULL"))
}

// originalsOf reads the rubbings' originals, by id. Whoever sees a rubbing sees its original.
func originalsOf(s *store.Session, rubbings []schema.Record) (map[string]schema.Record, error) {
	var ids []string
	for _, rubbing := range rubbings {
		ids = append(ids, rubbing.Texts(element.Original)...)
	}
	found, err := loadLive(s, schema.Originals, ids)
	if err != nil {
		return nil, err
	}
	originals := map[string]schema.Record{}
	for _, original := range found {
		originals[original.ID()] = original
	}
	return originals, nil
}

// seriesOf reads only the columns of each series, since its list of members may be long.
func seriesOf(s *store.Session, rubbings []schema.Record) (map[string][]*relative, error) {
	var rows []struct {
		Rubbing, ID, Title, Collection string
		Public                         bool
	}
	public := policy.Visible(policy.Public, schema.Series)
	where := policy.Visible(policy.System, schema.Series).
		AndWhen("t.id = l.source AND l.path = ?", element.Members).
		And(clause.OneOf("l.target", schema.IDs(rubbings)))
	query := "SELECT l.target AS rubbing, t.id, t.title, t.collection, " + public.SQL + " AS public FROM links l, " +
		table.From(schema.Series) + " WHERE " + where.SQL + " ORDER BY t.number"
	if err := s.Select(&rows, query, slices.Concat(public.Args, where.Args)...); err != nil {
		return nil, err
	}

	// The open ones come first, so that their places in a snippet's path tell nothing of the others.
	series := map[string][]*relative{}
	for _, isPublic := range []bool{true, false} {
		for _, row := range rows {
			if row.Public == isPublic {
				record := schema.Record{element.ID: row.ID, element.Title: row.Title, element.Collection: row.Collection}
				series[row.Rubbing] = append(series[row.Rubbing], newRelative(schema.Series, record, row.Public))
			}
		}
	}
	return series, nil
}

// searchedTexts gives, by id, the texts by which the viewer can find some rubbings that were read for them.
func searchedTexts(s *store.Session, rubbings []schema.Record) (map[string][]fulltext.Text, error) {
	related, err := relativesOf(s, rubbings)
	if err != nil {
		return nil, err
	}
	texts := map[string][]fulltext.Text{}
	for _, rubbing := range rubbings {
		document := documentOf(s.Vocabulary, rubbing, related)
		texts[rubbing.ID()] = slices.DeleteFunc(document.Texts, func(text fulltext.Text) bool {
			return !text.IsFor(s.Viewer.Covers, document.Collection)
		})
	}
	return texts, nil
}
