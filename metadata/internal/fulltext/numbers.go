package fulltext

import "slices"

// numberLists holds the facets, or the shared texts, of a block's slots end to end. With a slice for each document, scattered over the heap,
// counting took half of a search, nearly all of it waiting for memory.
type numberLists struct {
	numbers []uint32
	bounds  [blockSlots + 1]int32
}

func (l *numberLists) of(inBlock int) []uint32 {
	return l.numbers[l.bounds[inBlock]:l.bounds[inBlock+1]]
}

func (l *numberLists) set(inBlock int, numbers []uint32) {
	growth := int32(len(numbers) - len(l.of(inBlock)))
	l.numbers = slices.Replace(l.numbers, int(l.bounds[inBlock]), int(l.bounds[inBlock+1]), numbers...)
	for i := inBlock + 1; i < len(l.bounds); i++ {
		l.bounds[i] += growth
	}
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
