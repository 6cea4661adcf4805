package sso

import (
	"cmp"
	"strings"
	"unicode"
)

// Person is someone for whom the provider vouches.
type Person struct {
	// Issuer and Subject together say who it is.
	Issuer, Subject string
	// Name, Login and Email are only for showing, and may be empty. At many providers people choose their own.
	Name, Login, Email string
}

const (
	// maxSubjectBytes is the limit that OpenID Connect sets.
	maxSubjectBytes = 255
	maxClaimLength  = 120
)

// isSubject refuses what could not be stored as it is. A subject is never tidied, or two people might become one.
func isSubject(subject string) bool {
	isSpoilt := func(r rune) bool { return unicode.IsControl(r) || r == unicode.ReplacementChar }
	return subject != "" && len(subject) <= maxSubjectBytes && !strings.ContainsFunc(subject, isSpoilt)
}

// describe fills in what is still empty.
func (p *Person) describe(said claims) {
	p.Name = cmp.Or(p.Name, said.text("name"), strings.TrimSpace(said.text("family_name")+" "+said.text("given_name")))
	p.Login = cmp.Or(p.Login, said.text("preferred_username"), said.text("upn"))
	p.Email = cmp.Or(p.Email, said.text("email"))
}

// claims are what a provider says of someone.
type claims map[string]any

// text gives a claim as one short line, without the characters that could steer a terminal or reverse a page's text.
func (c claims) text(name string) string {
	value := c[name]
	// A directory's attribute may have several values.
	if several, ok := value.([]any); ok && len(several) > 0 {
		value = several[0]
	}
	text, _ := value.(string)

	words := strings.FieldsFunc(text, func(r rune) bool {
		return unicode.In(r, unicode.White_Space, unicode.Cc, unicode.Bidi_Control)
	})
	line := []rune(strings.Join(words, " "))
	if len(line) > maxClaimLength {
		return string(line[:maxClaimLength]) + "…"
	}
	return string(line)
}
