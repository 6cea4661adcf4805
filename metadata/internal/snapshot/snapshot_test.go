package snapshot

import (
	"slices"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/upgrade"
)

func TestEveryTableIsCopiedOrKnownToBePassing(t *testing.T) {
	db, err := database.Open(t.Context(), testenv.SQLite(t), upgrade.Migrations())
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()

	var tables []string
	err = db.Select(&tables, `SELECT name FROM sqlite_master
		WHERE type = 'table' AND name NOT LIKE 'river%' AND name NOT LIKE 'sqlite%' ORDER BY name`)
	if err != nil {
		t.Fatal(err)
	}
	left := slices.DeleteFunc(tables, func(table string) bool { return slices.Contains(lastingTables, table) })
	testenv.Equal(t, "left out of a backup", left, []string{
		"archived_masters",
		"image_pages", "last_runs", "master_pins", "migrations", "publication_clock", "setup_keys", "sign_in_attempts", "upload_pieces", "uploads",
	})
}
