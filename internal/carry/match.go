package carry

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/metadata"
)

// This file says which character of the source's text is which of the target's. One text may be a small part of the other,
// and the fewest edits may then pair a common character with its twin far away. So only runs are trusted, and what is near them.

const (
	// shortestRun is how many characters in a row must be the same for their pairing to be trusted.
	shortestRun = 3
	// reach is how many characters may be missing or different between a trusted one and the next.
	reach = 3
)

// match is the target's character for one of the source's.
type match struct {
	position   int
	character  string
	isDoubtful bool
}

// matchTexts gives the matches of each of the source's transcriptions, by its id and then by its positions.
func (c Carrier) matchTexts(ctx context.Context, from source, transcription metadata.Record) map[string]map[int]match {
	target := charactersOf(transcription)
	matches := map[string]map[int]match{}
	for id, theirs := range transcriptionsOf(from.rubbing) {
		matches[id] = matchCharacters(c.respell(ctx, charactersOf(theirs), target), target)
	}
	return matches
}

func charactersOf(transcription metadata.Record) []string {
	return carved.Texts(carved.Split(transcription.Text(element.Text)))
}

// respell writes characters in the variants that the target uses, as search knows them.
func (c Carrier) respell(ctx context.Context, characters, target []string) []string {
	spellings := map[string]string{}
	for _, character := range target {
		if isPlainHan(character) {
			spellings[character] = character
		}
	}
	used := strings.Join(slices.Sorted(maps.Keys(spellings)), " ")

	respelled := slices.Clone(characters)
	for i, character := range characters {
		if !isPlainHan(character) {
			continue
		}
		if spellings[character] == "" {
			spellings[character] = character
			if found := c.Catalogue.Find(ctx, character, used); len(found) > 0 {
				spellings[character] = used[found[0][0]:found[0][1]]
			}
		}
		respelled[i] = spellings[character]
	}
	return respelled
}

// isPlainHan is false of a placeholder or a description, which search would take for a pattern.
func isPlainHan(character string) bool {
	return !strings.ContainsFunc(character, func(r rune) bool { return !unicode.In(r, unicode.Han, unicode.Variation_Selector) })
}

// matchCharacters gives the target's character for each position of the source that has one.
func matchCharacters(source, target []string) map[int]match {
	guesses := carved.FormerPositions(target, source)
	p := pairing{source: source, target: target, guesses: guesses, matches: map[int]match{}, taken: map[int]bool{}}
	p.trustRuns()
	p.extend(1)
	p.extend(-1)
	return p.matches
}

type pairing struct {
	source, target []string
	guesses        []int
	matches        map[int]match
	// taken has the target's positions that are in a match.
	taken map[int]bool
}

// pair doubts a box whose character is read otherwise, or was drawn round one that is lost on the source alone.
func (p pairing) pair(from, to int, isDoubtful bool) {
	differs := p.source[from] != p.target[to] && !carved.IsLost(p.target[to])
	p.matches[from] = match{position: to, character: p.target[to], isDoubtful: isDoubtful || differs}
	p.taken[to] = true
}

// trustRuns pairs each run of guesses that has enough of the same characters. Two equal texts are one such run.
func (p pairing) trustRuns() {
	needed := min(shortestRun, len(p.source), len(p.target))
	if slices.Equal(p.source, p.target) {
		needed = 0
	}
	for start := 0; start < len(p.source); {
		if p.guesses[start] == carved.NoPosition {
			start++
			continue
		}
		end, same := start, 0
		for ; end < len(p.source) && p.guesses[end] == p.guesses[start]+end-start; end++ {
			if p.source[end] == p.target[p.guesses[end]] && !carved.IsLost(p.source[end]) {
				same++
			}
		}
		for from := start; from < end && same >= needed; from++ {
			p.pair(from, p.guesses[from], false)
		}
		start = end
	}
}

// extend goes on from each match, forwards for a step of 1 and backwards for -1, while the texts nearly agree.
func (p pairing) extend(step int) {
	from := 0
	if step < 0 {
		from = len(p.source) - 1
	}
	last := carved.NoPosition
	for ; from >= 0 && from < len(p.source); from += step {
		if _, isMatched := p.matches[from]; !isMatched && last != carved.NoPosition {
			p.pairAfter(from, last, step)
		}
		if _, isMatched := p.matches[from]; isMatched {
			last = from
		}
	}
}

// pairAfter pairs a character by the match at the source's position last, if it can.
func (p pairing) pairAfter(from, last, step int) {
	lastTo := p.matches[last].position
	isFree := func(to int) bool {
		if to < 0 || to >= len(p.target) || (to-lastTo)*step <= 0 || (to-lastTo)*step > reach+1 {
			return false
		}
		for between := to; between != lastTo; between -= step {
			if p.taken[between] {
				return false
			}
		}
		return true
	}
	if (from-last)*step > reach+1 {
		return
	}

	next, guess := lastTo+from-last, p.guesses[from]
	switch {
	case isFree(next) && p.source[from] == p.target[next]:
		p.pair(from, next, p.matches[last].isDoubtful || carved.IsLost(p.source[from]))
	case isFree(guess) && p.source[from] == p.target[guess]:
		p.pair(from, guess, true)
	case isFree(next) && (carved.IsLost(p.source[from]) || carved.IsLost(p.target[next])) && !p.isGuessedNear(next, from):
		p.pair(from, next, true)
	}
}

// isGuessedNear reports whether the target's character has its twin in a neighbour of the source's, which has the better claim.
func (p pairing) isGuessedNear(to, from int) bool {
	near := p.guesses[max(from-reach, 0):min(from+reach+1, len(p.guesses))]
	return p.guesses[from] != to && slices.Contains(near, to)
}
