package metadata

import (
	"context"
	"errors"
	"maps"
	"slices"
)

// Vocabulary is what staff have added to the built-in code lists and characters, and the settings.
type Vocabulary struct {
	Codes    map[string][]Code `json:"codes,omitempty"`
	Variants []string          `json:"variants,omitempty"`
	Glyphs   map[string][]byte `json:"glyphs,omitempty"`
	Settings Record            `json:"settings,omitempty"`
}

// Vocabulary returns it for an export. Variants and glyphs are listed only to those who may edit them.
func (c *Catalogue) Vocabulary(ctx context.Context, viewer Viewer) (v Vocabulary, err error) {
	w := c.vocabulary(ctx)
	v = Vocabulary{Codes: map[string][]Code{}, Glyphs: map[string][]byte{}, Settings: w.settingsRecord()}
	for key, list := range w.lists {
		for _, code := range list.codes {
			if builtIn := builtInCodes()[key]; list != builtIn && encodeJSON(code) != encodeJSON(builtIn.byKey[code.Key]) {
				v.Codes[key] = append(v.Codes[key], code)
			}
		}
	}
	if staff := viewer.MayEditCodes("") == nil; staff {
		v.Variants = slices.Clone(w.variants)
		for i := 0; err == nil && i < len(w.glyphs); i++ {
			v.Glyphs[w.glyphs[i]], err = c.Glyph(ctx, w.glyphs[i])
		}
	}
	return v, err
}

// takeVocabulary adds to the vocabulary, and removes nothing. The new snapshot stays in the session, which may roll back.
func (in *importing) takeVocabulary() (err error) {
	v, before := in.Vocabulary, in.words
	if v == nil {
		return nil
	}
	for _, list := range slices.Sorted(maps.Keys(v.Codes)) {
		for _, code := range v.Codes[list] {
			if before.lists[list] == nil {
				return Errorf(Invalid, "codes."+list, "There is no field of this name.")
			}
			if old := before.lists[list].byKey[code.Key]; encodeJSON(old) != encodeJSON(code) {
				if err := in.takeCode(list, old, code); err != nil {
					return err
				}
			}
		}
	}
	for _, typed := range v.Variants {
		_, fault := in.addVariants(typed)
		err = errors.Join(err, fault)
	}
	for sequence, png := range v.Glyphs {
		err = errors.Join(err, in.setGlyph(sequence, png))
	}
	if err == nil {
		_, err = in.updateSettings(v.Settings)
	}
	if err == nil {
		in.words, err = in.loadVocabulary()
	}
	return err
}

func (in *importing) takeCode(list string, old, code Code) error {
	err := checkCode(list, in.words.lists[list], old, &code)
	if err == nil {
		err = in.storeCode(list, code)
	}
	if err == nil {
		err = in.revise("code:"+list+"/"+code.Key, old.record(), code.record(), true)
	}
	if err == nil {
		in.words, err = in.loadVocabulary()
	}
	return err
}
