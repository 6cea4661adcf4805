// Package snapshot copies a whole catalogue into an empty one, of either kind of database. Backups are made so.
package snapshot

import (
	"database/sql"
	"fmt"

	"github.com/jmoiron/sqlx"

	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
)

// lastingTables are copied, each after those that it refers to. The others hold derivatives, work under way,
// and what is true only of this installation's storage.
var lastingTables = []string{
	"users", "user_collections", "user_identities", "credentials",
	"settings", "codes", "variants", "variant_pairs", "glyphs",
	"ids", "rubbings", "originals", "bibliography", "series", "seals", "knowledge", "highlights", "links",
	"images", "image_creators", "image_originals", "image_photo_numbers", "image_inboxes", "boxed_texts", "box_sets",
	"history", "publications", "activities", "fixity", "batches", "batch_records", "batch_skips",
	"imports", "import_steps", "column_mappings",
}

// CheckEmpty refuses a catalogue that has any account, record or setting.
func CheckEmpty(conn database.Conn) error {
	for _, table := range lastingTables {
		used, err := conn.Has(table, clause.Always())
		if err != nil {
			return err
		}
		if used {
			return fault.Errorf(fault.Conflict, "", "This installation has accounts or records already. Restore into an empty one.")
		}
	}
	return nil
}

// Copy copies a catalogue, as it is at one moment, within a transaction of an empty one. It holds up no writer of the source.
func Copy(source *database.DB, target database.Conn) error {
	if err := CheckEmpty(target); err != nil {
		return err
	}
	options := &sql.TxOptions{ReadOnly: true}
	if source.Postgres() {
		options.Isolation = sql.LevelRepeatableRead
	}
	moment, err := source.BeginTxx(target.Ctx, options)
	if err != nil {
		return err
	}
	defer func() { _ = moment.Rollback() }()

	for _, table := range lastingTables {
		if err := copyTable(moment, target, table); err != nil {
			return fmt.Errorf("copying %s: %w", table, err)
		}
	}
	return nil
}

func copyTable(source *sqlx.Tx, target database.Conn, table string) error {
	rows, err := source.QueryxContext(target.Ctx, "SELECT * FROM "+table)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		cells := database.Cells{}
		if err := rows.MapScan(cells); err != nil {
			return err
		}
		if err := target.Insert(table, cells); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if !target.DB.Postgres() {
		return nil
	}
	// Foreign keys would be checked by plans made for an empty table.
	return target.Exec("ANALYZE " + table)
}
