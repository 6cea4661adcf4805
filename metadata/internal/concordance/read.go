package concordance

import (
	"cmp"
	"slices"
	"strings"
	"unique"

	"tapian/internal/carved"
	"tapian/internal/element"
	"tapian/metadata/internal/boxes"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/dating"
	"tapian/metadata/internal/media"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/search"
	"tapian/metadata/internal/store"
	"tapian/metadata/internal/table"
	"tapian/metadata/internal/vocabulary"
)

// rubbing is what the index holds of one that has public boxes.
type rubbing struct {
	number   int32
	original string
	// date is the original's, and made orders the rubbing's own.
	date  *date
	made  string
	texts []*text
}

type date struct {
	order, typed     string
	yearFrom, yearTo int
	dynasties        []string
}

// text is an open transcription that has public boxes.
type text struct {
	rubbing *rubbing
	id      string
	traits  unique.Handle[traits]
	// face is the inscription's position on the stone, such as its heading or its back.
	face string
	// characters is set until the text is in the index, and forms from then on.
	characters []string
	forms      []formID
	// boxes has one for each character, which is zero if it has none.
	boxes    []box
	pictures []picture
}

// traits are what a text is narrowed by. Few texts differ in them, so a look-up tests and counts each set once.
type traits struct {
	collection, script string
	// dynasties has a line for each key.
	dynasties string
}

type box struct{ picture, x, y, width, height int32 }

func (t *text) hasBox(position int) bool { return t.boxes[position].width > 0 }

// picture is a page of an image, with what tells whether it has since been turned or corrected.
type picture struct {
	image, page, rotation, width, height int32
}

func pictureOf(p media.Picture) picture {
	return picture{
		image:    int32(schema.NumberOf(schema.Images, p.Image)),
		page:     int32(p.Page),
		rotation: int32(p.Rotation),
		width:    int32(p.Width),
		height:   int32(p.Height),
	}
}

func (r *rubbing) images() []int32 {
	var numbers []int32
	for _, t := range r.texts {
		for _, p := range t.pictures {
			numbers = append(numbers, p.image)
		}
	}
	return slices.Compact(numbers)
}

// readRubbings reads those of some rubbings that have public boxes.
func readRubbings(s *store.Session, ids []string) ([]*rubbing, error) {
	s = s.As(policy.Public)
	records, err := loadPublic(s, clause.OneOf("t.id", ids).AndWhen("EXISTS (SELECT 1 FROM box_sets b WHERE b.rubbing = t.id)"))
	if err != nil || len(records) == 0 {
		return nil, err
	}
	sets, err := boxes.ReadAll(s, records)
	if err != nil {
		return nil, err
	}
	dates, err := datesOfOriginals(s, records)
	if err != nil {
		return nil, err
	}

	var rubbings []*rubbing
	undated := &date{}
	for _, record := range records {
		if len(sets[record.ID()]) == 0 {
			continue
		}
		r := &rubbing{
			number: int32(schema.NumberOf(schema.Rubbings, record.ID())),
			date:   undated,
			made:   search.YearsValue(s.Vocabulary.DateOfRubbing(record)),
		}
		if original := record.Text(element.Original); dates[original] != nil {
			r.original = strings.Clone(original)
			r.date = dates[original]
		}
		r.addTexts(s.Vocabulary, record, sets[record.ID()])
		rubbings = append(rubbings, r)
	}
	return rubbings, nil
}

// loadPublic reads rubbings that the public sees, whole and as they are stored.
func loadPublic(s *store.Session, where clause.Condition) ([]schema.Record, error) {
	return table.Load(s.Conn, schema.Rubbings, policy.Visible(policy.Public, schema.Rubbings).And(where))
}

// eachOpenTranscription passes on those of a stored rubbing that the public sees, each with its inscription.
func eachOpenTranscription(record schema.Record, use func(inscription, transcription schema.Record)) {
	schema.Walk([]*schema.Element{schema.Rubbings.Element(element.Inscriptions)}, record, func(node schema.Node) {
		transcription, isGroup := schema.AsRecord(node.Value)
		if isGroup && node.Key == element.Transcriptions && !policy.OwnersOnly(node) {
			use(node.Parent, transcription)
		}
	})
}

func (r *rubbing) addTexts(words *vocabulary.Snapshot, record schema.Record, sets []boxes.Set) {
	setsOf := map[string][]boxes.Set{}
	for _, set := range sets {
		setsOf[set.Transcription] = append(setsOf[set.Transcription], set)
	}
	eachOpenTranscription(record, func(inscription, transcription schema.Record) {
		if len(setsOf[transcription.ID()]) == 0 {
			return
		}
		t := &text{
			rubbing: r,
			id:      strings.Clone(transcription.ID()),
			traits: unique.Make(traits{
				collection: record.Text(element.Collection),
				script:     words.FiledUnder(scriptFacet, inscription.Text(element.Script)),
				dynasties:  strings.Join(r.date.dynasties, "\n"),
			}),
			face:       strings.Clone(words.FiledUnder("inscription-position", inscription.Text(element.Position))),
			characters: carved.Texts(carved.Split(transcription.Text(element.Text))),
		}
		t.boxes = make([]box, len(t.characters))
		for _, set := range setsOf[transcription.ID()] {
			t.addBoxes(set)
		}
		r.texts = append(r.texts, t)
	})
}

// addBoxes leaves a character the box that it has on an earlier picture.
func (t *text) addBoxes(set boxes.Set) {
	index := int32(len(t.pictures))
	t.pictures = append(t.pictures, pictureOf(set.Picture))
	for _, b := range set.Boxes {
		if !t.hasBox(b.Position) {
			// A box's character lacks any spaces of a description in brackets, as a query's does.
			t.characters[b.Position] = b.Character
			t.boxes[b.Position] = box{picture: index, x: int32(b.X), y: int32(b.Y), width: int32(b.Width), height: int32(b.Height)}
		}
	}
}

// datesOfOriginals has the dates of some public rubbings' originals, by id. Whoever sees a rubbing sees its original.
func datesOfOriginals(s *store.Session, rubbings []schema.Record) (map[string]*date, error) {
	var ids []string
	for _, record := range rubbings {
		ids = append(ids, record.Texts(element.Original)...)
	}
	originals, err := table.Load(s.Conn, schema.Originals, policy.Visible(policy.System, schema.Originals).And(clause.OneOf("t.id", ids)))
	if err != nil {
		return nil, err
	}
	dates := map[string]*date{}
	for _, original := range originals {
		dates[original.ID()] = newDate(original, s.Vocabulary.DateOfOriginal(original))
	}
	return dates, nil
}

func newDate(original schema.Record, understood dating.Result) *date {
	years := schema.Record{}
	vocabulary.SetYears(years, understood.Years)
	d := &date{
		order:    search.YearsValue(understood),
		typed:    strings.Clone(cmp.Or(original.Text(element.ChineseDate), original.Text(element.WesternDate))),
		yearFrom: int(years.Int(element.YearFrom)),
		yearTo:   int(years.Int(element.YearTo)),
	}
	for _, dynasty := range understood.Dynasties {
		for _, key := range []string{dynasty.From, dynasty.To} {
			if key != "" {
				d.dynasties = append(d.dynasties, strings.Clone(key))
			}
		}
	}
	return d
}
