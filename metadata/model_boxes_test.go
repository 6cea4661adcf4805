package metadata_test

import (
	"cmp"
	"fmt"

	"tapian/metadata"
)

// This file has the model-based test's drawing of boxes, and its checks of them. Each set has at most one box.
// That is on the T with which every token begins, so no rewording takes its character away.

// boxPlace names a set.
type boxPlace struct{ rubbing, transcription, image string }

// drawnBox is what a curator last saved.
type drawnBox struct {
	// tenths is how far across the picture it begins.
	tenths   int
	accepted bool
}

func (w *world) observeBoxes(viewer metadata.Viewer) map[boxPlace]metadata.CharacterBox {
	sets, err := metadata.AllBoxSets(w.ctx, w.Catalogue, viewer)
	w.check(err)
	boxes := map[boxPlace]metadata.CharacterBox{}
	for rubbing, ofRubbing := range sets {
		for _, each := range ofRubbing {
			for _, box := range each.Boxes {
				boxes[boxPlace{rubbing, each.Transcription, each.Image}] = box
			}
		}
	}
	return boxes
}

func transcriptionsIn(rubbing metadata.Record) []metadata.Record {
	var all []metadata.Record
	for _, inscription := range rubbing.Groups("inscriptions") {
		all = append(all, inscription.Groups("transcriptions")...)
	}
	return all
}

func hasTranscription(rubbing metadata.Record, id string) bool {
	for _, transcription := range transcriptionsIn(rubbing) {
		if transcription.ID() == id {
			return true
		}
	}
	return false
}

func (w *world) onFirstScan(place boxPlace) boxPlace {
	place.image = cmp.Or(w.firstScans[place.image], place.image)
	return place
}

// maybeDrawBox sometimes draws, moves or removes a box. It names no field of any record, and is checked with the next step.
func (w *world) maybeDrawBox() {
	w.random, w.boxRandom = w.boxRandom, w.random
	defer func() { w.random, w.boxRandom = w.boxRandom, w.random }()
	image := w.pickLive(metadata.Images)
	rubbing := w.now.stored[image.Text("rubbing")]
	if transcriptionsIn(rubbing) == nil || w.random.IntN(5) > 0 {
		return
	}
	place := boxPlace{rubbing.ID(), oneOf(w, transcriptionsIn(rubbing)...).ID(), image.ID()}
	drawn := drawnBox{tenths: w.random.IntN(9), accepted: w.random.IntN(3) > 0}
	tenth := int(image.Int("width")) / 10
	sent := metadata.BoxSet{Transcription: place.transcription, Image: place.image}
	if w.random.IntN(8) > 0 {
		sent.Boxes = []metadata.CharacterBox{{X: drawn.tenths * tenth, Width: tenth, Height: tenth, Accepted: drawn.accepted}}
	}

	actor := w.actorFor(rubbing)
	_, err := w.SaveBoxSet(w.ctx, actor, rubbing.ID(), sent)
	w.log = append(w.log, fmt.Sprintf("%d. %s: saves %v at %v → %v", len(w.log)+1, actor.Name, sent.Boxes, place, err))
	if metadata.Refusals(err) != nil {
		return
	}
	w.check(err)
	if !isCuratorOf(actor, rubbing) {
		w.fail("%s saved boxes of %s, and is no curator of its collection", actor.Name, rubbing.ID())
	}
	w.drawn[w.onFirstScan(place)] = drawn
	if sent.Boxes == nil {
		delete(w.drawn, w.onFirstScan(place))
	}
}

// checkBoxes holds the boxes to the rules, by the test's own account of what has been drawn.
func (w *world) checkBoxes(now snapshot) {
	w.traceScans(now)
	current := map[string]metadata.Record{}
	for id, record := range now.stored {
		if metadata.KindOf(id) == metadata.Images && record["width"] != nil && record["replaced_by"] == nil && !now.trashed[id] {
			current[cmp.Or(w.firstScans[id], id)] = record
		}
	}

	for place := range now.publicBoxes {
		if !now.boxes[place].Accepted || !now.browsable[place.image] || !hasTranscription(now.public()[place.rubbing], place.transcription) {
			w.fail("the box at %v is public, and it is not accepted or its text, image or rubbing is not public", place)
		}
	}
	w.checkConcordance(now)
	for place, drawn := range w.drawn {
		image := current[place.image]
		if image == nil || w.parted[place.image] {
			continue
		}
		place.image = image.ID()
		rubbing := now.stored[place.rubbing]
		if image["rubbing"] != place.rubbing || now.trashed[place.rubbing] || !hasTranscription(rubbing, place.transcription) {
			continue
		}
		box, isThere := now.boxes[place]
		if !isThere || box.X != drawn.tenths*int(image.Int("width"))/10 {
			w.fail("the box %+v at %v is now %+v", drawn, place, box)
		}
		if box.Accepted && !drawn.accepted || drawn.accepted && !box.Accepted && !box.Doubtful {
			w.fail("the box %+v at %v has become %+v, and nobody asked for that", drawn, place, box)
		}
	}
}

// checkConcordance finds each transcription that has a public box once, at one of those boxes, and nothing else.
func (w *world) checkConcordance(now snapshot) {
	found, err := w.Concordance(w.ctx, metadata.Viewer{}, metadata.Query{Limit: 500})
	w.check(err)
	texts := map[boxPlace]bool{}
	for place := range now.publicBoxes {
		texts[boxPlace{rubbing: place.rubbing, transcription: place.transcription}] = true
	}
	if found.Total != len(texts) || len(found.Items) != len(texts) {
		w.fail("the concordance counts %d and shows %d, and %d texts have a public box", found.Total, len(found.Items), len(texts))
	}
	for _, o := range found.Items {
		if box, isPublic := now.publicBoxes[boxPlace{o.Rubbing, o.Transcription, o.Image}]; !isPublic || box.X != o.X {
			w.fail("the concordance has %+v, and the public box there is %+v", o, box)
		}
	}
}

// traceScans notes the first scan of each re-scan. The test cannot say which scan has a box once they have parted:
// when one has moved, or has come back from the trash by itself, or has been purged while none was in use.
func (w *world) traceScans(now snapshot) {
	inUse := map[string]int{}
	for id, record := range now.stored {
		if old := record.Text("replaces"); old != "" && w.firstScans[id] == "" {
			w.firstScans[id] = cmp.Or(w.firstScans[old], old)
		}
		if record["width"] != nil && record["replaced_by"] == nil && !now.trashed[id] {
			inUse[cmp.Or(w.firstScans[id], id)]++
		}
	}
	for id, first := range w.firstScans {
		scan := now.stored[id]
		old := now.stored[scan.Text("replaces")]
		isAlone := scan != nil && scan["replaces"] == nil
		hasMoved := old != nil && old["rubbing"] != scan["rubbing"]
		if isAlone || hasMoved || inUse[first] > 1 || scan == nil && inUse[first] == 0 {
			w.parted[first] = true
		}
	}
}
