// Package preserve checks masters, and makes and restores copies of an installation.
package preserve

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"log/slog"
	"time"

	"tapian/assets"
	"tapian/metadata"
)

// Archive is what is preserved.
type Archive struct {
	Catalogue *metadata.Catalogue
	Store     *assets.Store
	// RestoreArchived has a check, a backup or a bag ask for the restore of each archived master that it needs.
	RestoreArchived bool
}

var keeper = metadata.Viewer{Name: "system", Role: metadata.Admin}

// pace is a writer that takes so many bytes a second, or any number if that is 0.
type pace struct {
	ctx  context.Context
	rate float64
}

func (p pace) Write(bytes []byte) (int, error) {
	if p.rate > 0 {
		select {
		case <-time.After(time.Duration(float64(len(bytes)) / p.rate * float64(time.Second))):
		case <-p.ctx.Done():
		}
	}
	return len(bytes), p.ctx.Err()
}

// Verify reads masters against their checksums, at most so many bytes a second, and records what it finds.
func (a Archive) Verify(ctx context.Context, query metadata.FixityQuery, rate float64) (found Findings, err error) {
	err = a.Catalogue.EachMaster(ctx, keeper, query, func(master metadata.Fixity) error {
		began := time.Now()
		read, err := a.check(ctx, master.SHA256, rate)
		if err != nil {
			return err
		}
		if err := a.count(ctx, &found, master, read); err != nil {
			return err
		}
		if read.unreached != nil || read.state == metadata.MasterArchived {
			return nil //nolint:nilerr // It has been counted, and says nothing of the master's bytes.
		}
		if err := a.Catalogue.RecordFixity(ctx, master.SHA256, read.state, began); err != nil {
			return err
		}
		if !master.Archived {
			return nil
		}
		// It may have left the archive tier for good.
		return a.Store.FollowRead(ctx, a.Catalogue, master.SHA256, nil)
	})

	// A worker looks every hour, mostly finds nothing that is due, and may be stopped at any time.
	if ctx.Err() == nil && (found.Masters > 0 || err != nil) {
		a.recordRun(ctx, CheckTask, found, err)
	}
	return found, err
}

func (a Archive) check(ctx context.Context, digest string, rate float64) (reading, error) {
	state, err := a.Store.CheckMaster(ctx, digest, pace{ctx, rate})
	if err != nil {
		return readAgain(ctx, a.Store, a.Store.CheckMaster, digest, pace{ctx, rate})
	}
	return reading{state: state}, nil
}

// A check holds for so long. A fault may be the storage's passing trouble, or be mended behind Tapian's back.
const (
	checkEvery       = 90 * 24 * time.Hour
	checkFaultyEvery = 24 * time.Hour
)

// CheckDue checks the masters that are due, and logs what is wrong.
func (a Archive) CheckDue(ctx context.Context, rate float64) error {
	// Workers start at different places, so that they seldom read the same master.
	start := make([]byte, 2)
	_, _ = rand.Read(start)
	due := time.Now().Add(-checkEvery)
	for _, query := range []metadata.FixityQuery{
		{CheckedBefore: time.Now().Add(-checkFaultyEvery), Faulty: true}, {CheckedBefore: due, After: hex.EncodeToString(start)}, {CheckedBefore: due},
	} {
		found, err := a.Verify(ctx, query, rate)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for _, fault := range found.Faults {
			slog.Error("a master failed its check", "fault", fault)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
