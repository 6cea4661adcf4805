package database

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
)

const turnLimit = 5 * time.Minute

var errNoTurn = errors.New("the catalogue gave no turn to write for five minutes")

type withoutSyncKey struct{}

// WithoutSync marks a write that means nothing once the machine has stopped, such as a heartbeat. On SQLite its commit does
// not wait for the disk. It outlasts a crash of the program; a power cut may take it back, but never a later, ordinary write.
func WithoutSync(ctx context.Context) context.Context {
	return context.WithValue(ctx, withoutSyncKey{}, true)
}

// TakeTurn waits until no other writer of this process is at work. It fails only if ctx ends.
func (db *DB) TakeTurn(ctx context.Context) (end func(), err error) {
	select {
	case db.writer <- struct{}{}:
		return func() { <-db.writer }, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// Write runs change in a transaction, one at a time across all processes.
// SQLite works so anyway. Holding PostgreSQL to the same rule means that a check
// made in the transaction is still true at its commit, on both.
func (db *DB) Write(ctx context.Context, change func(Conn) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	waiting := time.AfterFunc(turnLimit, func() { cancel(errNoTurn) })
	defer waiting.Stop()
	endTurn, err := db.TakeTurn(ctx)
	if err != nil {
		return err
	}
	defer endTurn()

	var options sql.TxOptions
	if db.Postgres() {
		// A stricter default would take the snapshot before the turn has come.
		options.Isolation = sql.LevelReadCommitted
	}
	connection, err := db.connectToWrite(ctx)
	if err != nil {
		return fmt.Errorf("writing to the catalogue: %w", err)
	}
	defer connection.Close()
	tx, err := connection.BeginTxx(ctx, &options)
	if err != nil {
		return fmt.Errorf("writing to the catalogue: %w", err)
	}
	defer func() { _ = tx.Rollback() }()
	if db.Postgres() {
		// A machine that loses power during its turn would keep it until TCP gives up, hours later.
		const takeTurn = "SELECT set_config('idle_in_transaction_session_timeout', '30s', true), pg_advisory_xact_lock($1)"
		if _, err := tx.ExecContext(ctx, takeTurn, writeLock); err != nil {
			return fmt.Errorf("writing to the catalogue: %w", cmp.Or(context.Cause(ctx), err))
		}
	}
	waiting.Stop()

	conn := Conn{Ctx: ctx, DB: db, Tx: tx}
	if db.Postgres() {
		conn.pipeline = &pipeline{ctx: ctx, conn: connection}
	} else {
		conn.statements = map[string]*sqlx.Stmt{}
	}
	if err := change(conn); err != nil {
		return err
	}
	return tx.Commit()
}

// connectToWrite is for the holder of the turn.
func (db *DB) connectToWrite(ctx context.Context) (*sqlx.Conn, error) {
	if db.Postgres() {
		return db.Connx(ctx)
	}
	db.kept.prepareFrequent(ctx, db.writePool)
	connection, err := db.writePool.Connx(ctx)
	if err != nil {
		return nil, err
	}
	// Every write sets this, so none can inherit it from the one before.
	pragma := "PRAGMA synchronous = " + syncEachCommit
	if ctx.Value(withoutSyncKey{}) != nil {
		pragma = "PRAGMA synchronous = " + syncLater
	}
	if _, err := connection.ExecContext(ctx, pragma); err != nil {
		return nil, errors.Join(err, connection.Close())
	}
	return connection, nil
}

// LetOthersWrite is for a caller that takes turn after turn. PostgreSQL queues its writers,
// but those of SQLite that do not go through Write only try again, every 100 milliseconds.
func (db *DB) LetOthersWrite(ctx context.Context) {
	if db.Postgres() {
		return
	}
	select {
	case <-time.After(110 * time.Millisecond):
	case <-ctx.Done():
	}
}
