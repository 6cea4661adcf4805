// Package database opens and migrates SQLite and PostgreSQL, and hides the few
// ways in which they differ.
package database

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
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

	file string // SQLite's; empty for PostgreSQL
	// River has its own pool, so that busy readers cannot keep it from finishing a job.
	queuePool *sql.DB
	listeners *pgxpool.Pool
	pooled    bool
	writer    chan struct{}
	// On SQLite, Write has one connection of its own, on which the kept statements are prepared.
	writePool *sqlx.DB
	kept      *keptStatements
}

// Open connects to a postgres:// URL or opens an SQLite file, and migrates it
// by the embedded SQL files and by the given migrations.
func Open(ctx context.Context, location string, inGo map[int64]Migration) (*DB, error) {
	db := &DB{writer: make(chan struct{}, 1)}
	var err error
	switch scheme, _, isURL := strings.Cut(location, "://"); {
	case keywordForm.MatchString(location) && !isURL:
		return nil, errors.New("the database address must be a URL, such as postgres://user@host/name")
	case !isURL:
		err = db.openSQLite(location)
	case scheme == "postgres" || scheme == "postgresql":
		err = db.openPostgres(ctx, location)
	default:
		return nil, fmt.Errorf("the database address must begin with postgres://, not %s://", scheme)
	}
	if err != nil {
		return nil, fmt.Errorf("opening the catalogue: %w", err)
	}
	db.SetMaxOpenConns(poolSize)
	db.SetMaxIdleConns(poolSize)
	db.SetConnMaxIdleTime(5 * time.Minute)
	if err := db.migrate(ctx, inGo); err != nil {
		return nil, errors.Join(fmt.Errorf("opening the catalogue: %w", err), db.Close())
	}
	return db, nil
}

// keywordForm is PostgreSQL's other way of writing an address. It would become a file with the password in its name.
var keywordForm = regexp.MustCompile(`(^|\s)(host|dbname|password)=`)

func (db *DB) openPostgres(ctx context.Context, address string) error {
	config, err := pgxpool.ParseConfig(address)
	// The library's own words could quote a part of the password, which it has taken for something else.
	if _, malformed := url.Parse(address); err != nil && malformed != nil || err == nil && hasStrayAt(address) {
		return errors.New("its address is not a valid URL; in a password, write @ / % as %40 %2F %25")
	} else if err != nil {
		return err
	}
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, 10*time.Second)
	if db.pooled, err = isBehindPooler(ctx, config.ConnConfig); err != nil {
		return err
	}
	if db.pooled {
		avoidPreparedStatements(config.ConnConfig)
	}
	// This pool connects only when a worker listens for new jobs.
	if db.listeners, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), config); err != nil {
		return err
	}
	db.DB, db.queuePool = sqlx.NewDb(stdlib.OpenDB(*config.ConnConfig), "pgx"), stdlib.OpenDB(*config.ConnConfig)
	db.queuePool.SetMaxOpenConns(4)
	db.Queue = riverdatabasesql.NewWithPgxListener(db.queuePool, db.listeners)
	return nil
}

// hasStrayAt finds the marks of a password with a bare @ or / in it: two @, or one after a slash, before the options.
func hasStrayAt(address string) bool {
	_, rest, _ := strings.Cut(address, "://")
	rest, _, _ = strings.Cut(rest, "?")
	at := strings.LastIndexByte(rest, '@')
	return at >= 0 && strings.ContainsAny(rest[:at], "@/")
}

func (db *DB) openSQLite(path string) (err error) {
	if db.file, err = createFile(path); err != nil {
		return err
	}
	if db.DB, err = sqlx.Open("sqlite", sqliteSource(db.file, syncEachCommit)); err != nil {
		return err
	}
	if db.writePool, err = sqlx.Open("sqlite", sqliteSource(db.file, syncEachCommit)); err != nil {
		return errors.Join(err, db.DB.Close())
	}
	db.writePool.SetMaxOpenConns(1)
	db.kept = newKeptStatements()

	// Jobs are added by Write. If a power cut takes back the taking or ending of one, it is only taken again.
	if db.queuePool, err = sql.Open("sqlite", sqliteSource(db.file, syncLater)); err != nil {
		return errors.Join(err, db.writePool.Close(), db.DB.Close())
	}
	db.queuePool.SetMaxOpenConns(1) // as River asks
	db.Queue = riversqlite.New(db.queuePool)
	return nil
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

// The values of SQLite's setting synchronous. With syncLater, a commit is durable only after the next that is synced.
const (
	syncEachCommit = "FULL"
	syncLater      = "NORMAL"
)

func sqliteSource(path, synchronous string) string {
	options := url.Values{
		"_txlock": {"immediate"},
		"_pragma": {
			"busy_timeout(60000)", "journal_mode(WAL)", "foreign_keys(1)",
			"synchronous(" + synchronous + ")",
			"secure_delete(1)",             // what is purged must not stay in free pages
			"journal_size_limit(16777216)", // or the log would stay as large as the largest import
		},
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
	var err error
	if db.writePool != nil {
		err = db.writePool.Close()
	}
	return errors.Join(err, db.queuePool.Close(), db.DB.Close())
}
