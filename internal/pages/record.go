package pages

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/iiif"
	"tapian/metadata"
)

// shelf is records that are related to a page's own.
type shelf struct {
	Title string
	Cards []card
	Pager pager
}

func (v *visit) record(kind *metadata.Kind) error {
	record, err := v.Catalogue.Get(v.ctx, v.viewer, kind, v.c.Param("id"))
	if err != nil {
		return err
	}
	return v.showRecord(kind, record, gin.H{})
}

func (v *visit) showRecord(kind *metadata.Kind, record metadata.Record, data gin.H) (err error) {
	data["Kind"], data["Record"], data["Marks"] = kind, record, v.c.QueryArray("mark")
	data["MayEdit"] = v.viewer.MayChange(kind, record) == nil
	data["MayUpload"] = v.viewer.MayChange(metadata.Images, record) == nil
	except := []string{"title", "text", "original", "file_name"}
	switch kind {
	case metadata.References:
		except = nil
	case metadata.Rubbings:
		// The texts stand beside the image, so the record has only what is said about them.
		data["Passages"] = v.passages(record)
	}
	if data["Facts"], err = v.facts(kind, withoutReadings(record), except...); err != nil {
		return err
	}
	if err := v.addStage(kind, record, data); err != nil {
		return err
	}
	if data["Shelves"], err = v.shelves(kind, record, data); err != nil {
		return err
	}
	return v.render("record", data)
}

// passage is an inscription's texts, and where it is on an image.
type passage struct {
	Number          int
	Position, Image string
	XYWH            string
	Readings        []reading
	Chosen          bool
}

type reading struct {
	Label, Text string
	Restricted  bool
}

var readingKeys = []string{"transcriptions", "standard_forms"}

func (v *visit) passages(rubbing metadata.Record) (all []passage) {
	for i, inscription := range rubbing.Groups("inscriptions") {
		p := passage{Number: i + 1, Chosen: v.c.Query("passage") == strconv.Itoa(i+1)}
		p.Position = v.Catalogue.CodeLabel(v.ctx, "inscription-position", inscription.Text("position")).In(string(v.language))
		if r := inscription.Group("region"); r != nil {
			p.Image = metadata.Picture{Image: r.Text("image"), Page: int(r.Int("page"))}.ID()
			p.XYWH = fmt.Sprintf("%d,%d,%d,%d", r["x"], r["y"], r["width"], r["height"])
		}
		for _, key := range readingKeys {
			for _, entry := range inscription.Groups(key) {
				p.Readings = append(p.Readings, reading{Text: entry.Text("text"), Restricted: entry["access"] != "open"})
				if key != readingKeys[0] {
					p.Readings[len(p.Readings)-1].Label = fieldLabel(v.language, "rubbing.inscriptions."+key)
				}
			}
		}
		if p.Readings != nil || p.XYWH != "" {
			all = append(all, p)
		}
	}
	return all
}

// withoutReadings drops the texts that stand beside the image, unless a source or remark goes with them.
func withoutReadings(record metadata.Record) metadata.Record {
	for _, inscription := range record.Groups("inscriptions") {
		for _, key := range readingKeys {
			if !slices.ContainsFunc(inscription.Groups(key), func(entry metadata.Record) bool { return entry["source"] != nil || entry["remarks"] != nil }) {
				delete(inscription, key)
			}
		}
	}
	return record
}

// addStage chooses the picture to show: the one asked for, that of the chosen passage, or the first.
func (v *visit) addStage(kind *metadata.Kind, record metadata.Record, data gin.H) error {
	byID, err := v.Catalogue.Pictures(v.ctx, v.viewer, kind, record)
	pictures := byID[record.ID()]
	if err != nil || len(pictures) == 0 {
		return err
	}
	wanted, xywh := v.c.Query("image"), v.c.Query("xywh")
	passages, _ := data["Passages"].([]passage)
	if i := slices.IndexFunc(passages, func(p passage) bool { return p.Chosen }); i >= 0 && (wanted == "" || wanted == passages[i].Image) {
		wanted, xywh = passages[i].Image, cmp.Or(xywh, passages[i].XYWH)
	}
	i := slices.IndexFunc(pictures, func(p metadata.Picture) bool { return p.ID() == wanted })
	if i < 0 && wanted != "" {
		xywh = ""
	}
	shown := pictures[max(i, 0)]
	image, err := v.Catalogue.Get(v.ctx, v.viewer, metadata.Images, shown.Image)
	if err != nil {
		return err
	}
	data["Pictures"], data["Shown"], data["Image"], data["Still"], data["XYWH"] = pictures, shown, image, v.newStill(shown, xywh), xywh
	data["Preview"], _ = iiif.Thumbnail(v.BaseURL(v.c.Request), pictures[0])
	data["PerCM"], data["Approximate"] = pixelsPerCM(record, image, shown)
	if kind != metadata.Images {
		data["ImageFacts"], err = v.facts(metadata.Images, image, "rubbing", "seal", "accession_no", "collection", "file_name", "sha256", "size", "format", "width", "height",
			"bit_depth", "color_model", "color_profile", "software", "warnings", "uploaded_by", "replaces", "duplicates")
	}
	return err
}

// pixelsPerCM is the scale of a picture of the rubbing itself, or 0 if it is not
// known. A scanner's resolution gives it exactly. A picture of the whole that has
// the proportions of the rubbing gives it roughly. One made from a photograph does not.
func pixelsPerCM(rubbing, image metadata.Record, p metadata.Picture) (scale float64, approximate bool) {
	captured := strings.ToLower(image.Text("original_format"))
	ofRubbing := slices.Contains([]string{"拓片", "拓本", "原拓", "rubbing"}, captured)
	ofPhotograph := slices.ContainsFunc(image.Groups("physical_originals"), func(o metadata.Record) bool { return o["medium"] != "digital" })
	if image["source"] != "rubbing" || ofPhotograph || captured != "" && !ofRubbing {
		return 0, false
	}
	if resolution, _ := image["resolution"].(float64); resolution > 0 && image["method"] == "scan" && ofRubbing {
		return resolution / 2.54, false
	}
	for _, size := range rubbing.Groups("dimensions") {
		height, _ := size["height_cm"].(float64)
		width, _ := size["width_cm"].(float64)
		across, down := float64(p.Width)/width, float64(p.Height)/height
		if size["type"] == "原拓" && image["range"] == "W" && across/down > 0.97 && across/down < 1.03 {
			return (across + down) / 2, true
		}
	}
	return 0, false
}

func (v *visit) shelves(kind *metadata.Kind, record metadata.Record, data gin.H) (shelves []shelf, err error) {
	add := func(title string, ids []string) {
		if err == nil && len(ids) > 0 {
			var cards []card
			cards, err = v.cardsOf(ids)
			shelves = append(shelves, shelf{Title: title, Cards: cards})
		}
	}
	switch kind {
	case metadata.Rubbings:
		var others []string
		if others, err = v.addOriginal(record, data); len(others) > 0 {
			data["Other"] = others[0]
		}
		add(v.language.T("Other impressions of this original"), others)
	case metadata.Series:
		query, members := v.query(), record.Texts("members")
		if add(fieldLabel(v.language, "series.members"), members[min(query.Offset, len(members)):min(query.Offset+pageSize, len(members))]); len(shelves) > 0 {
			shelves[0].Pager = newPager(query, len(members))
		}
	case metadata.Knowledge:
		add(fieldLabel(v.language, "knowledge.images"), record.Texts("images"))
	}
	if slices.Contains([]*metadata.Kind{metadata.Originals, metadata.Seals, metadata.References, metadata.Knowledge}, kind) && data["IsPreview"] == nil && err == nil {
		query, linked := v.query(), shelf{Title: v.language.T("Rubbings")}
		query.Text, query.Filters["linked"] = "", record.ID()
		if linked.Cards, linked.Pager, _, err = v.listCards(metadata.Rubbings, query); len(linked.Cards) > 0 {
			shelves = append(shelves, linked)
		}
	}
	add(fieldLabel(v.language, "series.series"), record.Texts("series"))
	return shelves, err
}

// addOriginal describes a rubbing's original, and returns the other rubbings taken from it.
func (v *visit) addOriginal(rubbing metadata.Record, data gin.H) (others []string, err error) {
	found, err := v.Catalogue.GetAll(v.ctx, v.viewer, rubbing.Texts("original"))
	original := found[rubbing.Text("original")]
	if original == nil {
		return nil, err
	}
	data["Original"] = original
	data["OriginalFacts"], err = v.facts(metadata.Originals, original, "title", "collection", "remarks")
	others = slices.DeleteFunc(original.Texts("rubbings"), func(id string) bool { return id == rubbing.ID() })
	return others[:min(len(others), pageSize)], err
}
