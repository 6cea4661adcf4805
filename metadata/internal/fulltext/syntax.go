package fulltext

import (
	"slices"
	"strings"
	"unicode"

	"tapian/internal/carved"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

const (
	mostWords = 16
	// mostWildWords bounds the words with wildcards, for which a signature rules few documents out.
	mostWildWords = 4
	// longestGap bounds the wildcards in a row, which a scan steps through wherever the character before them stands.
	longestGap = 10
)

// Expression is a parsed query. It is safe for concurrent use.
type Expression struct {
	// Hints say what in the query was not understood, and so was taken as plain text or left out.
	Hints []Hint
	// All clauses must hold, each by any one of its terms.
	clauses [][]*term
}

// Hint is a fault in a query, and the words at fault.
type Hint struct {
	Fault Fault
	Words string
}

// Fault is a kind of mistake in a query.
type Fault int

// The faults.
const (
	UnclosedQuote Fault = iota
	// StrayOr is an OR without a word on both sides.
	StrayOr
	// UnknownElement is what looks like an element's name before a colon. It may as well be part of a title.
	UnknownElement
	// NothingAfter is a minus sign or an element's name with no word after it, or empty quotes.
	NothingAfter
	// OnlyWildcards is a word with no character to look for. It finds those very marks.
	OnlyWildcards
	// TooManyWords are left out.
	TooManyWords
	// TooManyWildcards is a word whose wildcards are taken as they stand, since enough other words have some,
	// or it has too many in a row.
	TooManyWildcards
)

// Elements gives the paths of the elements that a normalized name means, or nil.
type Elements func(name string) []string

type parser struct {
	Expression
	folder    *hanzi.Folder
	elements  Elements
	wildWords int
}

// Parse reads a query. No query is refused: what is not syntax is text. Elements may be nil.
//
//	A B     both             "A"    that very form, spaces and all
//	A OR B  either           A?B    any one character between them, as does A□B
//	-A      without          題名:A  in that element
func Parse(f *hanzi.Folder, query string, elements Elements) *Expression {
	p := &parser{folder: f, elements: elements}
	tokens := p.split(query)
	words, joins := 0, false
	for i := 0; i < len(tokens); i++ {
		if isOr(tokens[i]) {
			if words > 0 && !joins && i+1 < len(tokens) && !isOr(tokens[i+1]) {
				joins = true
				continue
			}
			p.hint(StrayOr, tokens[i])
		}
		if words == mostWords {
			p.hint(TooManyWords, strings.Join(tokens[i:], " "))
			break
		}

		terms, used := p.readTerms(tokens[i:])
		i += used - 1
		switch {
		case len(terms) == 0:
			continue
		case joins:
			p.clauses[len(p.clauses)-1] = append(p.clauses[len(p.clauses)-1], terms...)
		default:
			p.clauses = append(p.clauses, terms)
		}
		words, joins = words+1, false
	}
	return &p.Expression
}

func isOr(token string) bool { return token == "OR" || token == "ＯＲ" }

func isQuote(r rune) bool { return r == '"' || r == '“' || r == '”' || r == '＂' }

func (p *parser) hint(fault Fault, words string) { p.Hints = append(p.Hints, Hint{fault, words}) }

// split cuts a query at its spaces, except for those in quotes. A quote opens only where a word could begin.
func (p *parser) split(query string) (tokens []string) {
	rest := []rune(strings.TrimSpace(query))
	for len(rest) > 0 {
		end := 0
		for end < len(rest) && !isSeparator(rest[end]) {
			mayOpen := end == 0 || strings.ContainsRune("-－:：", rest[end-1])
			if isQuote(rest[end]) && mayOpen {
				length := slices.IndexFunc(rest[end+1:], isQuote)
				if length < 0 {
					p.hint(UnclosedQuote, string(rest[end:]))
				}
				end += length + 1
			}
			end++
		}
		if end > 0 {
			tokens = append(tokens, string(rest[:end]))
		}
		rest = rest[min(end+1, len(rest)):]
	}
	return tokens
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }

// readTerms reads the first token, and the second too if the first only names an element. Any one of the terms will do.
func (p *parser) readTerms(tokens []string) (terms []*term, used int) {
	typed := hanzi.Normalize(nil, tokens[0], nil)
	if len(typed) == 0 {
		return nil, 1
	}
	asText := newTerm(p.folder, word{text: typed})

	rest, isExcluded := typed, typed[0] == '-'
	if isExcluded {
		rest = rest[1:]
	}
	elements, rest := p.cutElement(rest)
	used = 1
	if elements != nil && len(rest) == 0 && len(tokens) > 1 && !isOr(tokens[1]) {
		rest, used = hanzi.Normalize(nil, tokens[1], nil), 2
	}
	w := p.readWord(rest, elements)
	if len(w.text) == 0 {
		p.hint(NothingAfter, tokens[0])
		return []*term{asText}, used
	}

	asked := newTerm(p.folder, w)
	asked.isExcluded = isExcluded
	// A record may hold what looks like syntax: the -01 of a number, or "書體: 隸" in its remarks.
	if isExcluded && packed.IsDigit(typed[1]) || !isExcluded && elements != nil {
		return []*term{asked, asText}, used
	}
	return []*term{asked}, used
}

// cutElement takes an element's name and its colon from the start of a token, if they are there.
func (p *parser) cutElement(token []rune) (elements []string, rest []rune) {
	colon := slices.Index(token, ':')
	if colon <= 0 || p.elements == nil || isQuote(token[0]) {
		return nil, token
	}
	name := string(token[:colon])
	if elements := p.elements(name); len(elements) > 0 {
		return elements, token[colon+1:]
	}
	if !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && r != '_' && r != '.' }) {
		p.hint(UnknownElement, name)
	}
	return nil, token
}

func (p *parser) readWord(text []rune, elements []string) word {
	w := word{text: text, elements: elements}
	if len(text) >= 2 && isQuote(text[0]) && slices.IndexFunc(text[1:], isQuote) == len(text)-2 {
		w.text, w.isQuoted = []rune(strings.TrimSpace(string(text[1:len(text)-1]))), true
	} else if len(text) > 1 && isQuote(text[0]) && !slices.ContainsFunc(text[1:], isQuote) {
		w.text = text[1:] // The quote was never closed.
	}
	isWild := func(r rune) bool { return isWildcard(r) && (r == '?' || !w.isQuoted) }
	if !slices.ContainsFunc(w.text, isWild) {
		return w
	}

	hasCharacter := slices.ContainsFunc(w.text, func(r rune) bool { return !isWild(r) && !carved.IsEditorsMark(r) })
	switch {
	case !hasCharacter && elements == nil:
		p.hint(OnlyWildcards, string(text))
	case p.wildWords == mostWildWords || longestRun(w.text, isWild) > longestGap:
		p.hint(TooManyWildcards, string(text))
	default:
		w.hasWildcards = true
		p.wildWords++
	}
	return w
}

// longestRun passes over editors' marks, as a search of a transcription does.
func longestRun(text []rune, isWild func(rune) bool) int {
	longest, run := 0, 0
	for _, r := range text {
		if isWild(r) {
			run++
		} else if !carved.IsEditorsMark(r) {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}
