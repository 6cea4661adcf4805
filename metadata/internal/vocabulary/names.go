package vocabulary

import (
	"slices"
	"strings"
	"sync"

	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/hanzi"
	"tapian/metadata/internal/schema"
)

var separators = strings.NewReplacer(" ", "", "-", "", "—", "", "/", "", ">", "")

// nameKey is the same for names that differ only in case, width or separators.
func nameKey(typed string) string { return separators.Replace(schema.ComparisonKey(typed)) }

// builtInFolder lacks the variants that staff declare, which are for searching only.
var builtInFolder = sync.OnceValue(func() *hanzi.Folder { return hanzi.NewFolder(nil) })

// looseKey is also the same for names that differ in script or by variant characters, as 臺灣, 台灣 and 台湾 do.
func looseKey(typed string) string { return builtInFolder().Fold(nameKey(typed)) }

// named lists the codes that a text may mean. Those that are spelt exactly so hide the others.
func (l *codeList) named(text string) []Code {
	found := l.byName[nameKey(text)]
	if found == nil {
		found = l.byLooseName[looseKey(text)]
	}
	var codes []Code
	for _, code := range found {
		codes = append(codes, *code)
	}
	return codes
}

// namesFromStaff lists the names of a code that are not built in.
func (l *codeList) namesFromStaff(code Code) []string {
	if !code.BuiltIn {
		return slices.Concat([]string{code.Key}, code.labels(), code.OtherNames)
	}
	declared := l.source[code.Key]
	changed := slices.DeleteFunc(code.labels(), func(label string) bool {
		return label == declared.Hant || label == declared.Hans || label == declared.En
	})
	return append(changed, code.OtherNames...)
}

// isTaken reports whether staff have given a name to any code but this one.
func (l *codeList) isTaken(name string, code Code) bool {
	if len(l.staffNames) == 0 {
		return false
	}
	return slices.ContainsFunc(l.staffNames[looseKey(name)], func(key string) bool { return key != code.Key })
}

// builtInNames lists the other names that a code comes with, without those that staff use for another code.
func (l *codeList) builtInNames(code Code) []string {
	if !code.BuiltIn {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(l.source[code.Key].Also), func(name string) bool { return l.isTaken(name, code) })
}

// labelPaths has, for each of the three languages, a code's label alone and after those of its ancestors.
type labelPaths [3][]string

// addNames notes the ways to type a code: its key, its label alone or after its key, and
// any name after the labels of its ancestors, as in 漢-東漢. It returns the paths for its children.
func (l *codeList) addNames(code Code, above labelPaths) labelPaths {
	var paths labelPaths
	names := []string{nameKey(code.Key)}
	for language, label := range code.labels() {
		paths[language] = []string{nameKey(label)}
		for _, path := range above[language] {
			paths[language] = append(paths[language], path+nameKey(label))
		}
		names = append(names, paths[language]...)
		names = append(names, nameKey(code.Key+label))
	}
	for _, name := range slices.Concat(code.BuiltInNames, code.OtherNames) {
		names = append(names, nameKey(name))
		for _, path := range slices.Concat(above[:]...) {
			names = append(names, path+nameKey(name))
		}
	}

	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if l.yields(code) && l.isTaken(name, code) {
			continue
		}
		l.byName[name] = append(l.byName[name], &code)
		loose := builtInFolder().Fold(name)
		if !slices.ContainsFunc(l.byLooseName[loose], func(other *Code) bool { return other.Key == code.Key }) {
			l.byLooseName[loose] = append(l.byLooseName[loose], &code)
		}
	}
	return paths
}

const (
	otherNamesField = "other_names"
	maxOtherNames   = 200
)

// cleanOtherNames trims a code's other names, and drops those that are empty or repeated.
func cleanOtherNames(code *Code) error {
	if len(code.OtherNames) > maxOtherNames {
		return fault.Errorf(fault.Invalid, otherNamesField, "There are %d entries; the limit is %d.", len(code.OtherNames), maxOtherNames)
	}
	var clean []string
	for _, typed := range code.OtherNames {
		name, err := schema.ReadLine(otherNamesField, typed)
		if err != nil {
			return err
		}
		if nameKey(name) != "" && !slices.Contains(clean, name) {
			clean = append(clean, name)
		}
	}
	code.OtherNames = clean
	return nil
}

// checkNewNames refuses a name that would come to mean two codes. Old is the zero Code for a new one.
// A label may take a built-in other name from its code, since staff may want to tell the two apart.
func (l *codeList) checkNewNames(old, code Code) error {
	for _, name := range code.OtherNames {
		if slices.Contains(old.OtherNames, name) {
			continue
		}
		for _, other := range l.byLooseName[looseKey(name)] {
			if other.Key != code.Key {
				return nameInUse(otherNamesField, name, *other)
			}
		}
	}

	for _, label := range newLabels(old, code) {
		isSame := func(name string) bool { return looseKey(name) == looseKey(label) }
		for _, other := range l.codes {
			if other.Key != old.Key && slices.ContainsFunc(other.OtherNames, isSame) {
				return nameInUse("label", label, other)
			}
		}
	}
	return nil
}

// newLabels lists the labels that a change gives a code, with the key of a new one.
func newLabels(old, code Code) []string {
	return slices.DeleteFunc(append(code.labels(), code.Key), func(label string) bool {
		return label == old.Key || slices.Contains(old.labels(), label)
	})
}

// displacedBy lists the built-in codes whose place a new or renamed code would take.
func (l *codeList) displacedBy(old, code Code) []Code {
	labels := newLabels(old, code)
	return slices.DeleteFunc(slices.Clone(l.codes), func(other Code) bool {
		isSame := func(label string) bool {
			return looseKey(label) == looseKey(other.Label.Hant) || looseKey(label) == looseKey(other.Key)
		}
		return other.Key == old.Key || !l.yields(other) || !slices.ContainsFunc(labels, isSame)
	})
}

func nameInUse(field, name string, owner Code) error {
	return fault.Errorf(fault.Conflict, field, "%q is already a name of the code %q.", name, owner.Label.Hant)
}
