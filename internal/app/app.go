// Package app opens the parts of an installation, and joins them.
package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"time"

	"tapian/assets"
	"tapian/derivatives"
	"tapian/internal/accounts"
	"tapian/internal/preserve"
	"tapian/internal/uploads"
	"tapian/metadata"
)

// Location says where an installation is. What is not set is in the Data folder.
type Location struct{ Data, Database, Storage string }

// App is an open installation.
type App struct {
	Catalogue *metadata.Catalogue
	Accounts  *accounts.Accounts
	Store     *assets.Store
	Intake    *assets.Intake
	Uploads   uploads.Uploads
	// VerifyRate is the megabytes a second at which Work checks masters. With 0 it checks none.
	VerifyRate uint
}

func (l *Location) catalogueFile() string { return filepath.Join(l.Data, "catalogue.db") }

// OpenCatalogue opens only the catalogue and the accounts.
func (l *Location) OpenCatalogue(ctx context.Context) (*App, error) {
	catalogue, err := metadata.Open(ctx, cmp.Or(l.Database, l.catalogueFile()))
	if err != nil {
		return nil, err
	}
	return &App{Catalogue: catalogue, Accounts: accounts.New(catalogue)}, nil
}

// Open opens all of the installation, and makes it if it is new.
func (l *Location) Open(ctx context.Context) (*App, error) {
	a, err := l.OpenCatalogue(ctx)
	if err != nil {
		return nil, err
	}
	if a.Store, err = assets.Open(ctx, cmp.Or(l.Storage, filepath.Join(l.Data, "objects")), filepath.Join(l.Data, "scratch")); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	a.Intake = &assets.Intake{Store: a.Store, Catalogue: a.Catalogue, Inspect: derivatives.Inspect}
	a.Uploads = uploads.New(a.Intake)
	return a, nil
}

// Exists refuses a data folder that has no catalogue. Some work would seem to succeed on a new installation, if a flag were forgotten.
func (l *Location) Exists() error {
	if _, err := os.Stat(l.catalogueFile()); err != nil && l.Database == "" {
		return fmt.Errorf("there is no catalogue in %s; say where it is with --data or --database", l.Data)
	}
	return nil
}

// Work runs the background work until ctx ends: so many images at a time or, with 0, only the tidying up.
func (a *App) Work(ctx context.Context, workers int) error {
	ctx, stop := context.WithCancel(ctx)
	var chores sync.WaitGroup
	defer chores.Wait()
	defer stop()
	hourly := func(failure string, chore func() error) {
		chores.Go(func() {
			for ctx.Err() == nil {
				if err := chore(); err != nil && ctx.Err() == nil {
					slog.Warn(failure, "error", err)
				}
				select {
				case <-time.After(time.Hour):
				case <-ctx.Done():
				}
			}
		})
	}
	hourly("could not discard abandoned uploads", func() error {
		a.Store.SweepScratch()
		return a.Uploads.Expire(ctx, time.Now())
	})
	hourly("could not delete old working copies of masters", func() error {
		return a.Store.SweepWorkingCopies(ctx, a.Catalogue, time.Now())
	})
	// Batches need only the database, so a server runs them even if it leaves images to others.
	chores.Go(func() { a.Catalogue.RunBatches(ctx) })
	if workers == 0 {
		<-ctx.Done()
		return nil
	}
	if a.VerifyRate > 0 {
		hourly("could not check the masters", func() error { return a.Archive().CheckDue(ctx, float64(a.VerifyRate)*1e6) })
	}
	return derivatives.Work(ctx, a.Catalogue, a.Store, workers)
}

// ProbeLimit is less than the time that Prometheus and load balancers usually wait.
const ProbeLimit = 3 * time.Second

// Ready reports whether the database and the storage answer promptly.
func (a *App) Ready(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, ProbeLimit)
	defer cancel()
	return errors.Join(a.Catalogue.DB().PingContext(ctx), a.Store.Check(ctx))
}

// Archive is the installation as something to check and copy.
func (a *App) Archive() preserve.Archive {
	return preserve.Archive{Catalogue: a.Catalogue, Store: a.Store}
}

// Close closes the installation.
func (a *App) Close() error { return a.Catalogue.Close() }
