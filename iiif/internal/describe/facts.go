package describe

import (
	"context"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/metadata"
)

// elementPath is the keys that lead through groups to an element.
type elementPath []string

func (p elementPath) in(kind *metadata.Kind) *metadata.Element {
	return kind.Element(strings.Join(p, "."))
}

// A manifest's metadata shows these elements of the rubbing and of its original, in this order.
var (
	rubbingFacts = []elementPath{
		{element.AccessionNo},
		{element.Collection},
		{element.Types},
		{element.OtherTitles, element.Title},
		{element.Dimensions, element.Value},
		{element.Mounting},
		{element.Edition},
		{element.Making, element.Maker},
		{element.Making, element.Date},
		{element.Inscriptions, element.Script},
		{element.Inscriptions, element.Authors, element.Name},
		{element.Subjects},
	}
	originalFacts = []elementPath{
		{element.ChineseDate},
		{element.WesternDate},
		{element.Material},
		{element.FindSpot, element.Province},
	}
)

type object = map[string]any

// describer has what gives codes their labels.
type describer struct {
	ctx       context.Context
	catalogue *metadata.Catalogue
}

// Facts returns the pairs of label and value that make a manifest's metadata.
func Facts(ctx context.Context, catalogue *metadata.Catalogue, rubbing, original metadata.Record) []map[string]any {
	d := describer{ctx: ctx, catalogue: catalogue}
	return slices.Concat(
		d.factsOf(metadata.Rubbings, rubbing, rubbingFacts),
		d.dynastyFacts(original),
		d.factsOf(metadata.Originals, original, originalFacts),
	)
}

// dynastyFacts gives an original's dynasties as one fact, each range with both of its ends.
func (d describer) dynastyFacts(original metadata.Record) []object {
	value := LanguageMap{}
	spans := original.Groups(element.WorkedOutDynasties)
	if len(spans) == 0 {
		spans = original.Groups(element.Dynasties)
	}
	for _, span := range spans {
		ends := append(span.Texts(element.From), span.Texts(element.To)...)
		if len(ends) == 0 {
			ends = span.Texts(element.AsWritten)
		}
		from := elementPath{element.Dynasties, element.From}.in(metadata.Originals)
		for language, names := range d.factValue(from, ends) {
			value[language] = append(value[language], strings.Join(names, "–"))
		}
	}
	if len(value) == 0 {
		return nil
	}
	return []object{{"label": Translated(metadata.Originals.Element(element.Dynasties).Label), "value": value}}
}

func (d describer) factsOf(kind *metadata.Kind, record metadata.Record, paths []elementPath) []object {
	var facts []object
	for _, path := range paths {
		value := d.factValue(path.in(kind), textsAt(record, path))
		if len(value) > 0 {
			facts = append(facts, object{"label": Translated(factLabel(kind, path)), "value": value})
		}
	}
	return facts
}

// textsAt returns an element's texts from all entries of the groups on its path.
func textsAt(record metadata.Record, path elementPath) []string {
	if len(path) == 1 {
		return record.Texts(path[0])
	}
	var texts []string
	for _, entry := range record.Groups(path[0]) {
		texts = append(texts, textsAt(entry, path[1:])...)
	}
	return texts
}

// factLabel is an element's label. The first element of a repeatable group takes the group's label instead.
func factLabel(kind *metadata.Kind, path elementPath) metadata.Label {
	e := path.in(kind)
	if len(path) == 1 {
		return e.Label
	}
	group := path[:len(path)-1].in(kind)
	if group.Repeatable && group.Children[0] == e {
		return group.Label
	}
	return e.Label
}

// factValue gives each of an element's texts once, and a code by its labels.
func (d describer) factValue(e *metadata.Element, texts []string) LanguageMap {
	value := LanguageMap{}
	for _, text := range texts {
		names := Untranslated(text)
		if e.Type == metadata.Coded {
			names = Translated(d.catalogue.CodeLabel(d.ctx, e.Codes, text))
		}
		for language, name := range names {
			if !slices.Contains(value[language], name[0]) {
				value[language] = append(value[language], name[0])
			}
		}
	}
	return value
}
