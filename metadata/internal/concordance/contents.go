package concordance

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"

	"tapian/internal/carved"
	"tapian/metadata/internal/follow"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// contents is the public boxes of all rubbings. It is a follow.Contents.
//
// A look-up runs through all characters, which takes some milliseconds for each million. Lists by character
// would be faster, but would take more memory, and would have to be kept in order of date.
type contents struct {
	forms forms
	// stones are in order of date.
	stones   []*stone
	rubbings map[int32]*rubbing
	// byOriginal has the stones that have a record, by its id.
	byOriginal        map[string]*stone
	images, originals follow.Ties
}

// A stone is the rubbings of one original, or one rubbing that has no original. It is replaced when any of them changes.
type stone struct {
	// rubbings are in the order in which they were made, and texts are all of theirs.
	rubbings []*rubbing
	texts    []*text
	// places is worked out when a page first shows the stone.
	places atomic.Pointer[places]
}

func newContents() *contents {
	return &contents{
		forms:      forms{byText: map[string]formID{}, byNormal: map[string][]formID{}},
		rubbings:   map[int32]*rubbing{},
		byOriginal: map[string]*stone{},
		images:     follow.Ties{},
		originals:  follow.Ties{},
	}
}

func (c *contents) All(s *store.Session) ([]int32, error) {
	var numbers []int32
	err := s.Select(&numbers, "SELECT number FROM rubbings WHERE id IN (SELECT rubbing FROM box_sets) ORDER BY number")
	return numbers, err
}

func (c *contents) OutdatedBy(_ *store.Session, changed []follow.Changed) (follow.Outdated, error) {
	var ids []string
	for _, row := range changed {
		switch schema.KindOf(row.Record) {
		case schema.Rubbings, schema.Images, schema.Originals:
			ids = append(ids, row.Rubbing)
		}
		if id, isOfBoxes := row.BoxedRubbing(); isOfBoxes {
			ids = append(ids, id)
		}
	}
	records := follow.Subjects(changed)
	left := slices.Concat(c.images.RubbingsOf(schema.Images, records), c.originals.RubbingsOf(schema.Originals, records))
	return follow.Outdated{Doubtful: append(follow.NumbersOf(schema.Rubbings, ids), left...)}, nil
}

// readAtOnce is less than the usual chunk, for which PostgreSQL would go through all images to find those of the boxes.
const readAtOnce = 100

func (c *contents) Read(s *store.Session, numbers []int32) (func(), error) {
	var rubbings []*rubbing
	for some := range slices.Chunk(numbers, readAtOnce) {
		read, err := readRubbings(s, follow.RubbingIDs(some))
		if err != nil {
			return nil, err
		}
		rubbings = append(rubbings, read...)
	}
	return func() {
		for _, number := range numbers {
			c.remove(number)
		}
		for _, r := range rubbings {
			c.add(r)
		}
	}, nil
}

func (c *contents) remove(number int32) {
	old := c.rubbings[number]
	if old == nil {
		return
	}
	c.forms.countBoxes(old, -1)
	delete(c.rubbings, number)
	delete(c.images, number)
	delete(c.originals, number)

	members := []*rubbing{old}
	if shared := c.byOriginal[old.original]; shared != nil {
		members = shared.rubbings
	}
	c.removeStone(members[0])
	c.addStone(slices.DeleteFunc(members, func(r *rubbing) bool { return r == old }))
}

func (c *contents) add(r *rubbing) {
	for _, t := range r.texts {
		c.forms.number(t)
	}
	c.forms.countBoxes(r, 1)
	c.rubbings[r.number] = r
	c.images.Set(r.number, r.images())
	c.originals.Set(r.number, follow.NumbersOf(schema.Originals, []string{r.original}))

	var members []*rubbing
	if shared := c.byOriginal[r.original]; shared != nil {
		members = shared.rubbings
		c.removeStone(members[0])
	}
	at, _ := slices.BinarySearchFunc(members, r, func(a, b *rubbing) int {
		return cmp.Or(compareDates(a.made, b.made), cmp.Compare(a.number, b.number))
	})
	c.addStone(slices.Insert(members, at, r))
}

// removeStone takes out the stone that begins with a rubbing.
func (c *contents) removeStone(first *rubbing) {
	at := c.indexOfStone(first)
	c.stones = slices.Delete(c.stones, at, at+1)
	delete(c.byOriginal, first.original)
}

func (c *contents) addStone(members []*rubbing) {
	if len(members) == 0 {
		return
	}
	added := &stone{rubbings: members}
	for _, r := range members {
		added.texts = append(added.texts, r.texts...)
	}
	c.stones = slices.Insert(c.stones, c.indexOfStone(members[0]), added)
	if members[0].original != "" {
		c.byOriginal[members[0].original] = added
	}
}

// indexOfStone is where the stone that begins with a rubbing stands, or would stand.
func (c *contents) indexOfStone(first *rubbing) int {
	at, _ := slices.BinarySearchFunc(c.stones, first, func(s *stone, first *rubbing) int {
		return cmp.Or(compareDates(s.rubbings[0].date.order, first.date.order), cmp.Compare(s.rubbings[0].number, first.number))
	})
	return at
}

// compareDates orders what search.YearsValue gives, with no date last.
func compareDates(a, b string) int {
	if a == "" || b == "" {
		return len(b) - len(a)
	}
	return strings.Compare(a, b)
}

// formID numbers a character as it is typed.
type formID int32

// forms has every character that the index has met.
type forms struct {
	texts []string
	// boxes counts those that each has now.
	boxes  []int32
	byText map[string]formID
	// byNormal has those that are not lost, by what normalize gives.
	byNormal map[string][]formID
}

// number replaces the characters of a text that has just been read with their numbers.
func (f *forms) number(t *text) {
	t.forms = make([]formID, len(t.characters))
	for position, character := range t.characters {
		id, isKnown := f.byText[character]
		if !isKnown {
			// A part of a string would keep the whole of it in memory.
			id = f.add(strings.Clone(character))
		}
		t.forms[position] = id
	}
	t.characters = nil
}

func (f *forms) add(character string) formID {
	id := formID(len(f.texts))
	f.texts = append(f.texts, character)
	f.boxes = append(f.boxes, 0)
	f.byText[character] = id
	if !carved.IsLost(character) {
		normal := normalize(character)
		f.byNormal[normal] = append(f.byNormal[normal], id)
	}
	return id
}

// countBoxes adds a rubbing's boxes to the counts, or with a step of -1 takes them off.
func (f *forms) countBoxes(r *rubbing, step int32) {
	for _, t := range r.texts {
		for position, id := range t.forms {
			if t.hasBox(position) {
				f.boxes[id] += step
			}
		}
	}
}

func (f *forms) join(ids []formID) string {
	var joined strings.Builder
	for _, id := range ids {
		joined.WriteString(f.texts[id])
	}
	return joined.String()
}
