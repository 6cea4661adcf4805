// Package wording gives each character of a transcription a key that lasts through corrections, so that a box can name it.
package wording

import (
	"slices"
	"strings"

	"tapian/internal/carved"
)

// Wording is a transcription's characters, each with a key that it keeps through corrections.
type Wording struct {
	Characters []string
	Keys       []int
}

// Text is the wording that a transcription's boxes belong to.
type Text struct {
	Wording
	NextKey int
	// Earlier has the last few wordings with characters that are gone, the latest first. These keep their boxes, out of sight.
	Earlier []Wording
}

const mostEarlierWordings = 3

// Characters gives those of a transcription as they are stored.
func Characters(text string) []string {
	characters := carved.Texts(carved.Split(text))
	for i, character := range characters {
		// A description in brackets may hold spaces, which the stored form cannot.
		characters[i] = strings.ReplaceAll(character, " ", "")
	}
	return characters
}

// Match says where the characters of a text were in a wording.
type Match struct {
	Wording
	former []int
	// Placed counts the characters that had a position there, and Same those of them that are unchanged.
	Placed, Same int
}

// Match compares some characters with the wording.
func (w Wording) Match(characters []string) Match {
	m := Match{Wording: w, former: carved.FormerPositions(w.Characters, characters)}
	for i, former := range m.former {
		if former == carved.NoPosition {
			continue
		}
		m.Placed++
		if w.Characters[former] == characters[i] {
			m.Same++
		}
	}
	return m
}

// Following returns the text for what the transcription says now. New characters get new keys.
func (old Text) Following(text string) Text {
	now := Text{Wording: Wording{Characters: Characters(text)}, NextKey: old.NextKey}
	if slices.Equal(now.Characters, old.Characters) {
		return old
	}
	now.Keys = old.keysOf(now.Characters)
	for i, key := range now.Keys {
		if key == noKey {
			now.Keys[i] = now.NextKey
			now.NextKey++
		}
	}

	positions := now.Positions()
	isGone := func(key int) bool {
		_, isInText := positions[key]
		return !isInText
	}
	for _, each := range append([]Wording{old.Wording}, old.Earlier...) {
		if len(now.Earlier) < mostEarlierWordings && slices.ContainsFunc(each.Keys, isGone) {
			now.Earlier = append(now.Earlier, each)
		}
	}
	return now
}

const noKey = -1

// keysOf gives characters the keys of the wording that is most like them. The other wordings
// give keys only to characters that they have unchanged. What none of them has gets noKey.
func (old Text) keysOf(characters []string) []int {
	matches := []Match{old.Match(characters)}
	if matches[0].Placed < len(characters) {
		for _, each := range old.Earlier {
			matches = append(matches, each.Match(characters))
		}
		slices.SortStableFunc(matches, func(a, b Match) int { return b.Same - a.Same })
	}

	keys := slices.Repeat([]int{noKey}, len(characters))
	isTaken := make([]bool, old.NextKey)
	for rank, m := range matches {
		for i, former := range m.former {
			if former == carved.NoPosition || keys[i] != noKey || isTaken[m.Keys[former]] {
				continue
			}
			if rank == 0 || m.Characters[former] == characters[i] {
				keys[i] = m.Keys[former]
				isTaken[keys[i]] = true
			}
		}
	}
	return keys
}

// Positions has the position of each key.
func (w Wording) Positions() map[int]int {
	positions := make(map[int]int, len(w.Keys))
	for position, key := range w.Keys {
		positions[key] = position
	}
	return positions
}
