package rows

import (
	"maps"
	"slices"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
)

// stones finds the original that a row means among those that the catalogue had before the import.
// Many stones share a name such as 造像記, so the name alone does not decide.
type stones struct {
	ids map[stoneName][]string
	// values has what each of those originals says, by id and then path. It is filled as needed.
	values map[string]map[string]string
}

type stoneName struct{ title, collection string }

func nameOfStone(original schema.Record) stoneName {
	return stoneName{title: schema.ComparisonKey(original.Text(element.Title)), collection: original.Text(element.Collection)}
}

// readStones must run before the import has made any original.
func (r *Run) readStones() error {
	// Only a sheet of rubbings looks for originals by name.
	if !slices.ContainsFunc(r.Request.Rows, func(row Row) bool { return row.Kind == schema.Rubbings && row.Cells != nil }) {
		return nil
	}
	var originals []struct{ ID, Title, Collection string }
	where := policy.Owned(r.Viewer, schema.Originals).And(clause.When("t.deleted_at IS NULL"))
	err := r.Select(&originals, "SELECT id, title, collection FROM originals t WHERE "+where.SQL+" ORDER BY number", where.Args...)
	if err != nil {
		return err
	}
	r.stones = &stones{ids: map[stoneName][]string{}, values: map[string]map[string]string{}}
	for _, original := range originals {
		name := stoneName{title: schema.ComparisonKey(original.Title), collection: original.Collection}
		r.stones.ids[name] = append(r.stones.ids[name], original.ID)
	}
	return nil
}

// findStone returns the id of the one original that has the wanted name, and already says all else that is wanted.
// It returns "" if there is none. The doubt tells the librarian of a choice that was not obvious.
func (r *Run) findStone(wanted schema.Record) (id string, doubt *fault.Error, err error) {
	namesakes := r.stones.ids[nameOfStone(wanted)]
	if err := r.readStoneValues(namesakes); err != nil {
		return "", nil, err
	}

	values := valuesOfStone(wanted)
	var same, fuller, compatible []string
	for _, id := range namesakes {
		has := r.stones.values[id]
		agrees, hasAll := compare(has, values)
		switch {
		case hasAll && len(has) == len(values):
			same = append(same, id)
		case hasAll:
			fuller = append(fuller, id)
		case agrees:
			compatible = append(compatible, id)
		}
	}

	possible := slices.Concat(same, fuller, compatible)
	switch {
	case len(same) == 1:
		return same[0], nil, nil
	case len(same) == 0 && len(fuller) == 1:
		return fuller[0], fault.Errorf(fault.Conflict, element.Title,
			"This is taken to be the original object %s, which has the same name and agrees with the row.", fuller[0]), nil
	case len(possible) > 0:
		return "", fault.Errorf(fault.Conflict, element.Title,
			"A new original object is made, though %s has the same name. Merge them if they are one.", possible[0]), nil
	}
	return "", nil, nil
}

// compare reports whether an original contradicts none of some values, and whether it has them all.
func compare(has, values map[string]string) (agrees, hasAll bool) {
	hasAll = true
	for path, value := range values {
		own, isSaid := has[path]
		if isSaid && own != value {
			return false, false
		}
		hasAll = hasAll && isSaid
	}
	return true, hasAll
}

func (r *Run) readStoneValues(ids []string) error {
	// The originals of one name are read together.
	if len(ids) == 0 || r.stones.values[ids[0]] != nil {
		return nil
	}
	for some := range slices.Chunk(ids, database.ChunkSize) {
		originals, err := r.FindAll(schema.Originals, some)
		if err != nil {
			return err
		}
		for _, original := range originals {
			r.stones.values[original.ID()] = valuesOfStone(original)
		}
	}
	return nil
}

// valuesOfStone has what an original says beside its name.
func valuesOfStone(original schema.Record) map[string]string {
	values := maps.Collect(valuesOf(schema.Originals, original))
	delete(values, element.Title)
	return values
}
