package metadata_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tapian/internal/exchange"
	"tapian/internal/i18n"
	"tapian/metadata"
)

// This file has the steps of the model-based test.

func oneOf[T any](w *world, choices ...T) T { return choices[w.random.IntN(len(choices))] }

func (w *world) access() string { return oneOf(w, "open", "open", "restricted") }

func (w *world) create(kind *metadata.Kind, fields metadata.Record) string {
	record, err := w.Create(w.ctx, theAdmin, kind, fields)
	w.check(err)
	return record.ID()
}

func (w *world) newTranscription() metadata.Record {
	return metadata.Record{"text": w.token(), "remarks": w.token(), "access": w.access()}
}

func (w *world) newInscription() metadata.Record {
	return metadata.Record{"remarks": w.token(), "script": "隸書", "transcriptions": []any{w.newTranscription()}}
}

func (w *world) addImage(actor metadata.Viewer, replace string, fields metadata.Record) (string, error) {
	fields["file_name"] = w.token()
	digest := fmt.Sprintf("%x", sha256.Sum256([]byte(fields.Text("file_name"))))
	master := metadata.NewImage{Fields: fields, SHA256: digest, Size: 1, Format: "TIFF", Replace: replace}
	image, _, err := w.AddImage(w.ctx, actor, master, func() error { return nil })
	return image.ID(), err
}

func (w *world) makeReady(id string) error {
	side := oneOf(w, 100, 170, 300)
	page := metadata.Page{Width: side, Height: side, Pyramid: id, TileIndex: []byte{1}}
	return metadata.MarkReady(w.ctx, w.Catalogue, id, metadata.Processed{Pages: []metadata.Page{page}, Device: "a scanner"})
}

func regionOn(image string) metadata.Record {
	return metadata.Record{"image": image, "x": 11, "y": 23, "width": 37, "height": 41}
}

// populate gives each collection an original, a reference, an essay, and two rubbings with an image each.
func (w *world) populate() {
	for _, collection := range []string{collectionA, collectionB} {
		described := func() metadata.Record {
			return metadata.Record{"title": w.token(), "remarks": w.token(), "collection": collection}
		}
		original := described()
		original["condition"] = metadata.Record{"description": w.token()}
		originalID := w.create(metadata.Originals, original)
		referenceID := w.create(metadata.References, described())

		for i := range 2 {
			rubbing := described()
			rubbing["accession_no"] = w.token()
			rubbing["access"] = "open"
			id := w.create(metadata.Rubbings, rubbing)
			image, err := w.addImage(theAdmin, "", metadata.Record{"rubbing": id, "access": "open", "caption": w.token()})
			w.check(err)
			w.check(w.makeReady(image))

			inscription := w.newInscription()
			inscription["region"] = regionOn(image)
			patch := metadata.Record{"inscriptions": []any{inscription}}
			if i == 0 {
				patch["original"] = originalID
				inscription.Groups("transcriptions")[0]["source"] = metadata.Record{"reference": referenceID}
				w.create(metadata.Highlights, metadata.Record{"rubbing": id, "caption": w.token()})
				w.create(metadata.Knowledge, metadata.Record{"title": w.token(), "collection": collection, "access": "open", "images": image})
			}
			_, err = w.Update(w.ctx, theAdmin, metadata.Rubbings, id, 0, patch)
			w.check(err)
		}
	}
}

// chooseStep returns a step that has something to work on.
func (w *world) chooseStep() step {
	choices := []struct {
		weight int
		make   func() *step
	}{
		{4, w.editText}, {10, w.setAccess}, {12, w.link}, {4, w.describeImage}, {3, w.move},
		{20, w.editInscriptions}, {18, w.restoreVersion}, {8, w.trash}, {9, w.restoreFromTrash}, {1, w.purge},
		{4, w.rescan}, {5, w.finishRescan}, {2, w.export}, {4, w.importExport}, {3, w.setAccessOfMany}, {6, w.undoBatch},
	}
	for {
		choice := choices[w.random.IntN(len(choices))]
		if w.random.IntN(20) >= choice.weight {
			continue
		}
		if made := choice.make(); made != nil {
			return *made
		}
	}
}

// pick returns a stored record that passes a test, or nil.
func (w *world) pick(suits func(metadata.Record) bool) metadata.Record {
	var found []metadata.Record
	for _, id := range slices.Sorted(maps.Keys(w.now.stored)) {
		if suits(w.now.stored[id]) {
			found = append(found, w.now.stored[id])
		}
	}
	if found == nil {
		return nil
	}
	return oneOf(w, found...)
}

// pickLive returns a record of some kinds that is neither in the trash nor replaced, or nil.
func (w *world) pickLive(kinds ...*metadata.Kind) metadata.Record {
	return w.pick(func(record metadata.Record) bool {
		return slices.Contains(kinds, metadata.KindOf(record.ID())) && !w.now.trashed[record.ID()] && record["replaced_by"] == nil
	})
}

// actorFor is mostly one of the record's own staff, and sometimes anyone.
func (w *world) actorFor(record metadata.Record) metadata.Viewer {
	if w.random.IntN(8) == 0 {
		return oneOf(w, theAdmin, curatorAB, curatorA, curatorB, digitizerA, digitizerB)
	}
	curator, digitizer := curatorA, digitizerA
	if record["collection"] == collectionB {
		curator, digitizer = curatorB, digitizerB
	}
	if metadata.KindOf(record.ID()) == metadata.Images {
		return oneOf(w, curator, curator, digitizer)
	}
	return curator
}

// isWaitingFor reports whether one image is a re-scan that waits to replace another, and so shares its edits.
func (w *world) isWaitingFor(id, old string) bool {
	return w.now.stored[id]["replaces"] == old && w.now.stored[id]["width"] == nil
}

// patchStep sends a patch, and names just its keys.
func (w *world) patchStep(record, patch metadata.Record) *step {
	if record == nil {
		return nil
	}
	target := record.ID()
	encoded, _ := json.Marshal(patch)
	s := &step{actor: w.actorFor(record), what: fmt.Sprintf("patches %s with %s", target, encoded)}
	s.do = func() error {
		_, err := w.Update(w.ctx, s.actor, metadata.KindOf(target), target, 0, patch)
		return err
	}
	if w.random.IntN(4) == 0 {
		w.setByBatch(s, target, patch)
	}
	s.names = func(id, path string, _ any) bool {
		key, _, _ := strings.Cut(path, ".")
		_, isSent := patch[key]
		return isSent && (id == target || w.isWaitingFor(id, target))
	}
	return s
}

// withAllItShows is true of a record, of those that belong to it, and of the originals and references that they link to.
func (w *world) withAllItShows(target string) func(id string) bool {
	return func(id string) bool {
		for _, record := range w.now.stored {
			isOrBelongs := record.ID() == target || record["rubbing"] == target
			if isOrBelongs && (record.ID() == id || hasNoAccess(id) && slices.Contains(linkedIDs(record), id)) {
				return true
			}
		}
		return false
	}
}

func hasNoAccess(id string) bool {
	return metadata.KindOf(id) == metadata.Originals || metadata.KindOf(id) == metadata.References
}

func (w *world) editText() *step {
	record := w.pickLive(metadata.Rubbings, metadata.Originals, metadata.References, metadata.Images)
	if metadata.KindOf(record.ID()) == metadata.Rubbings && w.random.IntN(3) == 0 {
		return w.patchStep(record, metadata.Record{"accession_no": w.token()})
	}
	return w.patchStep(record, metadata.Record{"remarks": w.token()})
}

func (w *world) setAccess() *step {
	record := w.pickLive(metadata.Rubbings, metadata.Rubbings, metadata.Images, metadata.Knowledge)
	access := w.access()
	s := w.patchStep(record, metadata.Record{"access": access})
	if s != nil && access == "open" {
		s.publishes = w.withAllItShows(record.ID())
	}
	return s
}

// link gives a rubbing an original, an image a reference or an essay an image, of either collection, or takes that away.
func (w *world) link() *step {
	record := w.pickLive(metadata.Rubbings)
	if w.random.IntN(3) == 0 {
		record = w.pickLive(metadata.Images, metadata.Knowledge)
	}
	var target string
	choose := func(kind *metadata.Kind) any {
		target = oneOf(w, "", w.pickLive(kind).ID(), w.pickLive(kind).ID())
		return target
	}
	var patch metadata.Record
	switch metadata.KindOf(record.ID()) {
	case metadata.Rubbings:
		patch = metadata.Record{"original": choose(metadata.Originals)}
	case metadata.Images:
		patch = metadata.Record{"citation": metadata.Record{"reference": choose(metadata.References)}}
	default:
		patch = metadata.Record{"images": choose(metadata.Images)}
	}
	s := w.patchStep(record, patch)
	if s != nil {
		s.publishes = func(id string) bool { return id == target && hasNoAccess(id) }
	}
	return s
}

func (w *world) describeImage() *step {
	return w.patchStep(w.pickLive(metadata.Images), oneOf(w,
		metadata.Record{"display_order": w.random.IntN(3)},
		metadata.Record{"caption": w.token()},
	))
}

// move puts an image or a highlight on another rubbing or an image on none, or a record in the other collection.
func (w *world) move() *step {
	record := w.pickLive(metadata.Images, metadata.Highlights, metadata.Rubbings, metadata.Originals)
	patch := metadata.Record{"collection": oneOf(w, collectionA, collectionB)}
	kind := metadata.KindOf(record.ID())
	if kind == metadata.Images || kind == metadata.Highlights {
		patch = metadata.Record{"rubbing": oneOf(w, "", w.pickLive(metadata.Rubbings).ID(), w.pickLive(metadata.Rubbings).ID())}
	}
	s := w.patchStep(record, patch)
	if s == nil {
		return nil
	}
	s.actor = oneOf(w, s.actor, curatorAB)
	if patch["rubbing"] == nil {
		return s
	}

	s.publishes = w.withAllItShows(record.ID())
	s.names = func(id, path string, _ any) bool {
		// A moved image comes last among its new neighbours. One that waits without a rubbing has a collection of its own.
		isPlace := slices.Contains([]string{"rubbing", "display_order", "collection"}, path)
		return isPlace && (id == record.ID() || w.isWaitingFor(id, record.ID()))
	}
	s.verify = func(before, after snapshot) {
		if patch["rubbing"] == "" && after.stored[record.ID()]["collection"] != before.stored[record.ID()]["collection"] {
			w.fail("%s left its collection when it was taken off its rubbing", record.ID())
		}
	}
	return s
}

// inscriptionEdit is a change to the inscriptions of a rubbing, as its editor was shown them.
type inscriptionEdit struct {
	inscriptions []metadata.Record
	// named are the beginnings of the paths that the edit is about.
	named []string
	// opened is the text that it asks to have open, and cited the reference that it asks to show.
	opened, cited string
}

func (w *world) hasRegionInTrash(rubbing metadata.Record) bool {
	return slices.ContainsFunc(rubbing.Groups("inscriptions"), func(inscription metadata.Record) bool {
		return w.now.trashed[inscription.Group("region").Text("image")]
	})
}

func (w *world) editInscriptions() *step {
	// Edits are likeliest to go wrong while a link is hidden, so such a rubbing comes first.
	rubbing := w.pick(w.hasRegionInTrash)
	if rubbing == nil || w.random.IntN(3) == 0 {
		rubbing = w.pickLive(metadata.Rubbings)
	}
	if rubbing == nil {
		return nil
	}
	actor := w.actorFor(rubbing)
	shown, err := w.Get(w.ctx, actor, metadata.Rubbings, rubbing.ID())
	if err != nil || !actor.Covers(shown.Text("collection")) {
		return nil
	}
	sendsIDs := w.random.IntN(2) == 0
	edit := &inscriptionEdit{inscriptions: shown.Groups("inscriptions")}
	if len(edit.inscriptions) == 0 || w.random.IntN(2) == 0 {
		w.editInscriptionList(edit, rubbing.ID())
	} else {
		w.editTranscription(edit, sendsIDs)
	}

	var sent []any
	for _, inscription := range edit.inscriptions {
		if !sendsIDs {
			delete(inscription, "id")
			for _, transcription := range inscription.Groups("transcriptions") {
				delete(transcription, "id")
			}
		}
		sent = append(sent, inscription)
	}
	s := w.patchStep(rubbing, metadata.Record{"inscriptions": sent})
	s.actor = actor
	s.opens = func(_, text string) bool { return text == edit.opened }
	s.publishes = func(id string) bool { return id == edit.cited }
	s.names = func(id, path string, value any) bool {
		isLink := strings.Contains(path, ".region.") || strings.Contains(path, ".source.")
		for _, named := range edit.named {
			// To name an entry is not to ask for a link within it. That takes naming the link.
			asksForLink := strings.HasSuffix(named, ".region") || strings.HasSuffix(named, ".source")
			if id == rubbing.ID() && strings.HasPrefix(path, named) && (value == nil || !isLink || asksForLink) {
				return true
			}
		}
		return false
	}
	return s
}

func pathOf(inscription metadata.Record) string { return "inscriptions." + inscription.Text("remarks") }

// editInscriptionList adds, replaces, removes or reorders inscriptions, or draws a region.
func (w *world) editInscriptionList(edit *inscriptionEdit, rubbing string) {
	fresh := w.newInscription()
	if len(edit.inscriptions) == 0 {
		edit.inscriptions = []metadata.Record{fresh}
		edit.named = []string{pathOf(fresh)}
		edit.opened = fresh.Groups("transcriptions")[0].Text("text")
		return
	}

	i := w.random.IntN(len(edit.inscriptions))
	chosen := edit.inscriptions[i]
	switch oneOf(w, "add", "replace", "replace", "replace", "remove", "reverse", "draw", "draw", "draw") {
	case "add":
		edit.inscriptions = slices.Insert(edit.inscriptions, i, fresh)
		edit.named = []string{pathOf(fresh)}
	case "replace":
		edit.inscriptions[i] = fresh
		edit.named = []string{pathOf(fresh), pathOf(chosen)}
	case "remove":
		edit.inscriptions = slices.Delete(edit.inscriptions, i, i+1)
		edit.named = []string{pathOf(chosen)}
	case "reverse":
		slices.Reverse(edit.inscriptions)
	case "draw":
		image := w.pick(func(record metadata.Record) bool { return record["rubbing"] == rubbing && record["width"] != nil })
		chosen["region"] = regionOn(image.ID())
		edit.named = []string{pathOf(chosen) + ".region"}
	}
	edit.opened = fresh.Groups("transcriptions")[0].Text("text")
}

// editTranscription opens, restricts, rewords or replaces a transcription, or gives it a source.
func (w *world) editTranscription(edit *inscriptionEdit, sendsIDs bool) {
	inscription := oneOf(w, edit.inscriptions...)
	transcription := inscription.Groups("transcriptions")[0]
	path := pathOf(inscription) + ".transcriptions." + transcription.Text("remarks")

	switch action := oneOf(w, "access", "access", "reword", "replace", "cite"); action {
	case "access":
		transcription["access"] = oneOf(w, "open", "restricted")
		edit.named = []string{path + ".access"}
	case "cite":
		transcription["source"] = metadata.Record{"reference": w.pickLive(metadata.References).ID()}
		edit.named = []string{path + ".source"}
	default:
		edit.named = []string{path + ".text"}
		if action == "replace" {
			transcription = w.newTranscription()
			inscription["transcriptions"] = []any{transcription}
			edit.named = []string{pathOf(inscription) + ".transcriptions"}
		}
		transcription["text"] = w.token()
		if !sendsIDs {
			// Without ids, an entry whose only passage is new cannot be told from a new one, and loses what was hidden in it.
			edit.named = []string{pathOf(inscription)}
		}
	}
	edit.opened = transcription.Text("text")
	edit.cited = transcription.Group("source").Text("reference")
}

func (w *world) restoreVersion() *step {
	record := w.pickLive(metadata.Rubbings)
	if w.random.IntN(3) == 0 {
		record = w.pickLive(modelKinds...)
	}
	if record == nil {
		return nil
	}
	target := record.ID()
	changes, err := w.History(w.ctx, theAdmin, target, 0)
	w.check(err)
	change := oneOf(w, changes...)

	s := &step{actor: w.actorFor(record), what: fmt.Sprintf("restores %s to change %d", target, change.Number)}
	s.do = func() error {
		_, err := w.RestoreVersion(w.ctx, s.actor, metadata.KindOf(target), target, 0, change.Number)
		return err
	}
	s.names = func(id, path string, value any) bool {
		isRestored := path != "access" && path != "trashed" && (path != "device" || value != nil)
		return isRestored && (id == target || w.isWaitingFor(id, target))
	}
	s.publishes = hasNoAccess
	s.opens = func(_, text string) bool { return !w.withdrawn[text] }
	return s
}

// isImageLink is true of the fields that follow an image from scan to scan. They may change, but never go.
func isImageLink(path string, value any) bool {
	return value != nil && (path == "images" || path == "image" || strings.Contains(path, ".region."))
}

// tradesPlaces names what changes when a re-scan and the image that it replaces trade places.
func (w *world) tradesPlaces(rescan metadata.Record) func(id, path string, value any) bool {
	return func(id, path string, value any) bool {
		isEither := id == rescan.ID() || id == rescan["replaces"]
		return rescan["replaces"] != nil && (isEither || isImageLink(path, value))
	}
}

func (w *world) trash() *step {
	record := w.pickLive(metadata.Images)
	if w.random.IntN(3) == 0 {
		record = w.pickLive(modelKinds...)
	}
	if record == nil {
		return nil
	}
	target := record.ID()
	s := &step{actor: w.actorFor(record), what: "trashes " + target}
	s.do = func() error { return w.Delete(w.ctx, s.actor, metadata.KindOf(target), target, 0) }
	s.names = func(id, path string, value any) bool {
		return path == "trashed" && (id == target || w.isWaitingFor(id, target)) || w.tradesPlaces(record)(id, path, value)
	}
	// The old image returns to the public only if the re-scan was open, and it was itself.
	s.publishes = func(id string) bool {
		old := w.now.stored[record.Text("replaces")]
		return record["access"] == "open" && old["access"] == "open" && (id == old.ID() || id == record.Group("citation").Text("reference"))
	}
	return s
}

func (w *world) pickTrashed() metadata.Record {
	return w.pick(func(record metadata.Record) bool { return w.now.trashed[record.ID()] })
}

func (w *world) restoreFromTrash() *step {
	record := w.pickTrashed()
	if record == nil {
		return nil
	}
	target := record.ID()
	var restored metadata.Restored
	s := &step{actor: w.actorFor(record), what: "brings back " + target, publishes: w.withAllItShows(target)}
	s.do = func() (err error) {
		restored, err = w.RestoreFromTrash(w.ctx, s.actor, metadata.KindOf(target), target)
		return err
	}
	s.names = func(id, path string, value any) bool {
		isReportedLoss := value == nil && restored.LeftOut != nil && (path == "original" || strings.HasSuffix(path, "reference"))
		// A leaf that comes back takes the place that its name has among those that are there now.
		isPlace := path == "display_order" && value != int64(0) && record["display_order"] != int64(0)
		return id == target && (path == "trashed" || isReportedLoss || isPlace) || w.tradesPlaces(record)(id, path, value)
	}
	return s
}

// purge erases an image or a highlight, or a rubbing as long as two others are left.
func (w *world) purge() *step {
	record := w.pickTrashed()
	kind := metadata.KindOf(record.ID())
	rubbings := 0
	for id := range w.now.stored {
		if metadata.KindOf(id) == metadata.Rubbings {
			rubbings++
		}
	}
	if record == nil || hasNoAccess(record.ID()) || kind == metadata.Rubbings && rubbings <= 3 {
		return nil
	}
	target := record.ID()
	s := &step{actor: oneOf(w, theAdmin, theAdmin, curatorAB), what: "purges " + target}
	s.do = func() error {
		return w.Purge(w.ctx, s.actor, kind, target, func(metadata.Remains) error { return nil })
	}
	s.names = func(id, _ string, value any) bool {
		return value == nil && (id == target || w.now.stored[id]["rubbing"] == target)
	}
	s.verify = func(snapshot, snapshot) {
		var kept int
		name := "%" + record.Text("accession_no") + "%"
		query := w.DB().Rebind("SELECT count(*) FROM history WHERE state_before LIKE ? OR state_after LIKE ?")
		w.check(w.DB().Get(&kept, query, name, name))
		if kind == metadata.Rubbings && kept > 0 {
			w.fail("the history keeps the number of the purged %s", target)
		}
	}
	return s
}

// rescan sends a re-scan of an image or, for a rubbing, a new image.
func (w *world) rescan() *step {
	record := w.pickLive(metadata.Images, metadata.Images, metadata.Rubbings)
	if record == nil {
		return nil
	}
	fields := oneOf(w,
		metadata.Record{}, metadata.Record{}, metadata.Record{},
		metadata.Record{"display_order": 0},
		metadata.Record{"citation": metadata.Record{"reference": w.pickLive(metadata.References).ID()}},
	)
	replace := record.ID()
	if metadata.KindOf(replace) == metadata.Rubbings {
		replace = ""
		fields = metadata.Record{"rubbing": record.ID(), "access": w.access()}
	}

	var added string
	s := &step{actor: w.actorFor(record), what: fmt.Sprintf("uploads %v in place of %q", fields, replace)}
	s.do = func() (err error) {
		added, err = w.addImage(s.actor, replace, fields)
		return err
	}
	s.names = func(id, path string, _ any) bool {
		return id == added || path == "replaced_by" && (id == replace || w.isWaitingFor(id, replace))
	}
	s.publishes = func(id string) bool { return replace == "" && id == added }
	s.verify = func(_, after snapshot) {
		if cited := after.stored[added].Group("citation").Text("reference"); fields["citation"] != nil {
			differs := cited != record.Group("citation").Text("reference")
			if differs && record["access"] == "open" && cited != "" && !isCuratorOf(s.actor, after.stored[cited]) {
				w.fail("the re-scan %s will publish %s, and %s is no curator of its collection", added, cited, s.actor.Name)
			}
		}
	}
	return s
}

// finishRescan is the worker's step. What it publishes was asked for when the re-scan was sent or edited.
func (w *world) finishRescan() *step {
	image := w.pick(func(record metadata.Record) bool { return record["status"] == "queued" })
	if image == nil {
		return nil
	}
	return &step{
		actor: theAdmin,
		what:  "has processed " + image.ID(),
		do:    func() error { return w.makeReady(image.ID()) },
		names: func(id, path string, value any) bool {
			return id == image.ID() || id == image["replaces"] && path == "replaced_by" || isImageLink(path, value)
		},
		publishes: func(id string) bool {
			return image["access"] == "open" && (id == image.ID() || id == image.Group("citation").Text("reference"))
		},
	}
}

type savedExport struct {
	format, kind string
	by           metadata.Viewer
	file         []byte
}

func (w *world) export() *step {
	saved := oneOf(w,
		savedExport{format: "csv", by: curatorA},
		savedExport{format: "csv", by: curatorB},
		savedExport{format: "csv"},
		savedExport{format: "csv", by: curatorAB, kind: "images"},
		savedExport{format: "json", by: theAdmin, kind: "rubbings"},
	)
	do := func() error {
		format, err := exchange.FindFormat(saved.format)
		w.check(err)
		var file bytes.Buffer
		w.check(exchange.Export{Format: format, Kind: saved.kind, Language: "zh-Hant"}.Run(w.ctx, w.Catalogue, saved.by, &file))
		saved.file = file.Bytes()
		w.exports = append(w.exports[max(len(w.exports)-2, 0):], saved)
		return nil
	}
	return &step{actor: theAdmin, what: fmt.Sprintf("has %q export %s %s", saved.by.Name, saved.format, saved.kind), do: do}
}

// importExport imports a recent export as it is. A sheet must then change nothing. JSON may, but must say what it opens.
func (w *world) importExport() *step {
	if w.exports == nil {
		return nil
	}
	saved := oneOf(w, w.exports...)
	s := &step{actor: oneOf(w, saved.by, saved.by, curatorAB), what: fmt.Sprintf("imports the %s of %q", saved.format, saved.by.Name)}
	if s.actor.Role == "" {
		s.actor = curatorAB
	}

	var report exchange.Report
	s.do = func() (err error) {
		report, err = exchange.Import{Language: i18n.English}.Run(w.ctx, w.Catalogue, s.actor, bytes.NewReader(saved.file))
		if err == nil && len(report.Errors) > 0 {
			return metadata.Errorf(metadata.Conflict, "", "%v", report.Errors[0])
		}
		return err
	}
	if saved.format != "json" {
		return s
	}

	s.names = func(id, path string, _ any) bool {
		return metadata.KindOf(id) == metadata.Rubbings && path != "trashed"
	}
	isListed := func(id, part string) bool {
		return slices.ContainsFunc(report.Opens, func(opening exchange.Opening) bool {
			return opening.ID == id && strings.Contains(opening.Field, part)
		})
	}
	s.publishes = func(id string) bool { return isListed(id, "") }
	s.opens = func(string, string) bool { return true }
	s.verify = func(before, after snapshot) {
		for id, rubbing := range after.public() {
			for _, inscription := range rubbing.Groups("inscriptions") {
				for _, transcription := range inscription.Groups("transcriptions") {
					wasPublic := slices.Contains(tokensIn(before.public()[id]), transcription.Text("remarks"))
					if !wasPublic && !isListed(id, "transcriptions") {
						w.fail("the report does not say that the import opens a transcription of %s", id)
					}
				}
			}
		}
	}
	return s
}
