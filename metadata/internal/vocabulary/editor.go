package vocabulary

import (
	"crypto/rand"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
)

// Editor changes the vocabulary within a transaction. Its caller has asked the policy whether the user may.
type Editor struct {
	Conn database.Conn
	// Vocabulary is the state that the changes start from.
	Vocabulary *Snapshot
	// User is the name for the history.
	User string
}

// logChange adds a change to the history, and has every process load the vocabulary anew.
func (ed *Editor) logChange(subject string, before, after schema.Record) error {
	if err := ed.setSetting(anyRevision, rand.Text()); err != nil {
		return err
	}
	action := history.Update
	if before == nil {
		action = history.Create
	} else if after == nil {
		action = history.Delete
	}
	return history.Add(ed.Conn, history.Change{Record: subject, Action: action, User: ed.User, Before: before, After: after})
}

// outdateSearch has every process build its search index anew.
func (ed *Editor) outdateSearch() error { return ed.setSetting(SearchRevision, rand.Text()) }

func (ed *Editor) setSetting(name, value string) error {
	return ed.Conn.Exec("INSERT INTO settings (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
		name, value)
}

// Reload reads the changes made so far. The result stays in the editor, since the transaction may still roll back.
func (ed *Editor) Reload() error {
	loaded, err := load(ed.Conn, ed.Vocabulary.pairs)
	if err != nil {
		return err
	}
	ed.Vocabulary = loaded
	return nil
}
