// Package demo fills an empty installation with a synthetic sample collection.
package demo

import (
	"context"
	"crypto/rand"
	_ "embed" // the records
	"encoding/json"
	"errors"
	"fmt"
	"image/jpeg"
	"io"
	"maps"
	"path"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"golang.org/x/image/tiff"

	"tapian/derivatives"
	"tapian/internal/app"
	"tapian/internal/demo/art"
	"tapian/internal/element"
	"tapian/metadata"
)

// Admin is the name of the demo's account.
const Admin = "admin"

var admin = metadata.Viewer{Name: Admin, Role: metadata.Admin}

// samples has the records in the order in which they are made, so that their ids are known.
//
//go:embed samples.json
var samples []byte

type sample struct {
	ID string
	// Sheet names the drawing, for an image.
	Sheet  string
	Fields metadata.Record
	// Later is set once the images are ready.
	Later metadata.Record
	// Boxes is set for an image whose characters get boxes.
	Boxes *passage
}

// Prepare gives the admin a new password, which it returns. On the first run it
// adds the samples, and waits for a worker to make their tiles.
func Prepare(ctx context.Context, a *app.App) (string, error) {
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
	var all []sample
	if err := json.Unmarshal(samples, &all); err != nil {
		return err
	}
	for _, s := range all {
		_, err := a.Catalogue.Get(ctx, admin, metadata.KindOf(s.ID), s.ID)
		if err != nil && s.Sheet != "" {
			err = upload(ctx, a, s)
		} else if err != nil {
			_, err = a.Catalogue.Create(ctx, admin, metadata.KindOf(s.ID), s.Fields)
		}
		if err != nil {
			return fmt.Errorf("adding the sample %s: %w", s.ID, err)
		}
	}
	for _, s := range all {
		if s.Sheet == "" {
			continue
		}
		if err := awaitProcessing(ctx, a, s.ID); err != nil {
			return err
		}
	}
	for _, s := range all {
		if _, err := a.Catalogue.Update(ctx, admin, metadata.KindOf(s.ID), s.ID, 0, s.Later); err != nil {
			return fmt.Errorf("completing the sample %s: %w", s.ID, err)
		}
	}

	b := boxer{catalogue: a.Catalogue, renderer: derivatives.NewRenderer(a.Catalogue, a.Store)}
	for _, s := range all {
		if s.Boxes == nil {
			continue
		}
		if err := b.box(ctx, s.ID, *s.Boxes); err != nil {
			return fmt.Errorf("giving the sample %s its boxes: %w", s.ID, err)
		}
	}
	return nil
}

// awaitProcessing returns once an image is ready or has failed.
func awaitProcessing(ctx context.Context, a *app.App, id string) error {
	for {
		image, err := a.Catalogue.Get(ctx, admin, metadata.Images, id)
		if err != nil {
			return err
		}
		if status := image.Text(element.Status); status == "ready" || status == "failed" {
			return nil
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// upload sends a drawing the way that a scan goes.
func upload(ctx context.Context, a *app.App, s sample) error {
	sheets := art.Sheets()
	sheet := sheets[slices.IndexFunc(sheets, func(sheet art.Sheet) bool { return sheet.Name == s.Sheet })]
	reader, writer := io.Pipe()
	defer reader.Close()
	go func() {
		if path.Ext(s.Fields.Text(element.FileName)) == ".jpg" {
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

	fields := metadata.Record{
		element.Access:         "open",
		element.Type:           "C",
		element.Method:         "scan",
		element.OriginalFormat: "拓片",
		element.Resolution:     150,
		element.Caption:        "合成影像 Synthetic image",
	}
	maps.Copy(fields, s.Fields)
	_, _, err = received.Accept(ctx, admin, fields, "")
	return err
}
