package database

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// isBehindPooler reports whether an address leads to a pooler, such as PgBouncer, and not to PostgreSQL itself.
// A pooler greets its clients with a process id of its own making.
func isBehindPooler(ctx context.Context, config *pgx.ConnConfig) (bool, error) {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer conn.Close(ctx)

	var backend int64
	if err := conn.QueryRow(ctx, "SELECT pg_backend_pid()", pgx.QueryExecModeSimpleProtocol).Scan(&backend); err != nil {
		return false, err
	}
	return backend != int64(conn.PgConn().PID()), nil
}

// avoidPreparedStatements suits a pooler that gives each transaction another session.
// The types of parameters are still asked of the server, so values are sent as they are without a pooler.
func avoidPreparedStatements(config *pgx.ConnConfig) {
	mode := config.DefaultQueryExecMode
	if mode == pgx.QueryExecModeCacheStatement || mode == pgx.QueryExecModeDescribeExec {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
}

// checkSecondSession is called during a transaction. A pooler with only one session would keep the next statement waiting.
func (db *DB) checkSecondSession(ctx context.Context) error {
	if !db.pooled {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	if err := db.PingContext(ctx); err != nil {
		return fmt.Errorf("the connection pooler gave no second session; raise PgBouncer's pool_size to 10 or more: %w", err)
	}
	return nil
}

// Pooled reports whether a pooler stands before PostgreSQL. Nothing may then outlast a transaction, and so nothing may LISTEN.
func (db *DB) Pooled() bool { return db.pooled }
