package boxes_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"tapian/internal/exchange"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// filledForm has the inputs and texts of the record's form on a page, and the chosen options of its lists.
func filledForm(t *testing.T, page string) url.Values {
	document, err := html.Parse(strings.NewReader(page[strings.Index(page, `<form id="record"`):strings.Index(page, `<form id="delete"`)]))
	testsite.Must(t, err)
	form := url.Values{}
	for node := range document.Descendants() {
		attributes := attributesOf(node)
		_, isChecked := attributes["checked"]
		_, isSelected := attributes["selected"]
		isTick := attributes["type"] == "radio" || attributes["type"] == "checkbox"
		switch {
		case isInTemplate(node):
		case isSelected:
			form.Add(attributesOf(node.Parent)["name"], attributes["value"])
		case node.Data == "textarea" && node.FirstChild != nil:
			form.Add(attributes["name"], node.FirstChild.Data)
		case node.Data == "input" && (isChecked || !isTick):
			form.Add(attributes["name"], attributes["value"])
		}
	}
	form.Del("")
	return form
}

func attributesOf(node *html.Node) map[string]string {
	attributes := map[string]string{}
	for _, attribute := range node.Attr {
		attributes[attribute.Key] = attribute.Val
	}
	return attributes
}

func isInTemplate(node *html.Node) bool {
	return node != nil && (node.Data == "template" || isInTemplate(node.Parent))
}

func (s site) lastChange() int64 {
	changes, err := s.Catalogue.History(s.t.Context(), s.Admin.Viewer, "R0001", 0)
	testsite.Must(s.t, err)
	return changes[0].Number
}

func (s site) restore(change int64) {
	s.t.Helper()
	_, err := s.Catalogue.RestoreVersion(s.t.Context(), s.Admin.Viewer, metadata.Rubbings, "R0001", 0, change)
	testsite.Must(s.t, err)
}

func TestEveryWayOfCorrectingACharacterKeepsTheBoxes(t *testing.T) {
	s := boxed(t, testsite.New(t), "君諱全", plain(t, 1))
	first := s.lastChange()
	sheet := s.Admin.Get("/api/v1/export?format=csv").Want(200).Text
	idOfText := s.transcription().ID()
	withOnlyThatID := func(text string) string {
		return fmt.Sprintf(`{"inscriptions":[{"transcriptions":[{"id":%q,"access":"open","text":%q}]}]}`, idOfText, text)
	}

	form := filledForm(t, s.Admin.Get("/staff/rubbings/R0001").Want(200).Text)
	form.Set("inscriptions.0.transcriptions.0.text", "君諱甲")
	s.Admin.Do("POST", "/staff/rubbings/R0001", strings.NewReader(form.Encode()), "Content-Type", "application/x-www-form-urlencoded").Want(303)
	s.wantColumns("the form", public, "君0 諱1 甲2")

	s.reword("君諱乙")
	s.wantColumns("a patch with ids", public, "君0 諱1 乙2")
	s.patch("/rubbings/R0001", withOnlyThatID("君諱丙"))
	s.wantColumns("a patch with the transcription's id", public, "君0 諱1 丙2")

	s.importFile(strings.Replace(sheet, "君諱全", "君諱丁", 1), exchange.Import{Overwrite: true})
	s.wantColumns("a sheet", public, "君0 諱1 丁2")

	batch := s.AwaitBatch(s.Admin.Send("POST", "/batches", `{"kind":"rubbings","ids":["R0001"],"action":"set","patch":`+withOnlyThatID("君諱戊")+`}`))
	s.wantColumns("a batch", public, "君0 諱1 戊2")
	s.undo(batch.ID())
	s.wantColumns("its undo", public, "君0 諱1 丁2")

	s.restore(first)
	s.wantColumns("a restored version", s.Admin.Viewer, "君0 諱1 全2")
}

func TestBoxesComeBackWithTheirCharactersEvenAfterASave(t *testing.T) {
	s := boxed(t, testsite.New(t), "君諱全字景完", plain(t, 1))
	for _, mistake := range []string{"君諱", "天地玄黃宇宙洪荒君"} {
		s.reword(mistake)
		only := metadata.CharacterBox{Position: strings.Index(mistake, "君") / len("君"), Y: 1, Width: side, Height: side, Accepted: true}
		s.save(metadata.BoxSet{Transcription: s.transcription().ID(), Image: "I0001", Boxes: []metadata.CharacterBox{only}})
		s.reword("君諱全字景宂")
		s.wantColumns("after "+mistake, public, "君0 全2 字3 景4 宂5")
	}
}

func TestTheBoxesOfALostTranscriptionAreOfferedForItsSuccessor(t *testing.T) {
	testsite.Both(t, func(t *testing.T, installation *testsite.Site) {
		s := boxed(t, installation, "君諱全", plain(t, 1))
		s.Ready("b.png", plain(t, 2), "rubbing", "1", "access", "open")
		second := s.sets(s.Admin.Viewer)[0]
		s.save(metadata.BoxSet{Transcription: second.Transcription, Image: "I0002", Boxes: second.Boxes[2:]})
		first := s.lastChange()

		const withoutIDs = `{"inscriptions":[{"transcriptions":[{"access":"open","text":%q}]}]}`
		s.patch("/rubbings/R0001", fmt.Sprintf(withoutIDs, "天地玄黃宇"))
		s.wantColumns("for another text", s.Admin.Viewer, "")
		s.patch("/rubbings/R0001", fmt.Sprintf(withoutIDs, "君諱金"))
		s.wantColumns("the public's", public, "")
		s.wantColumns("offered", s.Admin.Viewer, "君0 諱1 金2 金2")

		offered := s.sets(s.Admin.Viewer)
		testenv.Equal(t, "their transcription", offered[0].Transcription, s.transcription().ID())
		for i, want := range []string{"君0", "君0 金2"} {
			offered[i].Boxes[0].Accepted = true
			s.save(offered[i])
			s.wantColumns("accepted", public, want)
		}
		s.restore(first)
		testenv.Equal(t, "with the old transcription back", s.sets(s.Admin.Viewer)[0].Boxes, second.Boxes)
	})
}

func TestBoxesGoWithAColumnThatIsMovedInTheText(t *testing.T) {
	s := boxed(t, testsite.New(t), "君諱全字景完敦煌效穀人也", plain(t, 1))
	s.reword("君諱敦煌效穀全字景完人也")
	const want = "君0 諱1 敦0 煌1 效2 穀3 全2 字3 景4 完5 人4 也5"
	s.wantColumns("moved", public, want)
	s.nudge()
	s.wantColumns("saved", public, want)
}

func TestBoxesWaitForAnImageThatHasLeft(t *testing.T) {
	s := boxed(t, testsite.New(t), "君諱全", plain(t, 1))
	s.Admin.Rubbing("2", "open")
	s.patch("/images/I0001", `{"rubbing":"R0002"}`)
	s.wantColumns("while it is away", s.Admin.Viewer, "")
	s.Ready("a.png", plain(t, 2), "rubbing", "2", "replace", "true")
	s.patch("/images/I0002", `{"rubbing":"R0001"}`)
	s.wantColumns("with its re-scan back", public, "君0 諱2 全4")
}
