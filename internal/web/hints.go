package web

import (
	"tapian/internal/i18n"
	"tapian/metadata"
)

// Hint says what in a search was not understood, in the user's language.
type Hint struct {
	Code string `json:"code"`
	// Words are those of the query that are at fault.
	Words string `json:"words"`
	// Suggestion is the name of the element that may have been meant.
	Suggestion string `json:"suggestion,omitempty"`
	Detail     string `json:"detail"`
}

// WordHints translates the hints of a search. It never returns nil.
func WordHints(language i18n.Language, hints []metadata.SearchHint) []Hint {
	worded := []Hint{}
	for _, hint := range hints {
		detail := language.T(hint.Message.Format, hint.Message.Args...)
		worded = append(worded, Hint{Code: hint.Code, Words: hint.Words, Suggestion: hint.Suggestion, Detail: detail})
	}
	return worded
}
