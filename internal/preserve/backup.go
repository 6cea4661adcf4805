package preserve

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"tapian/assets"
	"tapian/metadata"
)

// A backup is a folder of masters as a store keeps them, and of catalogues. Each catalogue is an SQLite file
// named by its time and SHA-256, so a later version opens it through the ordinary migrations.
const catalogues = "catalogues"

var catalogueName = regexp.MustCompile(`^\d{8}T[\d.]+Z-([0-9a-f]{64})\.db$`)

// withCatalogue opens an SQLite file, and closes it so that it is whole by itself.
func withCatalogue(ctx context.Context, path string, use func(*metadata.Catalogue) error) error {
	catalogue, err := metadata.Open(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(use(catalogue), catalogue.Close())
}

// copyFile returns the SHA-256 of what it copied.
func copyFile(w io.Writer, path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(io.MultiWriter(w, hash), file)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

// copyMaster returns how the master was read in the source. An error is the target's, or means that the whole source is away.
func copyMaster(ctx context.Context, to, from *assets.Store, digest string) (reading, error) {
	state, err := to.CopyMaster(ctx, from, digest)
	if err == nil {
		return reading{state: state}, nil
	}
	read, err := readAgain(ctx, from, from.ReadMaster, digest, io.Discard)
	if err != nil || read.state != metadata.MasterSound {
		return read, err
	}
	state, err = to.CopyMaster(ctx, from, digest)
	return reading{state: state}, err
}

// Backup adds the catalogue as it is now, and the masters that the folder lacks. The catalogue
// comes last, so a backup that is cut short leaves the earlier ones as they were. How it went is kept for LastRuns.
func (a Archive) Backup(ctx context.Context, folder string) (Findings, error) {
	found, err := a.backUp(ctx, folder)
	a.recordRun(ctx, BackupTask, found, err)
	return found, err
}

func (a Archive) backUp(ctx context.Context, folder string) (found Findings, err error) {
	if strings.Contains(folder, "://") {
		return found, errors.New("a backup goes into a folder, not to a URL")
	}
	backup, err := assets.Open(ctx, folder, "")
	if err != nil {
		return found, err
	}
	// Copying masters may take days, and scratch folders are swept after one.
	work, err := os.MkdirTemp(folder, ".unfinished-*")
	if err != nil {
		return found, err
	}
	defer os.RemoveAll(work)
	snapshot, taken := filepath.Join(work, "catalogue.db"), time.Now().UTC()
	err = withCatalogue(ctx, snapshot, func(c *metadata.Catalogue) error {
		if err := a.Catalogue.CopyTo(ctx, c); err != nil {
			return err
		}
		return c.EachMaster(ctx, keeper, metadata.FixityQuery{}, func(master metadata.Fixity) error {
			if backup.HasMaster(ctx, master.SHA256, master.Size) {
				return found.add(master, reading{state: metadata.MasterSound})
			}
			read, err := copyMaster(ctx, backup, a.Store, master.SHA256)
			if err != nil {
				return err
			}
			if read.state == metadata.MasterSound {
				found.Copied++
			}
			return a.count(ctx, &found, master, read)
		})
	})
	if err != nil {
		return found, err
	}
	digest, err := copyFile(io.Discard, snapshot)
	if err != nil {
		return found, err
	}
	return found, backup.Put(ctx, fmt.Sprintf("%s/%s-%s.db", catalogues, taken.Format("20060102T150405.000Z"), digest), func(w io.Writer) error {
		_, err := copyFile(w, snapshot)
		return err
	})
}

// Restore checks a backup's latest catalogue and its masters, and loads them into an empty installation.
// If masters are at fault it loads no catalogue, unless it is to go on without them.
func (a Archive) Restore(ctx context.Context, folder string, withoutFaulty bool) (found Findings, err error) {
	entries, err := os.ReadDir(filepath.Join(folder, catalogues))
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool { return !catalogueName.MatchString(entry.Name()) })
	if len(entries) == 0 {
		return found, errors.Join(fmt.Errorf("%s holds no finished backup", folder), err)
	}
	if err := a.Catalogue.CheckEmpty(ctx); err != nil {
		return found, err
	}
	backup, err := assets.Open(ctx, folder, "")
	if err != nil {
		return found, err
	}
	// The catalogue is opened as a copy, since opening may migrate it.
	work, err := os.MkdirTemp("", "tapian-restore-*")
	if err != nil {
		return found, err
	}
	defer os.RemoveAll(work)
	latest := entries[len(entries)-1].Name()
	file, err := os.Create(filepath.Join(work, "catalogue.db"))
	if err != nil {
		return found, err
	}
	digest, err := copyFile(file, filepath.Join(folder, catalogues, latest))
	if err := errors.Join(err, file.Close()); err != nil {
		return found, err
	}
	if digest != catalogueName.FindStringSubmatch(latest)[1] {
		return found, fmt.Errorf("%s/%s does not match its checksum; move it away to restore the backup before it", catalogues, latest)
	}
	err = withCatalogue(ctx, file.Name(), func(c *metadata.Catalogue) error {
		err := c.EachMaster(ctx, keeper, metadata.FixityQuery{}, func(master metadata.Fixity) error {
			read, err := a.restoreMaster(ctx, backup, master)
			if err != nil {
				return err
			}
			if err := found.add(master, read); err != nil {
				return err
			}
			// One that the backup would not give is missing from this installation.
			return c.RecordFixity(ctx, master.SHA256, cmp.Or(read.state, metadata.MasterMissing), time.Now())
		})
		lacksMasters := found.Faults != nil || found.Unreachable != nil
		if err != nil || lacksMasters && !withoutFaulty {
			return err
		}
		return c.CopyTo(ctx, a.Catalogue)
	})
	return found, err
}

// restoreMaster copies a master from a backup. One that the backup lacks may be in the storage still,
// since backups pass over archived masters and a bucket may outlive its database.
func (a Archive) restoreMaster(ctx context.Context, backup *assets.Store, master metadata.Fixity) (reading, error) {
	read, err := copyMaster(ctx, a.Store, backup, master.SHA256)
	if err != nil || read.state == metadata.MasterSound || !a.Store.HasMaster(ctx, master.SHA256, master.Size) {
		return read, err
	}
	return a.check(ctx, master.SHA256, 0)
}
