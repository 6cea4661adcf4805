// Package demo fills an empty installation with a synthetic sample collection.
package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"image/jpeg"
	"io"
	"path"
	"runtime/debug"
	"strings"
	"time"

	"golang.org/x/image/tiff"

	"tapian/internal/app"
	"tapian/internal/demo/art"
	"tapian/metadata"
)

// Admin is the name of the demo's account.
const Admin = "admin"

var admin = metadata.Viewer{Name: Admin, Role: metadata.Admin}

// Prepare gives the admin a new password, which it returns, and on the first run
// adds the samples. If wait is set, it returns once their tiles are made.
func Prepare(ctx context.Context, a *app.App, wait bool) (string, error) {
	state, err := claim(ctx, a)
	if err != nil {
		return "", err
	}
	password := strings.ToLower(rand.Text()[:16])
	if _, missing := a.Accounts.User(ctx, Admin); missing == nil {
		err = a.Accounts.SetPassword(ctx, Admin, password)
	} else {
		err = a.Accounts.Add(ctx, admin, password)
	}
	if err == nil && state != "filled" {
		if err = fill(ctx, a); err == nil {
			_, err = a.Catalogue.DB().ExecContext(ctx, "UPDATE settings SET value = 'filled' WHERE name = 'demo'")
		}
	}
	for _, status := range []string{"queued", "processing"} {
		for wait && err == nil {
			var left metadata.Result
			if left, err = a.Catalogue.List(ctx, admin, metadata.Images, metadata.Query{Filters: map[string]string{"status": status}, Limit: 1}); left.Total == 0 {
				break
			}
			time.Sleep(100 * time.Millisecond)
		}
	}
	return password, err
}

// claim marks an empty installation as a demo, and refuses a real one, whose
// admin must not be given a new password.
func claim(ctx context.Context, a *app.App) (state string, err error) {
	db := a.Catalogue.DB()
	_, err = db.ExecContext(ctx, `INSERT INTO settings (name, value) SELECT 'demo', 'empty'
		WHERE NOT EXISTS (SELECT 1 FROM users) AND NOT EXISTS (SELECT 1 FROM ids) ON CONFLICT DO NOTHING`)
	if err == nil {
		err = db.GetContext(ctx, &state, "SELECT coalesce(max(value), '') FROM settings WHERE name = 'demo'")
	}
	if err == nil && state == "" {
		err = errors.New("this installation has accounts or records of its own; run the demo with another --data folder")
	}
	return state, err
}

// fill can be run again after it was interrupted.
func fill(ctx context.Context, a *app.App) error {
	defer debug.FreeOSMemory()
	sheets := map[string]art.Sheet{}
	for _, sheet := range art.Sheets() {
		sheets[sheet.Name] = sheet
	}
	for _, sample := range samples {
		found, err := a.Catalogue.List(ctx, admin, metadata.Rubbings, metadata.Query{Filters: map[string]string{"accession_no": sample.number}})
		if err == nil && found.Total == 0 {
			_, err = a.Catalogue.Create(ctx, admin, metadata.Rubbings, metadata.Record{
				"accession_no": sample.number, "title": sample.title, "collection": sample.collection, "access": sample.access, "remarks": syntheticNote,
			})
		}
		if err == nil {
			err = upload(ctx, a, sheets[sample.sheet], metadata.Record{
				"rubbing": "no:" + sample.number, "file_name": sample.number + "_C_W" + sample.extension, "access": "open", "type": "C", "caption": syntheticCaption,
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// upload sends a drawing the way that a scan goes.
func upload(ctx context.Context, a *app.App, sheet art.Sheet, fields metadata.Record) error {
	reader, writer := io.Pipe()
	defer reader.Close()
	go func() {
		if path.Ext(fields.Text("file_name")) == ".jpg" {
			writer.CloseWithError(jpeg.Encode(writer, sheet.Draw(), &jpeg.Options{Quality: 92}))
		} else {
			writer.CloseWithError(tiff.Encode(writer, sheet.Draw(), nil))
		}
	}()
	received, err := a.Intake.Receive(reader)
	if err != nil {
		return err
	}
	defer received.Close()
	_, _, err = received.Accept(ctx, admin, fields, "")
	return err
}
