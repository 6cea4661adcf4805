package fulltext

import (
	"math"
	"slices"

	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/packed"
)

// Index is a set of documents. Any number of Searches may run at once, but its other methods must run alone.
type Index struct {
	folder      *hanzi.Folder
	slots       map[int32]int32 // by Number
	free        []int32
	entries     [][]entry // by block
	blocks      []*block
	facets      numbering[Facet]
	collections numbering[string]
	fields      numbering[field]
	// Each shared text has a number, and an entry of its own.
	sharedTexts   numbering[Text]
	sharedEntries []entry

	// seen has every character that was ever stored.
	seen runeSet

	// These are reused by Put.
	runes   []rune
	reading packed.Transcription
	bytes   []byte
}

// An entry is a stored document.
type entry struct {
	// stored has the sort keys, then the texts by weight, and then an edge. Within each weight the restricted texts come last.
	stored packed.Text
	// keyEnds has the end of each sort key. bounds has the start of each weight's open and of its restricted texts, and then their end.
	keyEnds       [Orders]uint16
	bounds        [2*weights + 1]uint32
	public, dated bool
	collection    uint32
	number        int32
	years         [2]int32
}

// longestSortKey is how much of a sort key is kept, in bytes.
const longestSortKey = 1000

// texts returns the texts of one weight that the searcher may see, with their edges. Matching reads an entry in no other way.
func (e *entry) texts(w Weight, covered bool) packed.Text {
	start, end := e.bounds[2*w], e.bounds[2*w+1]
	if covered {
		end = e.bounds[2*w+2]
	}
	if start == end {
		return ""
	}
	return e.stored[start : end+packed.Unit]
}

func (e *entry) sortKey(order int) string {
	if order == 0 {
		return string(e.stored[:e.keyEnds[0]])
	}
	return string(e.stored[e.keyEnds[order-1]:e.keyEnds[order]])
}

// NewIndex returns an empty index.
func NewIndex(f *hanzi.Folder) *Index {
	return &Index{folder: f, slots: map[int32]int32{}}
}

// SetFolder has later documents stored with other variants. A search takes its variants from its Expression, so only
// pinyin depends on this: a character that staff have declared a variant takes the other's reading once it is Put again.
func (x *Index) SetFolder(f *hanzi.Folder) { x.folder = f }

// Put adds the document, or replaces the one with its Number. It does not keep the document's slices.
func (x *Index) Put(d Document) {
	x.Remove(d.Number)
	slot := x.takeSlot()
	x.slots[int32(d.Number)] = int32(slot)
	c := x.column(slot)
	c.block.used[c.word] |= c.bit

	e := x.newEntry(d.SortKeys, d.Texts)
	e.number, e.public, e.collection = int32(d.Number), d.Public, x.collections.number(d.Collection)
	if d.Years != nil {
		first, last := min(d.Years[0], d.Years[1]), max(d.Years[0], d.Years[1])
		e.dated, e.years = true, [2]int32{narrowYear(first), narrowYear(last)}
	}
	x.entries[slot/blockSlots][slot%blockSlots] = e
	x.sign(c, &e)

	facets := make([]uint32, 0, len(d.Facets))
	for _, facet := range d.Facets {
		facets = append(facets, x.facets.number(facet))
	}
	slices.Sort(facets)
	c.block.facets.set(slot%blockSlots, slices.Compact(facets)) // A document counts once.

	shared := x.numberShared(d.Texts)
	for _, number := range shared {
		c.add(sharedFeature(number))
	}
	c.block.shared.set(slot%blockSlots, appendGaps(nil, shared))
}

func narrowYear(year int) int32 { return int32(min(max(year, math.MinInt32), math.MaxInt32)) }

// newEntry stores the texts that are not shared.
func (x *Index) newEntry(sortKeys [Orders]string, texts []Text) (e entry) {
	x.bytes = x.bytes[:0]
	for i, key := range sortKeys {
		x.bytes = append(x.bytes, key[:min(len(key), longestSortKey)]...)
		e.keyEnds[i] = uint16(len(x.bytes))
	}
	for part := range 2 * weights {
		e.bounds[part] = uint32(len(x.bytes))
		for i := range texts {
			if text := &texts[i]; !text.Shared && text.weight() == part/2 && text.Restricted == (part%2 == 1) {
				x.store(text)
			}
		}
	}
	e.bounds[2*weights] = uint32(len(x.bytes))
	e.stored = packed.Text(packed.Append(x.bytes, packed.FirstEdge))
	return e
}

// store appends a text to x.bytes.
func (x *Index) store(text *Text) {
	number := x.fields.number(text.field())
	if number >= packed.MostFields {
		panic("fulltext: the schema has more elements than there are edges")
	}
	add := func(runes []rune) {
		for _, r := range runes {
			x.seen.add(r)
		}
		if len(runes) > 0 {
			x.bytes = packed.Append(packed.Append(x.bytes, packed.FirstEdge+rune(number)), runes...)
		}
	}
	x.runes = hanzi.Normalize(x.runes[:0], text.Value, nil)
	if text.weight() != Reading {
		add(x.runes)
		return
	}
	x.reading.Set(x.runes)
	add(x.reading.Runes)
	add(packed.RunsOfMarks(x.runes))
}

// sign writes an entry's signature.
func (x *Index) sign(c column, e *entry) {
	c.addText(e.stored[e.bounds[0]:])
	for _, text := range []packed.Text{e.texts(Title, true), e.texts(Name, true)} {
		for at := 0; at < len(text); {
			var r rune
			r, at = text.At(at)
			for _, s := range x.folder.Syllables(r) {
				c.add(syllableFeature(s))
			}
		}
	}
}

func (x *Index) numberShared(texts []Text) (numbers []uint32) {
	for _, text := range texts {
		if !text.Shared {
			continue
		}
		text.Field, text.Shared = "", false
		number := x.sharedTexts.number(text)
		if int(number) == len(x.sharedEntries) {
			x.sharedEntries = append(x.sharedEntries, x.newEntry([Orders]string{}, []Text{text}))
		}
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

func (x *Index) takeSlot() int {
	if len(x.free) == 0 {
		x.blocks = append(x.blocks, new(block))
		x.entries = append(x.entries, make([]entry, blockSlots))
		for i := range blockSlots {
			x.free = append(x.free, int32(len(x.blocks)*blockSlots-1-i))
		}
	}
	last := len(x.free) - 1
	slot := x.free[last]
	x.free = x.free[:last]
	return int(slot)
}

// Remove drops the document with that number, if there is one.
func (x *Index) Remove(number int) {
	slot, ok := x.slots[int32(number)]
	if !ok {
		return
	}
	delete(x.slots, int32(number))
	x.column(int(slot)).clear()
	x.entries[slot/blockSlots][slot%blockSlots] = entry{}
	x.free = append(x.free, slot)
}
