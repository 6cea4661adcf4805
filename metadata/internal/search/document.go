package search

import (
	"fmt"
	"strconv"

	"tapian/internal/element"
	"tapian/metadata/internal/dating"
	"tapian/metadata/internal/fulltext"
	"tapian/metadata/internal/order"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/vocabulary"
)

var indexWeights = [...]fulltext.Weight{
	schema.AsTitle:   fulltext.Title,
	schema.AsName:    fulltext.Name,
	schema.AsBody:    fulltext.Body,
	schema.AsReading: fulltext.Reading,
	schema.AsAside:   fulltext.Aside,
}

// sortKeys names the orders of rubbings, each at its place among a document's SortKeys.
var sortKeys = [fulltext.Orders]string{element.AccessionNo, element.Title, order.Year}

// A draft is a document in the making.
type draft struct {
	fulltext.Document
	words     *vocabulary.Snapshot
	relatives *relatives
}

// documentOf is what the index holds of a rubbing, its original and the other records that it is linked with.
func documentOf(words *vocabulary.Snapshot, rubbing schema.Record, related *relatives) fulltext.Document {
	date := related.dates[rubbing.Text(element.Original)]
	d := draft{words: words, relatives: related, Document: fulltext.Document{
		Number:     schema.NumberOf(schema.Rubbings, rubbing.ID()),
		Collection: rubbing.Text(element.Collection),
		Texts:      make([]fulltext.Text, 0, 48),
		Years:      yearsOf(date),
		SortKeys: [...]string{
			order.TextValue(rubbing.Text(element.AccessionNo)), order.TextValue(rubbing.Text(element.Title)), YearsValue(date),
		},
	}}
	schema.Walk(schema.Rubbings.Elements, rubbing, func(node schema.Node) {
		place := fulltext.Text{Field: node.Path, Element: node.PlainPath, Restricted: policy.SearchedByOwnersOnly(node)}
		if node.Type != schema.Link {
			d.addOwnValue(place, node)
		} else if linked := related.linked[node.Text()]; linked != nil {
			d.addLinked(place, linked)
		}
	})
	if original := related.originals[rubbing.Text(element.Original)]; original != nil {
		d.addOriginal(original, date)
	}
	for i, series := range related.series[rubbing.ID()] {
		d.addLinked(fulltext.Text{Field: element.Series + "." + strconv.Itoa(i), Element: element.Series}, series)
	}
	d.addID(fulltext.Text{Field: element.ID, Element: element.ID}, rubbing.ID())
	return d.Document
}

// add adds a text at a place, which is a Text without a value.
func (d *draft) add(place fulltext.Text, value string) {
	place.Value = value
	d.Texts = append(d.Texts, place)
}

func (d *draft) addID(place fulltext.Text, id string) {
	place.Weight = fulltext.Aside
	place.WholeNumbers = true
	d.add(place, id)
}

// keptFor keeps a place for the owners of a linked record, which may belong to another collection than the rubbing.
func (d *draft) keptFor(place fulltext.Text, linked schema.Record) fulltext.Text {
	collection := linked.Text(element.Collection)
	if collection == d.Collection {
		place.Restricted = true
		return place
	}
	place.Collection = collection
	place.Shared = true
	return place
}

// addOwnValue adds a value of the rubbing. An entry that requires a link, as a seal's position does, is hidden with its target.
func (d *draft) addOwnValue(place fulltext.Text, node schema.Node) {
	if node.Outer == nil {
		d.addValue(place, node)
		return
	}
	for _, sibling := range node.Outer.Children {
		if sibling.Type != schema.Link || !sibling.Required {
			continue
		}
		linked := d.relatives.linked[node.Parent.Text(sibling.Key)]
		if linked == nil {
			return
		}
		if !linked.isShown {
			place = d.keptFor(place, linked.record)
		}
	}
	d.addValue(place, node)
}

// addLinked adds what finds a rubbing of a reference, seal, series or knowledge component.
func (d *draft) addLinked(link fulltext.Text, linked *relative) {
	if !linked.isShown {
		link = d.keptFor(link, linked.record)
	}
	place := link
	for _, text := range linked.texts {
		place.Element = link.Element + "." + text.Element
		place.Weight = text.Weight
		place.WholeNumbers = true
		d.add(place, text.Value)
	}
}

func (d *draft) addOriginal(original schema.Record, date dating.Result) {
	const prefix = element.Original + "."
	schema.Walk(schema.Originals.Elements, withDynasties(original, date), func(node schema.Node) {
		place := fulltext.Text{Field: prefix + node.Path, Element: prefix + node.PlainPath}
		if policy.SearchedByOwnersOnly(node) {
			place = d.keptFor(place, original)
		}
		d.addValue(place, node)
	})
	d.addID(fulltext.Text{Field: element.Original, Element: prefix + element.ID}, original.ID())

	if d.Years == nil {
		return
	}
	for i, path := range []string{prefix + element.YearFrom, prefix + element.YearTo} {
		year := d.Years[i]
		if year == dating.Open || year == -dating.Open {
			continue
		}
		// A bare 220 asks for that year, and not for all of the dynasty that ended in it.
		place := fulltext.Text{Field: path, Element: path, Weight: fulltext.Aside, WholeNumbers: true}
		if i == 0 && year > 0 && year == d.Years[1] {
			place.Weight = fulltext.Body
		}
		d.add(place, strconv.Itoa(year))
	}
}

// addValue adds one value's texts and facets.
func (d *draft) addValue(place fulltext.Text, node schema.Node) {
	details := schema.DetailsOf(node.Element)
	if details.Refinement == schema.Located {
		addProvinceOfName(d.words, &d.Document, node)
	}
	if details.Searched == schema.NotSearched && details.Facet == "" {
		return
	}
	value := node.Text()
	if value == "" {
		value = fmt.Sprint(node.Value)
	}
	lineage := d.words.Lineage(node.Codes, d.words.FiledUnder(node.Codes, value))
	if details.Facet != "" && !place.Restricted && place.Collection == "" {
		d.addFacets(details.Facet, lineage)
	}
	if details.Searched == schema.NotSearched {
		return
	}

	place.Weight = indexWeights[details.Searched]
	place.WholeNumbers = details.WholeNumbers
	// What nearly every record has by default would make a word find them all.
	isDefaultCode := (details.ListDefault || details.FormDefault) && lineage[0].Default
	if isDefaultCode || value == details.Fallback || details.Setting != "" && value == d.words.Setting(details.Setting) {
		place.Weight = fulltext.Aside
		place.Shared = true
	}
	isCode := d.words.HasCode(node.Codes, lineage[0].Key)
	if !isCode || lineage[0].Key != value {
		d.add(place, value)
	}
	if !isCode {
		return
	}
	// Only a site is found by the names of its ancestors.
	if details.Facet != siteFacet {
		lineage = lineage[:1]
	}
	for _, code := range lineage {
		d.addCode(place, node.Codes, code)
	}
}

func (d *draft) addCode(place fulltext.Text, list string, code vocabulary.Code) {
	place.Shared = true
	d.add(place, code.Label.Hant)
	alias := place
	alias.IsAlias = true
	for _, spelling := range d.words.Spellings(list, code.Key) {
		d.add(alias, spelling)
	}
	if code.Label.En != code.Label.Hant {
		place.Weight = max(place.Weight, fulltext.Body)
		d.add(place, code.Label.En)
	}
}

// addFacets counts a code towards itself and its ancestors.
func (d *draft) addFacets(name string, lineage []vocabulary.Code) {
	for _, code := range lineage {
		d.Facets = append(d.Facets, fulltext.Facet{Name: name, Value: code.Key})
		// The top of the tree of sites is a province.
		if name == siteFacet && code.Parent == "" && d.words.HasCode("province", code.Key) {
			d.Facets = append(d.Facets, fulltext.Facet{Name: "province", Value: code.Key})
		}
	}
}

// addProvinceOfName files a place that was stored whole as an old name, such as 河南省洛陽市, under its province.
func addProvinceOfName(words *vocabulary.Snapshot, document *fulltext.Document, node schema.Node) {
	group, _ := schema.AsRecord(node.Value)
	if group[element.Province] != nil || group[element.OldName] == nil || policy.OwnersOnly(node) {
		return
	}
	if place, ok := words.ReadPlace(group.Text(element.OldName)); ok {
		document.Facets = append(document.Facets, fulltext.Facet{Name: "province", Value: place.Province})
	}
}
