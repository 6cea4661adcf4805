package schema

// This file has the words that declare how elements are searched.

// searched says how much a match counts. A group passes it on to those of its children that searchTheRest reaches.
func (e *Element) searched(weight SearchWeight) *Element {
	e.details.Searched = weight
	return e
}

// aside leaves an element to searches that name it. It is for measures, and for codes that only qualify another value.
func (e *Element) aside() *Element {
	e.details.WholeNumbers = true
	return e.searched(AsAside)
}

// findsRubbings lets the element find the rubbings that are linked with its record.
func (e *Element) findsRubbings(weight SearchWeight) *Element {
	e.details.SearchedThroughLinks = weight
	return e
}

// searchedByOwners keeps the public from searching by the element.
func (e *Element) searchedByOwners() *Element {
	e.details.SearchedByOwners = true
	return e
}

// searchTheRest gives a weight to each descriptive element that has none, so that a new one is searched unasked.
// What the system writes, a record's access and a region of an image describe nothing.
func searchTheRest(elements []*Element, weight SearchWeight) {
	for _, e := range elements {
		isRegion := e.Type == Group && Find(e.Children, "x") != nil
		if e.ReadOnly || e.Codes == "access" || e.Type == Link || isRegion {
			continue
		}
		switch {
		case e.Type == Group && e.details.Searched != NotSearched:
			searchTheRest(e.Children, e.details.Searched)
			e.details.Searched = NotSearched
		case e.Type == Group:
			searchTheRest(e.Children, weight)
		case e.details.Searched == NotSearched:
			e.details.Searched = weight
			e.details.WholeNumbers = e.Type != LongText
		}
	}
}
