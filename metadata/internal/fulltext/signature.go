package fulltext

import (
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

const (
	// signatureBits leaves under half of the bits set for 300 characters. A much longer document fills its
	// signature and is scanned for most queries, which costs time but never a wrong answer.
	signatureBits = 2048
	// blockSlots makes a row one cache line.
	blockSlots = 512
)

// A row has a bit for each slot of a block.
type row [blockSlots / 64]uint64

// A block holds the signatures of its slots side by side, so that a query reads only the rows that it asks about.
type block struct {
	facets lists[uint32]
	// shared has the numbers of shared texts, as appendGaps writes them.
	shared lists[byte]
	used   row
	rows   [signatureBits]row
}

// A feature is the two signature bits of a character, a pair of characters, a syllable or a shared text.
// A character counts as its built-in class.
type feature [2]uint16

func pairFeature(a, b rune) feature {
	h := (uint64(a)<<32 | uint64(b)) * 0x9E3779B97F4A7C15
	h = (h ^ h>>32) * 0xD6E8FEB86659FD93
	return feature{uint16(h >> 48 * signatureBits >> 16), uint16(h >> 32 & 0xFFFF * signatureBits >> 16)}
}

// No pair holds a control character, so these cannot be mistaken for pairs.
func runeFeature(r rune) feature               { return pairFeature(0, r) }
func syllableFeature(s hanzi.Syllable) feature { return pairFeature(1, rune(s)) }

func sharedFeature(number uint32) feature { return pairFeature(2, rune(number)) }

// A column is one slot's signature.
type column struct {
	block *block
	word  uint
	bit   uint64
}

func (x *Index) column(slot int) column {
	return column{x.blocks[slot/blockSlots], uint(slot) % blockSlots / 64, 1 << (slot % 64)}
}

func (c column) add(f feature) {
	c.block.rows[f[0]][c.word] |= c.bit
	c.block.rows[f[1]][c.word] |= c.bit
}

// addText adds each character of a text, and each pair that a match may step through.
func (c column) addText(text packed.Text) {
	var steps []int
	for at := packed.Unit; at < len(text); {
		r, next := text.At(at)
		if at = next; packed.IsEdge(r) || packed.IsGlossMark(r) {
			continue
		}
		class := hanzi.BuiltinClass(r)
		c.add(runeFeature(class))
		steps = text.CharacterFrom(steps[:0], next)
		for _, step := range steps {
			following, _ := text.At(step)
			c.add(pairFeature(class, hanzi.BuiltinClass(following)))
		}
	}
}

func (c column) clear() {
	c.block.used[c.word] &^= c.bit
	for i := range c.block.rows {
		c.block.rows[i][c.word] &^= c.bit
	}
}

// having returns those of the slots that may have the feature.
func (b *block) having(slots row, f feature) row {
	first, second := &b.rows[f[0]], &b.rows[f[1]]
	for i := range slots {
		slots[i] &= first[i] & second[i]
	}
	return slots
}

// havingAny returns those of the slots that may have one of the features.
func (b *block) havingAny(slots row, features []feature) (found row) {
	for _, f := range features {
		found = found.or(b.having(slots, f))
	}
	return found
}

// spelt returns those of the slots that may have all the syllables of some reading of the word.
func (b *block) spelt(slots row, s *spelling, reached []row) row {
	clear(reached)
	reached[0] = slots
	for offset, steps := range s.steps {
		for _, step := range steps {
			reached[step.next] = reached[step.next].or(b.having(reached[offset], syllableFeature(step.syllable)))
		}
	}
	return reached[len(s.steps)]
}

func (r row) or(other row) row {
	for i := range r {
		r[i] |= other[i]
	}
	return r
}

func (r *row) has(i int) bool { return r[i/64]>>(i%64)&1 != 0 }
