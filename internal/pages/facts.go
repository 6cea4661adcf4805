package pages

import (
	"fmt"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/i18n"
	"tapian/metadata"
)

// fact is one element of a record, ready to be shown.
type fact struct {
	Label  string
	Values []string
}

// facts words the named elements of a record, and leaves out the empty ones.
func (p *pages) facts(c *gin.Context, kind *metadata.Kind, record metadata.Record, keys ...string) []fact {
	language := p.language(c)
	var facts []fact
	for _, key := range keys {
		if e := kind.Element(key); record[key] != nil {
			facts = append(facts, fact{e.Label.In(string(language)), p.wordAll(language, e, record[key])})
		}
	}
	return facts
}

func (p *pages) wordAll(language i18n.Language, e *metadata.Element, value any) []string {
	values, ok := value.([]any)
	if !ok {
		values = []any{value}
	}
	words := make([]string, len(values))
	for i, value := range values {
		switch e.Type {
		case metadata.Coded:
			words[i] = p.codeLabel(language, e.Codes, value)
		case metadata.Group:
			var parts []string
			entry, _ := value.(metadata.Record)
			for _, child := range e.Children {
				if entry[child.Key] != nil && !child.ReadOnly {
					parts = append(parts, p.wordAll(language, child, entry[child.Key])...)
				}
			}
			words[i] = strings.Join(parts, " · ")
		default:
			words[i] = fmt.Sprint(value)
		}
	}
	return words
}
