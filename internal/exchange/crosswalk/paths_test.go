package crosswalk

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"tapian/internal/exchange/view"
	"tapian/internal/testenv"
	"tapian/metadata"
)

func TestEveryPathLeadsToATextInTheView(t *testing.T) {
	checker := newPathChecker(t)
	for _, table := range allTables() {
		for _, m := range table.mappings {
			if err := checker.check(m.steps); err != nil {
				t.Errorf("%s reads %s from %s, but %v", table.standard, m.field, m.path(), err)
			}
		}
	}
}

func TestThePathsOfPinyinLeadToTexts(t *testing.T) {
	checker := newPathChecker(t)
	for _, steps := range slices.Concat(places(wholeView, people), places(places(wholeView, corrections), view.Parse("words"))) {
		if err := checker.check(steps); err != nil {
			t.Errorf("%v: %v", steps, err)
		}
	}
}

func TestAMisspeltPathIsFound(t *testing.T) {
	checker := newPathChecker(t)
	for _, path := range []string{
		"titel",
		"making",
		"making.url",
		"url.title",
		"original.formal_title",
		"original.rubbings.title",
		"colophons:author+dtae",
		"other_titles[tpye=首題].title",
		"other_titles[type=首提].title",
	} {
		var faults []error
		for _, steps := range places(wholeView, view.Parse(path)) {
			faults = append(faults, checker.check(steps))
		}
		if errors.Join(faults...) == nil {
			t.Errorf("%s passed", path)
		}
	}
}

// pathChecker holds paths to what a view can have.
type pathChecker struct {
	t         *testing.T
	catalogue *metadata.Catalogue
	// top declares the keys of a view, as if they were all elements.
	top []*metadata.Element
}

func newPathChecker(t *testing.T) pathChecker {
	catalogue, err := metadata.Open(t.Context(), testenv.SQLite(t))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { catalogue.Close() })

	top := slices.Clone(metadata.Rubbings.Elements)
	top = append(top, &metadata.Element{Key: view.Images, Type: metadata.Link, Targets: []string{metadata.Images.Key}})
	for _, key := range view.ComputedKeys {
		top = append(top, &metadata.Element{Key: key, Type: metadata.Text})
	}
	return pathChecker{t: t, catalogue: catalogue, top: top}
}

// check says what is wrong with some steps, unless they lead to a text.
func (c pathChecker) check(steps []view.Step) error {
	elements := c.top
	links := 0
	for _, step := range steps {
		found := findElement(elements, step.Key)
		if found == nil {
			return fmt.Errorf("there is no %s", step.Key)
		}

		elements = found.Children
		if found.Type == metadata.Link {
			links++
			elements = elementsOfTargets(found)
		}
		if links > 1 {
			return errors.New("a view does not follow the links of a related record")
		}

		if step.Filter != nil {
			if err := c.checkFilter(step.Filter, elements); err != nil {
				return err
			}
		}
	}

	if elements != nil {
		return errors.New("that is a group or a link, and not a text")
	}
	return nil
}

func (c pathChecker) checkFilter(filter *view.Filter, elements []*metadata.Element) error {
	coded := findElement(elements, filter.Key)
	if coded == nil {
		return fmt.Errorf("there is no %s to filter by", filter.Key)
	}

	var labels []string
	for _, code := range c.catalogue.Codes(c.t.Context(), coded.Codes) {
		labels = append(labels, code.Label.Hant)
	}
	for _, label := range filter.Labels {
		if !slices.Contains(labels, label) {
			return fmt.Errorf("no code of %s has the label %s", filter.Key, label)
		}
	}
	return nil
}

// elementsOfTargets returns the keys that the view of a link's target has.
func elementsOfTargets(link *metadata.Element) []*metadata.Element {
	elements := []*metadata.Element{{Key: view.URL, Type: metadata.Text}}
	for _, kind := range metadata.Kinds() {
		if slices.Contains(link.Targets, kind.Key) {
			elements = append(elements, kind.Elements...)
		}
	}
	return elements
}

func findElement(elements []*metadata.Element, key string) *metadata.Element {
	for _, e := range elements {
		if e.Key == key {
			return e
		}
	}
	return nil
}
