// Package database opens and migrates SQLite and PostgreSQL, and hides the few
// ways in which they differ.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	_ "github.com/jackc/pgx/v5/stdlib" // the "pgx" driver
	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	_ "modernc.org/sqlite" // the "sqlite" driver
)

// PostgreSQL advisory locks. The numbers spell "tapian" and a serial.
const (
	migrationLock = 0x74617069616e01
	writeLock     = 0x74617069616e02
)

const poolSize = 16

// DB is a migrated database of either kind.
type DB struct {
	*sqlx.DB
	// Queue is River's view of the same database.
	Queue riverdriver.Driver[*sql.Tx]

	file      string // SQLite's; empty for PostgreSQL
	queuePool *sql.DB
	listeners *pgxpool.Pool
	writer    chan struct{}
}

// Open connects to a postgres:// URL or opens an SQLite file, and migrates it.
func Open(ctx context.Context, location string) (*DB, error) {
	db := &DB{writer: make(chan struct{}, 1)}
	driver, source := "pgx", location
	switch scheme, _, isURL := strings.Cut(location, "://"); {
	case !isURL:
		var err error
		if db.file, err = createFile(location); err != nil {
			return nil, fmt.Errorf("opening the catalogue: %w", err)
		}
		driver, source = "sqlite", sqliteSource(db.file)
	case scheme != "postgres" && scheme != "postgresql":
		return nil, fmt.Errorf("the database address must begin with postgres://, not %s://", scheme)
	}

	var err error
	if db.DB, err = sqlx.Open(driver, source); err != nil {
		return nil, fmt.Errorf("opening the catalogue: %w", err)
	}
	db.SetMaxOpenConns(poolSize)
	db.SetMaxIdleConns(poolSize)
	db.SetConnMaxIdleTime(5 * time.Minute)

	// River has its own pool: it wants a single connection on SQLite, and busy
	// readers must not keep it from finishing a job.
	if db.queuePool, err = sql.Open(driver, source); err != nil {
		return nil, errors.Join(err, db.DB.Close())
	}
	if db.Postgres() {
		db.queuePool.SetMaxOpenConns(4)
		// This pool connects only when a worker listens for new jobs.
		if db.listeners, err = pgxpool.New(context.WithoutCancel(ctx), source); err != nil {
			return nil, errors.Join(fmt.Errorf("opening the catalogue: %w", err), db.Close())
		}
		db.Queue = riverdatabasesql.NewWithPgxListener(db.queuePool, db.listeners)
	} else {
		db.queuePool.SetMaxOpenConns(1)
		db.Queue = riversqlite.New(db.queuePool)
	}
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("opening the catalogue: %w", err), db.Close())
	}
	return db, nil
}

// createFile makes the file private before SQLite would make it readable by all.
func createFile(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	// An existing file is left unopened: closing it would drop the POSIX locks
	// that SQLite holds on it anywhere in this process.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if errors.Is(err, os.ErrExist) {
		return path, nil
	} else if err != nil {
		return "", err
	}
	return path, file.Close()
}

func sqliteSource(path string) string {
	options := url.Values{
		"_txlock": {"immediate"},
		// FULL, because in WAL mode NORMAL may lose an acknowledged commit to a power cut.
		"_pragma": {"busy_timeout(60000)", "journal_mode(WAL)", "synchronous(FULL)", "foreign_keys(1)"},
	}
	path = "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")
	return (&url.URL{Scheme: "file", Path: path, RawQuery: options.Encode()}).String()
}

// Postgres reports whether this is PostgreSQL and not SQLite.
func (db *DB) Postgres() bool { return db.file == "" }

// Close closes all pools.
func (db *DB) Close() error {
	if db.listeners != nil {
		db.listeners.Close()
	}
	return errors.Join(db.queuePool.Close(), db.DB.Close())
}

// Write runs change in a transaction, one at a time across all processes.
// SQLite works so anyway. Holding PostgreSQL to the same rule means that a check
// made in the transaction is still true at its commit, on both.
func (db *DB) Write(ctx context.Context, change func(*sqlx.Tx) error) error {
	select {
	case db.writer <- struct{}{}:
		defer func() { <-db.writer }()
	case <-ctx.Done():
		return ctx.Err()
	}
	tx, err := db.BeginTxx(ctx, nil)
	if err != nil {
		return fmt.Errorf("writing to the catalogue: %w", err)
	}
	defer func() { _ = tx.Rollback() }()
	if db.Postgres() {
		if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock($1)", writeLock); err != nil {
			return fmt.Errorf("writing to the catalogue: %w", err)
		}
	}
	if err := change(tx); err != nil {
		return err
	}
	return tx.Commit()
}
