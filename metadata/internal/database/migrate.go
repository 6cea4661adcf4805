package database

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"log/slog"
	"time"

	"github.com/gofrs/flock"
	"github.com/jmoiron/sqlx"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/rivermigrate"
)

// The migrations are written in the SQL that both databases share.
//
//go:embed migrations/*.sql
var migrations embed.FS

// Migration is one that is written in Go. It runs in a transaction.
type Migration func(Conn) error

func (db *DB) gooseMigrations(inGo map[int64]Migration) []*goose.Migration {
	var all []*goose.Migration
	for version, migration := range inGo {
		up := func(ctx context.Context, tx *sql.Tx) error {
			return migration(Conn{Ctx: ctx, DB: db, Tx: &sqlx.Tx{Tx: tx, Mapper: db.Mapper}})
		}
		all = append(all, goose.NewGoMigration(version, &goose.GoFunc{RunTx: up}, nil))
	}
	return all
}

func (db *DB) migrate(ctx context.Context, inGo map[int64]Migration) error {
	unlock, err := db.lockMigrations(ctx)
	if err != nil {
		return err
	}
	defer unlock()

	dialect := goose.DialectSQLite3
	if db.Postgres() {
		dialect = goose.DialectPostgres
	}
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, db.DB.DB, files,
		goose.WithTableName("migrations"), goose.WithGoMigrations(db.gooseMigrations(inGo)...))
	if err != nil {
		return err
	}
	found, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if found > known {
		return fmt.Errorf("its schema is version %d, newer than the %d that this program knows: upgrade Tapian", found, known)
	}

	queue, err := rivermigrate.New(db.Queue, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if _, err := queue.ExistingVersions(ctx); err != nil {
		return fmt.Errorf("its job queue may be newer than this program: %w", err)
	}
	if _, err := queue.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("migrating the job queue: %w", err)
	}
	_, err = provider.Up(ctx)
	return err
}

// lockMigrations keeps programs that start together from migrating together.
func (db *DB) lockMigrations(ctx context.Context) (unlock func(), err error) {
	if !db.Postgres() {
		lock := flock.New(db.file + ".lock")
		if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
			return nil, err
		}
		return func() { _ = lock.Unlock() }, nil
	}
	// Waiting in the database would take up a pooler's sessions, of which the holder of the lock needs another.
	for {
		unlock, err := db.tryMigrationLock(ctx)
		if unlock != nil || err != nil {
			return unlock, err
		}
		select {
		case <-time.After(50 * time.Millisecond):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// tryMigrationLock returns nil if another program has PostgreSQL's lock.
func (db *DB) tryMigrationLock(ctx context.Context) (unlock func(), err error) {
	// The transaction only holds the lock, and ending it frees the lock.
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = tx.Rollback() }
	var locked bool
	err = tx.QueryRowContext(ctx, "SELECT pg_try_advisory_xact_lock($1)", migrationLock).Scan(&locked)
	if err != nil || !locked {
		unlock()
		return nil, err
	}
	if err := db.checkSecondSession(ctx); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}
