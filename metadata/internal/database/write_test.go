package database

import (
	"context"
	"fmt"
	"testing"

	"tapian/internal/testenv"
)

// openEmpty spares the migrations, which these tests do not need.
func openEmpty(t *testing.T) *DB {
	db := &DB{writer: make(chan struct{}, 1)}
	if err := db.openSQLite(testenv.SQLite(t)); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func TestAWriteIsSyncedWhateverCameBeforeIt(t *testing.T) {
	db := openEmpty(t)
	const normal, full = 1, 2
	var settings []int
	for _, ctx := range []context.Context{t.Context(), WithoutSync(t.Context()), t.Context()} {
		var setting int
		err := db.Write(ctx, func(conn Conn) error { return conn.Get(&setting, "PRAGMA synchronous") })
		testenv.Equal(t, "error", err, nil)
		settings = append(settings, setting)
	}
	testenv.Equal(t, "synchronous", settings, []int{full, normal, full})
}

func TestKeptStatementsStayInTheirTransactionsAndWithinBounds(t *testing.T) {
	db := openEmpty(t)
	db.MustExec("CREATE TABLE numbers (n INTEGER)")
	const insert = "INSERT INTO numbers VALUES (?)"
	const turns = 30
	for turn := range turns {
		err := db.Write(WithoutSync(t.Context()), func(conn Conn) error {
			for i := range maxStatements / 4 {
				if err := conn.Exec(fmt.Sprintf("SELECT %d, %d", turn, i)); err != nil {
					return err
				}
			}
			if err := conn.Exec(insert, turn); err != nil {
				return err
			}
			if turn%2 == 1 {
				return context.Canceled
			}
			return nil
		})
		testenv.Equal(t, "whether it was taken back", err != nil, turn%2 == 1)
		if turn == usesBeforeKeeping {
			testenv.Equal(t, "whether the insert is kept", db.kept.prepared[insert] != nil, true)
		}
	}

	var rows int
	testenv.Equal(t, "error", db.Get(&rows, "SELECT count(*) FROM numbers"), nil)
	testenv.Equal(t, "rows", rows, turns/2)
	if remembered := len(db.kept.prepared) + len(db.kept.uses); remembered > 3*maxStatements {
		t.Errorf("%d statements are remembered", remembered)
	}
}
