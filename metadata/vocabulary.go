package metadata

import (
	"context"
	"crypto/rand"
	"log/slog"
	"time"

	"tapian/metadata/internal/search"
)

// vocabulary is what staff maintain beside the records: code lists, variant
// characters, glyphs and settings. A snapshot never changes, and is shared.
type vocabulary struct {
	lists    map[string]*codeList
	variants []string
	folder   *search.Folder
	glyphs   []string
	settings map[string]string
}

// The rows of the settings table that change with the vocabulary, and with the part of it that search depends on.
const (
	anyRevision    = "revision"
	searchRevision = "search_revision"
)

type checkedVocabulary struct {
	*vocabulary
	commits uint64
	at      time.Time
}

// vocabulary notices this process's changes at once, and any other within a second.
func (c *Catalogue) vocabulary(ctx context.Context) *vocabulary {
	last := c.words.Load()
	if last.commits == c.commits.Load() && time.Since(last.at) < cacheLife {
		return last.vocabulary
	}
	s := &session{Catalogue: c, ctx: ctx, sql: c.db.DB}
	if err := s.refreshVocabulary(); err != nil {
		// The query that follows will fail as well, and say why.
		slog.Debug("using the last known vocabulary", "error", err)
		return last.vocabulary
	}
	return s.words
}

func (s *session) refreshVocabulary() error {
	checked := &checkedVocabulary{commits: s.commits.Load(), at: time.Now()}
	var revision string
	if err := s.one(&revision, "SELECT coalesce(max(value), '') FROM settings WHERE name = ?", anyRevision); err != nil {
		return err
	}
	if last := s.Catalogue.words.Load(); last != nil && last.settings[anyRevision] == revision {
		checked.vocabulary = last.vocabulary
	} else {
		var err error
		if checked.vocabulary, err = s.loadVocabulary(); err != nil {
			return err
		}
	}
	s.words = checked.vocabulary
	s.Catalogue.words.Store(checked)
	return nil
}

// loadVocabulary reads the revision first, so that a change meanwhile outdates the result.
func (s *session) loadVocabulary() (*vocabulary, error) {
	w := &vocabulary{settings: map[string]string{}}
	var settings []struct{ Name, Value string }
	err := s.all(&settings, "SELECT name, value FROM settings")
	for _, setting := range settings {
		w.settings[setting.Name] = setting.Value
	}
	if err == nil {
		err = s.all(&w.variants, "SELECT characters FROM variants ORDER BY characters")
	}
	if err == nil {
		err = s.all(&w.glyphs, "SELECT sequence FROM glyphs ORDER BY sequence")
	}
	if err == nil {
		w.lists, err = s.loadCodes()
	}
	w.folder = search.NewFolder(w.variants)
	return w, err
}

// revise records a change to the vocabulary, and has every process load it anew.
func (s *session) revise(subject string, before, after Record, affectsSearch bool) error {
	action := "update"
	if before == nil {
		action = "create"
	} else if after == nil {
		action = "delete"
	}
	err := s.setSetting(anyRevision, rand.Text())
	if err == nil && affectsSearch {
		err = s.setSetting(searchRevision, rand.Text())
	}
	if err != nil {
		return err
	}
	return s.remember(subject, action, before, after)
}

func (s *session) setSetting(name, value string) error {
	_, err := s.exec("INSERT INTO settings (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value", name, value)
	return err
}
