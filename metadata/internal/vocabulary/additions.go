package vocabulary

import (
	"errors"
	"maps"
	"slices"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
)

// Additions is what staff have added to the built-in code lists and characters, and the settings.
type Additions struct {
	Codes    map[string][]Code `json:"codes,omitempty"`
	Variants []string          `json:"variants,omitempty"`
	Glyphs   map[string][]byte `json:"glyphs,omitempty"`
	Settings schema.Record     `json:"settings,omitempty"`
	// VariantPairs has the variants of each standard form in a dictionary's table.
	VariantPairs map[string]string `json:"variant_pairs,omitempty"`
}

// Additions returns them for an export. It has only the lists that the viewer may read,
// and variants and glyphs only for those who may edit them.
func (s *Snapshot) Additions(conn database.Conn, viewer policy.Viewer) (Additions, error) {
	additions := Additions{Codes: map[string][]Code{}, Glyphs: map[string][]byte{}, Settings: s.Settings()}
	for key, list := range s.lists {
		builtIn := builtInCodes()[key]
		if list == builtIn || viewer.MayReadCodes(key) != nil {
			continue
		}
		for _, code := range list.codes {
			if !code.equal(builtIn.byKey[code.Key]) {
				additions.Codes[key] = append(additions.Codes[key], code.stored())
			}
		}
	}

	mayEdit := viewer.MayEditCodes("") == nil
	if !mayEdit {
		return additions, nil
	}
	additions.Variants = slices.Clone(s.Variants)
	additions.VariantPairs = s.pairs.byStandard()
	for _, sequence := range s.Glyphs {
		png, err := s.Glyph(conn, sequence)
		if err != nil {
			return Additions{}, err
		}
		additions.Glyphs[sequence] = png
	}
	return additions, nil
}

// Add takes in the codes, variants and glyphs of an export, and removes nothing. The settings are left to SaveSettings.
func (ed *Editor) Add(additions Additions) error {
	start := ed.Vocabulary
	for _, list := range slices.Sorted(maps.Keys(additions.Codes)) {
		for _, code := range additions.Codes[list] {
			if start.lists[list] == nil {
				return fault.Errorf(fault.Invalid, "codes."+list, "There is no field of this name.")
			}
			if err := ed.importCode(list, start.lists[list].byKey[code.Key], code); err != nil {
				return err
			}
		}
	}

	faults := []error{ed.importPairs(additions.VariantPairs)}
	for _, typed := range additions.Variants {
		_, err := ed.AddVariants(typed)
		faults = append(faults, err)
	}
	for sequence, png := range additions.Glyphs {
		faults = append(faults, ed.SetGlyph(sequence, png))
	}
	return errors.Join(faults...)
}

func (ed *Editor) importCode(list string, old, code Code) error {
	codes := ed.Vocabulary.lists[list]
	// The export may be of a release in which a built-in code stood elsewhere, or in which its key was free for staff.
	if old.BuiltIn && code.BuiltIn {
		code.Parent = old.Parent
		code.Depth = old.Depth
	} else if codes.yields(old) {
		old.BuiltIn = false
		old.Parent = code.Parent
	}
	// An export from before a cap was set must not lift it.
	code.PublicMaxSide = policy.StricterMaxSide(old.PublicMaxSide, code.PublicMaxSide)
	if codes.byKey[code.Key].equal(code) {
		return nil
	}
	if err := checkCode(list, codes, old, &code); err != nil {
		return err
	}
	if err := ed.storeCode(list, code); err != nil {
		return err
	}
	if err := ed.outdateSearch(); err != nil {
		return err
	}
	if err := ed.logChange(codeSubject(list, code.Key), old.asRecord(), code.asRecord()); err != nil {
		return err
	}
	// The next code may be a child of this one.
	return ed.Reload()
}
