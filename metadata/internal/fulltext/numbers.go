package fulltext

import (
	"encoding/binary"
	"slices"
)

// lists holds the facets, or the shared texts, of a block's slots end to end. With a slice for each document,
// scattered over the heap, counting took half of a search, nearly all of it waiting for memory.
type lists[T any] struct {
	numbers []T
	bounds  [blockSlots + 1]int32
}

func (l *lists[T]) of(inBlock int) []T {
	return l.numbers[l.bounds[inBlock]:l.bounds[inBlock+1]]
}

func (l *lists[T]) set(inBlock int, numbers []T) {
	growth := int32(len(numbers) - len(l.of(inBlock)))
	l.numbers = slices.Replace(l.numbers, int(l.bounds[inBlock]), int(l.bounds[inBlock+1]), numbers...)
	for i := inBlock + 1; i < len(l.bounds); i++ {
		l.bounds[i] += growth
	}
	if inBlock == blockSlots-1 {
		// The block is full, and needs no more room to grow.
		l.numbers = slices.Clone(l.numbers)
	}
}

// appendGaps writes each of some ascending numbers as its distance from the one before, which mostly takes one byte.
func appendGaps(out []byte, numbers []uint32) []byte {
	var last uint32
	for _, number := range numbers {
		out = binary.AppendUvarint(out, uint64(number-last))
		last = number
	}
	return out
}

// numbering gives values small numbers, so that a search can count in an array. It forgets none: values fall out of
// use only as fast as staff edit.
type numbering[T comparable] struct {
	numbers map[T]uint32
	values  []T
}

func (n *numbering[T]) number(value T) uint32 {
	number, ok := n.numbers[value]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[T]uint32{}
		}
		number = uint32(len(n.values))
		n.numbers[value], n.values = number, append(n.values, value)
	}
	return number
}
