package store

import (
	"strings"
	"sync"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
)

// This file has what the package listing needs of each record and each kind.

// plainFolder has none of staff's variants, since what it folds is stored.
var plainFolder = sync.OnceValue(func() *hanzi.Folder { return hanzi.NewFolder(nil) })

// FoldWord gives a word the form that it has in a search key.
func FoldWord(word string) string { return plainFolder().Fold(word) }

// searchKey is the text in which a list looks for words: a record's titles, numbers and names.
func searchKey(kind *schema.Kind, record schema.Record) string {
	var texts []string
	schema.Walk(kind.Elements, record, func(node schema.Node) {
		weight := schema.DetailsOf(node.Element).Searched
		isTitleOrName := weight == schema.AsTitle || weight == schema.AsName
		if isTitleOrName && node.Type != schema.Coded && !policy.OwnersOnly(node) {
			texts = append(texts, plainFolder().Fold(node.Text()))
		}
	})
	return strings.Join(texts, " ")
}

// Filter turns what was typed into a condition on a list.
type Filter func(s *Session, typed string) (clause.Condition, error)

// NumberFilter finds a number whatever its case or width, by the column that holds its comparison key.
func NumberFilter(column string) Filter {
	return func(_ *Session, typed string) (clause.Condition, error) {
		return clause.When(column+" = ?", schema.ComparisonKey(typed)), nil
	}
}

// ReadBool reads the value of a filter that takes true or false.
func ReadBool(key, typed string) (bool, error) {
	if typed != "true" && typed != "false" {
		return false, fault.Errorf(fault.Invalid, key, "%q is not in the code list. Use one of: %s.", typed, "true, false")
	}
	return typed == "true", nil
}

// BoolFilter is true where a condition holds, or where it does not, as was typed.
func BoolFilter(key, typed string, condition clause.Condition) (clause.Condition, error) {
	wanted, err := ReadBool(key, typed)
	if err != nil {
		return clause.Condition{}, err
	}
	if wanted {
		return condition, nil
	}
	return clause.When("("+condition.SQL+") IS NOT TRUE", condition.Args...), nil
}
