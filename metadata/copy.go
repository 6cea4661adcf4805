package metadata

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/jmoiron/sqlx"
)

// lastingTables are copied, each after those that it refers to. The others hold derivatives and work under way.
var lastingTables = strings.Fields(`users user_collections credentials settings codes variants glyphs ids rubbings originals bibliography series seals knowledge highlights
	links images image_creators image_originals image_photo_numbers history publications fixity`)

// CheckEmpty refuses a catalogue that has any account, record or setting.
func (c *Catalogue) CheckEmpty(ctx context.Context) error { return c.read(ctx, system).checkEmpty() }

func (s *session) checkEmpty() error {
	var used bool
	err := s.one(&used, "SELECT EXISTS (SELECT 1 FROM "+strings.Join(lastingTables, ") OR EXISTS (SELECT 1 FROM ")+")")
	if err == nil && used {
		return Errorf(Conflict, "", "This installation has accounts or records already. Restore into an empty one.")
	}
	return err
}

// CopyTo copies the catalogue and accounts, as they are at one moment, into an empty catalogue
// of either kind. It passes the access rule by, and holds up no writer here. The images are queued there.
func (c *Catalogue) CopyTo(ctx context.Context, target *Catalogue) error {
	options := &sql.TxOptions{ReadOnly: true}
	if c.db.Postgres() {
		options.Isolation = sql.LevelRepeatableRead
	}
	snapshot, err := c.db.BeginTxx(ctx, options)
	if err != nil {
		return err
	}
	defer func() { _ = snapshot.Rollback() }()
	return target.write(ctx, system, func(s *session) error {
		if err := s.checkEmpty(); err != nil {
			return err
		}
		for _, table := range lastingTables {
			if err := s.copyTable(snapshot, table); err != nil {
				return fmt.Errorf("copying %s: %w", table, err)
			}
		}
		var images []string
		if err := s.all(&images, "SELECT id FROM images WHERE status <> 'failed' ORDER BY number"); err != nil {
			return err
		}
		return s.enqueueAll(images)
	})
}

func (s *session) copyTable(from *sqlx.Tx, table string) error {
	rows, err := from.QueryxContext(s.ctx, "SELECT * FROM "+table)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		cells := map[string]any{}
		if err := rows.MapScan(cells); err != nil {
			return err
		}
		if err := s.insertRow(table, cells); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil || !s.db.Postgres() {
		return err
	}
	// Foreign keys would be checked by plans made for an empty table.
	_, err = s.exec("ANALYZE " + table)
	return err
}
