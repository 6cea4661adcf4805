package metadata_test

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata"
)

// The model-based test lets random accounts of two collections do random things, and checks three rules after each step:
//
//  1. Nothing has become public unless someone entitled to it asked for that.
//  2. No other collection's restricted text shows anywhere.
//  3. No field has changed that the step did not name.
//
// The same holds for characters' boxes, which model_boxes_test.go checks.
//
// Every text is a token that occurs nowhere else, such as T17, so it can be traced. The test keeps its own account of
// which tokens have been withdrawn and where each has lived, and asks the catalogue only what a viewer gets.
// `make mutants` shows that it fails when the code that upholds a rule is taken out.

var (
	modelSeed  = flag.Uint64("model.seed", 1, "the first seed of the model-based test")
	modelRuns  = flag.Int("model.runs", 2, "how many seeds the model-based test runs")
	modelSteps = flag.Int("model.steps", 300, "how many steps the model-based test takes with each seed")
)

func TestRandomStaffWorkLeaksAndLosesNothing(t *testing.T) {
	for run := range *modelRuns {
		seed := *modelSeed + uint64(run)
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			testenv.Databases(t, func(t *testing.T, location string) {
				w := newWorld(t, location, seed)
				for range *modelSteps {
					w.takeStep()
				}
				w.checkAllHistories()
				if w.succeeded < *modelSteps/3 {
					t.Errorf("only %d of %d steps were allowed, which is too few to show anything", w.succeeded, *modelSteps)
				}
			})
		})
	}
}

const collectionA, collectionB = "bronze", "han-stone"

var (
	theAdmin   = metadata.Viewer{Name: "admin", Role: metadata.Admin}
	curatorA   = metadata.Viewer{Name: "A", Role: metadata.Curator, Collections: []string{collectionA}}
	curatorB   = metadata.Viewer{Name: "B", Role: metadata.Curator, Collections: []string{collectionB}}
	curatorAB  = metadata.Viewer{Name: "AB", Role: metadata.Curator, Collections: []string{collectionA, collectionB}}
	digitizerA = metadata.Viewer{Name: "a", Role: metadata.Digitizer, Collections: []string{collectionA}}
	digitizerB = metadata.Viewer{Name: "b", Role: metadata.Digitizer, Collections: []string{collectionB}}

	modelKinds = []*metadata.Kind{
		metadata.Rubbings, metadata.Images, metadata.Originals, metadata.References, metadata.Knowledge, metadata.Highlights,
	}
)

type set = map[string]bool

// world is a catalogue and what the test knows of it.
type world struct {
	*metadata.Catalogue
	t      *testing.T
	ctx    context.Context
	random *rand.Rand
	// boxRandom is apart from random, so that a seed takes the same steps with boxes as without.
	boxRandom *rand.Rand

	now       snapshot
	tokens    int
	succeeded int
	log       []string
	exports   []savedExport
	batches   []finishedBatch
	// livedIn has the collections that each token has been in.
	livedIn map[string]set
	// wordings has the texts that each transcription has had, by its label.
	wordings map[string]set
	// withdrawn are the texts of transcriptions that have been restricted or removed, and not opened again.
	withdrawn set
	// drawn has the boxes that have been saved and not removed, by their transcription and by the first scan of their image.
	drawn map[boxPlace]drawnBox
	// firstScans has the image that each re-scan descends from.
	firstScans map[string]string
	parted     set
}

// snapshot is the catalogue between two steps.
type snapshot struct {
	stored  map[string]metadata.Record
	trashed set
	// seen has the records that the public and each single collection's curator get, by the viewer's name and the id.
	seen map[string]map[string]metadata.Record
	// browsable are the images that the public finds in manifests.
	browsable set
	// boxes has those that an admin sees, and publicBoxes those of the public.
	boxes, publicBoxes map[boxPlace]metadata.CharacterBox
}

func (s snapshot) public() map[string]metadata.Record { return s.seen[""] }

func newWorld(t *testing.T, location string, seed uint64) *world {
	catalogue, err := metadata.Open(t.Context(), location)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = catalogue.Close() })
	w := &world{
		Catalogue: catalogue,
		t:         t,
		ctx:       t.Context(),
		random:    rand.New(rand.NewPCG(seed, 151)),
		boxRandom: rand.New(rand.NewPCG(seed, 152)),
		livedIn:   map[string]set{},
		wordings:  map[string]set{},
		withdrawn: set{},

		drawn:      map[boxPlace]drawnBox{},
		firstScans: map[string]string{},
		parted:     set{},
	}
	w.populate()
	w.now = w.observe()
	w.remember()
	return w
}

func (w *world) check(err error) {
	w.t.Helper()
	if err != nil {
		w.fail("%v", err)
	}
}

func (w *world) fail(format string, args ...any) {
	w.t.Helper()
	w.t.Fatalf("%s\nafter these steps:\n%s", fmt.Sprintf(format, args...), strings.Join(w.log[max(len(w.log)-40, 0):], "\n"))
}

func (w *world) token() string {
	w.tokens++
	return fmt.Sprintf("T%dZ", w.tokens)
}

var tokenPattern = regexp.MustCompile(`T\d+Z`)

func tokensIn(value any) []string {
	encoded, _ := json.Marshal(value)
	return tokenPattern.FindAllString(string(encoded), -1)
}

func (w *world) observe() snapshot {
	s := snapshot{stored: map[string]metadata.Record{}, trashed: set{}, seen: map[string]map[string]metadata.Record{}, browsable: set{}}
	for _, kind := range modelKinds {
		for _, inTrash := range []bool{false, true} {
			records, err := metadata.StoredRecords(w.ctx, w.Catalogue, kind, inTrash)
			w.check(err)
			for _, record := range records {
				s.stored[record.ID()] = record
				s.trashed[record.ID()] = inTrash
			}
		}
	}

	ids := slices.Sorted(maps.Keys(s.stored))
	for _, viewer := range []metadata.Viewer{{}, curatorA, curatorB} {
		seen, err := w.GetAll(w.ctx, viewer, ids)
		w.check(err)
		s.seen[viewer.Name] = seen
	}

	pictures, err := w.Pictures(w.ctx, metadata.Viewer{}, metadata.Rubbings, slices.Collect(maps.Values(s.public()))...)
	w.check(err)
	for _, ofRubbing := range pictures {
		for _, picture := range ofRubbing {
			s.browsable[picture.Image] = true
		}
	}
	s.boxes = w.observeBoxes(theAdmin)
	s.publicBoxes = w.observeBoxes(metadata.Viewer{})
	return s
}

// transcriptions lists those of all rubbings by their labels, which are their remarks.
func (s snapshot) transcriptions() map[string]metadata.Record {
	all := map[string]metadata.Record{}
	for _, record := range s.stored {
		for _, inscription := range record.Groups("inscriptions") {
			for _, transcription := range inscription.Groups("transcriptions") {
				all[transcription.Text("remarks")] = transcription
			}
		}
	}
	return all
}

// remember brings the test's own account up to date with the present snapshot.
func (w *world) remember() {
	for _, record := range w.now.stored {
		for _, token := range tokensIn(record) {
			addTo(w.livedIn, token, record.Text("collection"))
		}
	}

	present := w.now.transcriptions()
	for label, transcription := range present {
		addTo(w.wordings, label, transcription.Text("text"))
	}
	for label, texts := range w.wordings {
		if present[label]["access"] == "open" {
			delete(w.withdrawn, present[label].Text("text"))
		} else {
			maps.Copy(w.withdrawn, texts)
		}
	}
}

func addTo(sets map[string]set, key, member string) {
	if sets[key] == nil {
		sets[key] = set{}
	}
	sets[key][member] = true
}

// step is one thing that an account does, and what it asks for by that.
type step struct {
	actor metadata.Viewer
	what  string
	do    func() error
	// names reports whether the step is about a field. The field's value is nil if it has gone.
	names func(id, path string, value any) bool
	// publishes reports whether the step asks for a record to become public. If it is nil, the step asks for none.
	publishes func(id string) bool
	// opens reports whether the step asks for a transcription's text to be open.
	opens func(id, text string) bool
	// verify makes further checks of the state after a step that was allowed.
	verify func(before, after snapshot)
}

func (w *world) takeStep() {
	w.maybeDrawBox()
	next := w.chooseStep()
	err := next.do()
	w.log = append(w.log, fmt.Sprintf("%d. %s: %s → %v", len(w.log)+1, next.actor.Name, next.what, err))
	if err != nil && metadata.Refusals(err) == nil {
		w.fail("a fault of the system: %v", err)
	}
	if err != nil {
		next = step{actor: next.actor}
	} else {
		w.succeeded++
	}

	before, after := w.now, w.observe()
	w.checkPublished(next, before, after)
	w.checkOpened(next, before, after)
	changed := w.checkChanged(next, before, after)
	w.checkBoxes(after)
	if next.verify != nil {
		next.verify(before, after)
	}

	w.now = after
	w.remember()
	w.checkRevealed(next.actor, before, after)
	for _, curator := range []metadata.Viewer{curatorA, curatorB} {
		w.checkSeenBy(curator, changed)
	}
}

func isCuratorOf(viewer metadata.Viewer, record metadata.Record) bool {
	return viewer.Role != metadata.Digitizer && viewer.Covers(record.Text("collection"))
}

// checkPublished is the first rule, for records.
func (w *world) checkPublished(s step, before, after snapshot) {
	for id, record := range after.public() {
		if before.public()[id] != nil {
			continue
		}
		if s.publishes == nil || !s.publishes(id) {
			w.fail("%s became public, and nobody asked for that", id)
		}
		if !isCuratorOf(s.actor, record) {
			w.fail("%s became public, and %s is no curator of its collection", id, s.actor.Name)
		}
	}
	if s.actor.Role != metadata.Digitizer {
		return
	}
	for id, record := range before.public() {
		// An image that was never ready gives way to its re-scan at once.
		gaveWay := record["width"] == nil && after.stored[id]["replaced_by"] != nil
		if after.public()[id] == nil && !gaveWay && !onlyCitedBy(before, after, id) {
			w.fail("a digitizer withdrew %s", id)
		}
	}
	if !maps.Equal(before.browsable, after.browsable) {
		w.fail("a digitizer changed the images in manifests from %v to %v", before.browsable, after.browsable)
	}
}

// onlyCitedBy reports whether a reference was cited by an image that has given way to a re-scan in this step.
func onlyCitedBy(before, after snapshot, reference string) bool {
	for id, image := range before.public() {
		if image.Group("citation").Text("reference") == reference && after.stored[id]["replaced_by"] != nil {
			return true
		}
	}
	return false
}

// checkOpened is the first rule, for transcriptions.
func (w *world) checkOpened(s step, before, after snapshot) {
	wasOpen := set{}
	for _, transcription := range before.transcriptions() {
		wasOpen[transcription.Text("text")] = transcription["access"] == "open"
	}
	for id, record := range after.stored {
		for _, inscription := range record.Groups("inscriptions") {
			for _, transcription := range inscription.Groups("transcriptions") {
				text := transcription.Text("text")
				if transcription["access"] == "open" && !wasOpen[text] && (s.opens == nil || !s.opens(id, text)) {
					w.fail("the text %s of %s became open, and nobody asked for that", text, id)
				}
			}
		}
	}
}

// checkRevealed is the second rule, for what a curator could make visible to themselves.
func (w *world) checkRevealed(actor metadata.Viewer, before, after snapshot) {
	for id, record := range after.seen[actor.Name] {
		if before.seen[actor.Name][id] == nil && !actor.Covers(record.Text("collection")) {
			w.fail("%s now sees %s, which another collection had withdrawn", actor.Name, id)
		}
	}
}

// checkSeenBy is the second rule, for all that a curator reads: records, the trash, and the history of some records.
func (w *world) checkSeenBy(curator metadata.Viewer, historiesOf []string) {
	allowed := set{}
	for _, token := range tokensIn(w.now.public()) {
		allowed[token] = true
	}
	// Whoever has a link to an original or a reference sees it, without its restricted parts.
	for id, record := range w.now.stored {
		if !curator.Covers(record.Text("collection")) || w.now.seen[curator.Name][id] == nil {
			continue
		}
		for _, target := range linkedIDs(record) {
			if kind := metadata.KindOf(target); kind == metadata.Originals || kind == metadata.References {
				allowed[w.now.stored[target].Text("title")] = true
				allowed[w.now.stored[target].Text("remarks")] = true
			}
		}
	}

	read := map[string]any{"records": w.now.seen[curator.Name]}
	for _, id := range historiesOf {
		read["the history of "+id], _ = w.History(w.ctx, curator, id, 0)
		read["the trash"], _ = w.List(w.ctx, curator, metadata.KindOf(id), metadata.Query{Trash: true})
	}
	for place, content := range read {
		for _, token := range tokensIn(content) {
			if !allowed[token] && !w.livedIn[token][curator.Collections[0]] {
				w.fail("%s reads %s, which is another collection's, in %s", curator.Name, token, place)
			}
		}
	}
}

func (w *world) checkAllHistories() {
	for _, curator := range []metadata.Viewer{curatorA, curatorB} {
		w.checkSeenBy(curator, slices.Sorted(maps.Keys(w.now.stored)))
	}
}

var idPattern = regexp.MustCompile(`"((?:R|I|SU|B|KC|H)\d{4})"`)

// linkedIDs lists every id in a record, its own included.
func linkedIDs(record metadata.Record) []string {
	encoded, _ := json.Marshal(record)
	var ids []string
	for _, match := range idPattern.FindAllSubmatch(encoded, -1) {
		ids = append(ids, string(bytes.Clone(match[1])))
	}
	return ids
}

// checkChanged is the third rule. It returns the ids of the records that have changed.
func (w *world) checkChanged(s step, before, after snapshot) []string {
	ids := maps.Clone(before.trashed)
	maps.Copy(ids, after.trashed)
	var changed []string
	for _, id := range slices.Sorted(maps.Keys(ids)) {
		old, fields := before.fieldsOf(id), after.fieldsOf(id)
		if maps.Equal(old, fields) {
			continue
		}
		changed = append(changed, id)
		paths := maps.Clone(old)
		maps.Copy(paths, fields)
		for _, path := range slices.Sorted(maps.Keys(paths)) {
			if path == "display_order" && madeRoom(before.stored[id], after.stored[id]) {
				continue
			}
			if old[path] != fields[path] && (s.names == nil || !s.names(id, path, fields[path])) {
				w.fail("%s %s changed from %v to %v, and the step did not name it", id, path, old[path], fields[path])
			}
		}
	}
	return changed
}

// madeRoom reports whether an image has only moved down by one for a leaf that came before it, which is no edit.
func madeRoom(before, after metadata.Record) bool {
	order := before.Int("display_order")
	return order > 0 && after.Int("display_order") == order+1 && after["version"] == before["version"]
}

// fieldsOf lays a record out by paths. An entry is named by its label, so the paths do not depend on the ids under test.
func (s snapshot) fieldsOf(id string) map[string]any {
	fields := map[string]any{}
	record := s.stored[id]
	if record == nil {
		return fields
	}
	addFields(fields, "", record)
	fields["trashed"] = s.trashed[id]

	// These follow from other fields.
	delete(fields, "version")
	delete(fields, "updated_at")
	if record["rubbing"] != nil {
		delete(fields, "accession_no")
		delete(fields, "title")
		delete(fields, "collection")
	}
	return fields
}

func addFields(fields map[string]any, prefix string, record metadata.Record) {
	for key, value := range record {
		groups := record.Groups(key)
		_, isList := value.([]any)
		switch {
		case groups != nil && isList:
			for _, entry := range groups {
				addFields(fields, prefix+key+"."+entry.Text("remarks")+".", entry)
			}
		case groups != nil:
			addFields(fields, prefix+key+".", groups[0])
		case isList:
			fields[prefix+key] = strings.Join(record.Texts(key), " ")
		default:
			fields[prefix+key] = value
		}
	}
}
