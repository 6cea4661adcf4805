package metadata

import (
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func TestEveryTableIsCopiedOrKnownToBePassing(t *testing.T) {
	c, err := Open(t.Context(), testenv.SQLite(t))
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	var tables []string
	if err := c.db.Select(&tables, "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'river%' AND name NOT LIKE 'sqlite%' ORDER BY name"); err != nil {
		t.Fatal(err)
	}
	left := slices.DeleteFunc(tables, func(table string) bool { return slices.Contains(lastingTables, table) })
	if got := strings.Join(left, " "); got != "image_pages master_pins migrations upload_pieces uploads" {
		t.Error("a backup leaves out", got)
	}
}
