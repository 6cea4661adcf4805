package database

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"tapian/metadata/internal/clause"
)

const (
	// ChunkSize is how many rows are read, or ids named, in one statement.
	ChunkSize = 500
	// CacheLife is how long a change made by another process may go unnoticed by a cache.
	CacheLife = time.Second
)

// Conn runs statements for one caller, on the pool or in a transaction. They are written with ? for both databases.
type Conn struct {
	Ctx context.Context
	DB  *DB
	// Tx is nil when only reading.
	Tx *sqlx.Tx

	// statements is set in a transaction of Write on SQLite. See preparingTx.
	statements map[string]*sqlx.Stmt
	// pipeline is set in one on PostgreSQL.
	pipeline *pipeline
}

// Reader returns a Conn on the pool.
func (db *DB) Reader(ctx context.Context) Conn { return Conn{Ctx: ctx, DB: db} }

func (c Conn) runner() sqlx.ExtContext {
	if c.statements != nil {
		return preparingTx{Tx: c.Tx, kept: c.DB.kept, statements: c.statements}
	}
	if c.Tx != nil {
		return c.Tx
	}
	return c.DB.DB
}

// Get reads one row into dest.
func (c Conn) Get(dest any, query string, args ...any) error {
	if err := c.pipeline.flush(); err != nil {
		return err
	}
	return sqlx.GetContext(c.Ctx, c.runner(), dest, c.DB.Rebind(query), args...)
}

// Select appends all rows to the slice that dest points to.
func (c Conn) Select(dest any, query string, args ...any) error {
	if err := c.pipeline.flush(); err != nil {
		return err
	}
	return sqlx.SelectContext(c.Ctx, c.runner(), dest, c.DB.Rebind(query), args...)
}

// Query returns rows that the caller must close before it runs another statement.
func (c Conn) Query(query string, args ...any) (*sqlx.Rows, error) {
	if err := c.pipeline.flush(); err != nil {
		return nil, err
	}
	return c.runner().QueryxContext(c.Ctx, c.DB.Rebind(query), args...)
}

// Has reports whether the tables have a row that meets the condition.
func (c Conn) Has(tables string, where clause.Condition) (bool, error) {
	var found bool
	err := c.Get(&found, "SELECT "+clause.Exists(tables, where).SQL, where.Args...)
	return found, err
}

// Texts reads one column of text. The query begins with SELECT and ends before its WHERE.
func (c Conn) Texts(query string, where clause.Condition) ([]string, error) {
	var texts []string
	err := c.Select(&texts, query+" WHERE "+where.SQL, where.Args...)
	return texts, err
}

// TextsAmong is Texts for the rows in which a column has one of any number of values.
func (c Conn) TextsAmong(query string, where clause.Condition, column string, values []string) ([]string, error) {
	var all []string
	for some := range slices.Chunk(values, ChunkSize) {
		found, err := c.Texts(query, where.And(clause.OneOf(column, some)))
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// Exec runs a statement that writes.
func (c Conn) Exec(query string, args ...any) error {
	if c.pipeline.isOpen() {
		c.pipeline.queued.Queue(c.DB.Rebind(query), args...)
		return nil
	}
	_, err := c.ExecCount(query, args...)
	return err
}

// ExecCount is Exec, and returns the number of rows changed.
func (c Conn) ExecCount(query string, args ...any) (int64, error) {
	if err := c.pipeline.flush(); err != nil {
		return 0, err
	}
	result, err := c.runner().ExecContext(c.Ctx, c.DB.Rebind(query), args...)
	if err != nil {
		return 0, fmt.Errorf("writing to the catalogue: %w", err)
	}
	return result.RowsAffected()
}

// Cells are the values of a row, by column.
type Cells map[string]any

// sorted keeps the text of a statement the same from call to call.
func (cells Cells) sorted() (quotedNames []string, values []any) {
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		quotedNames = append(quotedNames, `"`+name+`"`)
		values = append(values, cells[name])
	}
	return quotedNames, values
}

// Insert adds a row.
func (c Conn) Insert(table string, cells Cells) error {
	names, values := cells.sorted()
	query := fmt.Sprintf("INSERT INTO %s (%s) VALUES (%s)", table, strings.Join(names, ", "), clause.Placeholders(len(names)))
	return c.Exec(query, values...)
}

// Update sets cells of the row with an id.
func (c Conn) Update(table, id string, cells Cells) error {
	names, values := cells.sorted()
	query := fmt.Sprintf("UPDATE %s SET %s = ? WHERE id = ?", table, strings.Join(names, " = ?, "))
	return c.Exec(query, append(values, id)...)
}

// Rehearse makes a change and takes it back, to see whether it would be refused. After an error the
// transaction must be abandoned.
func (c Conn) Rehearse(change func() error) error {
	if err := c.Exec("SAVEPOINT rehearsal"); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	return c.Exec("ROLLBACK TO SAVEPOINT rehearsal")
}

// Attempt makes a change, and takes it back if it ends in an error that is expected. It returns
// that error first, and the transaction goes on. After the second error it must be abandoned.
func (c Conn) Attempt(isExpected func(error) bool, change func() error) (expected, err error) {
	if err := c.Exec("SAVEPOINT attempt"); err != nil {
		return nil, err
	}
	expected = change()
	if expected != nil && !isExpected(expected) {
		return nil, expected
	}
	if expected != nil {
		if err := c.Exec("ROLLBACK TO SAVEPOINT attempt"); err != nil {
			return nil, err
		}
	}
	return expected, c.Exec("RELEASE SAVEPOINT attempt")
}

// KeepTurn lets a transaction of Write wait for something else for longer than half a minute.
func (c Conn) KeepTurn() error {
	if !c.DB.Postgres() {
		return nil
	}
	return c.Exec("SET LOCAL idle_in_transaction_session_timeout = '15min'")
}

// Timestamp has a fixed width, so that times sort as text in both databases.
func Timestamp(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

// Now is the present Timestamp.
func Now() string { return Timestamp(time.Now()) }
