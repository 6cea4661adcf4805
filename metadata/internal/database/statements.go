package database

import (
	"context"
	"database/sql"

	"github.com/jmoiron/sqlx"
)

// maxStatements bounds what is remembered, since lists of ids make statements of every length.
const maxStatements = 200

// keptStatements keeps prepared the statements that transaction after transaction uses. SQLite's driver would parse
// them each time, which is half the work of adding an image. Only the holder of the turn to write may use it.
type keptStatements struct {
	prepared map[string]*sqlx.Stmt
	// uses counts the transactions that have used each of the others.
	uses map[string]int
}

// usesBeforeKeeping spares a short command from preparing what it will not use again.
const usesBeforeKeeping = 3

func newKeptStatements() *keptStatements {
	return &keptStatements{prepared: map[string]*sqlx.Stmt{}, uses: map[string]int{}}
}

// prepareFrequent runs between transactions, because the pool has only one connection.
func (k *keptStatements) prepareFrequent(ctx context.Context, pool *sqlx.DB) {
	// Starting anew lets the statements of the present work take the place of older ones.
	if len(k.prepared)+len(k.uses) > 2*maxStatements {
		for _, statement := range k.prepared {
			_ = statement.Close()
		}
		clear(k.prepared)
		clear(k.uses)
	}
	for query, uses := range k.uses {
		if uses < usesBeforeKeeping {
			continue
		}
		delete(k.uses, query)
		if statement, err := pool.PreparexContext(ctx, query); err == nil {
			k.prepared[query] = statement
		}
	}
}

// preparingTx is a transaction that uses the kept statements, and keeps any other prepared from its
// second use on. That saves a quarter of the work of a batch. PostgreSQL's driver has its own cache.
type preparingTx struct {
	*sqlx.Tx
	kept *keptStatements
	// statements has nil for one that has been used once. They are closed with the transaction.
	statements map[string]*sqlx.Stmt
}

// prepared returns nil for a statement that is to run unprepared. If one cannot be prepared, running it will say why.
func (tx preparingTx) prepared(ctx context.Context, query string) *sqlx.Stmt {
	statement, usedBefore := tx.statements[query]
	switch {
	case statement != nil:
	case tx.kept.prepared[query] != nil:
		statement = tx.StmtxContext(ctx, tx.kept.prepared[query])
		tx.statements[query] = statement
	case usedBefore:
		statement, _ = tx.PreparexContext(ctx, query)
		tx.statements[query] = statement
	case len(tx.statements) < maxStatements:
		tx.statements[query] = nil
		tx.kept.uses[query]++
	}
	return statement
}

func (tx preparingTx) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	if statement := tx.prepared(ctx, query); statement != nil {
		return statement.ExecContext(ctx, args...)
	}
	return tx.Tx.ExecContext(ctx, query, args...)
}

func (tx preparingTx) QueryxContext(ctx context.Context, query string, args ...any) (*sqlx.Rows, error) {
	if statement := tx.prepared(ctx, query); statement != nil {
		return statement.QueryxContext(ctx, args...)
	}
	return tx.Tx.QueryxContext(ctx, query, args...)
}

func (tx preparingTx) QueryRowxContext(ctx context.Context, query string, args ...any) *sqlx.Row {
	if statement := tx.prepared(ctx, query); statement != nil {
		return statement.QueryRowxContext(ctx, args...)
	}
	return tx.Tx.QueryRowxContext(ctx, query, args...)
}
