package preserve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"syscall"
	"time"

	"tapian/assets"
	"tapian/metadata"
)

// maxUnreachableInARow ends a run in which the storage refuses one master after another.
const maxUnreachableInARow = 50

// Findings counts masters, and names those that are not sound.
type Findings struct {
	Masters, Copied int
	// Faults name the damaged and the missing.
	Faults []string
	// Unreachable names those that the storage would not give, with its reason. Nothing is known against them.
	Unreachable []string
	// Archived counts those that were not read because they are in an archive tier, and ArchivedBytes is their size.
	Archived      int
	ArchivedBytes int64
	// ReadyAt is when the restores that were asked for should all be done, or zero if none was.
	ReadyAt time.Time

	unreachableInARow int
}

// IsWhole reports whether every master was sound.
func (f Findings) IsWhole() bool { return f.Faults == nil && f.Unreachable == nil && f.Archived == 0 }

// reading is how the reading of one master ended.
type reading struct {
	state metadata.MasterState
	// unreached is why the master could not be read. There is then no state.
	unreached error
}

// add counts a master. It returns an error if the run should end.
func (f *Findings) add(master metadata.Fixity, read reading) error {
	f.Masters++
	images := strings.Join(master.Images, ", ")
	wasNotRead := read.unreached != nil || read.state == metadata.MasterArchived

	switch {
	case read.state.IsFault():
		f.Faults = append(f.Faults, fmt.Sprintf("%s: the master is %s (%s)", images, read.state, master.SHA256))
	case wasNotRead && master.State.IsFault():
		const format = "%s: the master was %s at its last check, and cannot be read now (%s)"
		f.Faults = append(f.Faults, fmt.Sprintf(format, images, master.State, master.SHA256))
	case read.unreached != nil:
		f.Unreachable = append(f.Unreachable, fmt.Sprintf("%s: the master could not be reached: %v", images, read.unreached))
	case read.state == metadata.MasterArchived:
		f.Archived++
		f.ArchivedBytes += master.Size
	}

	if read.unreached == nil {
		f.unreachableInARow = 0
		return nil
	}
	f.unreachableInARow++
	if f.unreachableInARow >= maxUnreachableInARow {
		return fmt.Errorf("%d masters in a row could not be reached: %w", f.unreachableInARow, read.unreached)
	}
	return nil
}

// count adds a master of this installation to the findings. If it is archived, the catalogue is told or its restore is asked for.
func (a Archive) count(ctx context.Context, found *Findings, master metadata.Fixity, read reading) error {
	if err := found.add(master, read); err != nil {
		return err
	}
	if read.state != metadata.MasterArchived {
		return nil
	}
	if !a.RestoreArchived {
		return a.Catalogue.RecordFixity(ctx, master.SHA256, metadata.MasterArchived, time.Now())
	}
	readyAt, err := a.Store.RequestRestore(ctx, a.Catalogue, master.SHA256)
	if readyAt.After(found.ReadyAt) {
		found.ReadyAt = readyAt
	}
	return err
}

// masterReader is Store.CheckMaster or Store.ReadMaster.
type masterReader func(ctx context.Context, digest string, w io.Writer) (metadata.MasterState, error)

// readAgain judges a master after a read of it has failed, so that it does not keep the others from being
// checked or copied. It returns an error only if the whole store is away. Writing to w must not fail.
func readAgain(ctx context.Context, store *assets.Store, read masterReader, digest string, w io.Writer) (reading, error) {
	state, err := read(ctx, digest, w)
	if err == nil {
		return reading{state: state}, nil
	}
	if away := cmp.Or(ctx.Err(), store.Check(ctx)); away != nil {
		return reading{}, away
	}
	slog.Error("a master cannot be read", "sha256", digest, "error", err)
	if store.Local() && isFaultOfDisk(err) {
		return reading{state: metadata.MasterDamaged}, nil
	}
	return reading{unreached: err}, nil
}

// isFaultOfDisk tells a bad sector or a broken file system from such things as a lack of permission.
func isFaultOfDisk(err error) bool {
	return errors.Is(err, syscall.EIO) || errors.Is(err, syscall.EBADMSG) || errors.Is(err, syscall.EISDIR)
}
