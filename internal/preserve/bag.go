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
	"strings"
	"time"

	"tapian/internal/element"
	"tapian/internal/exchange"
	"tapian/metadata"
)

// bag is a BagIt 1.0 bag (RFC 8493) that is being written.
type bag struct {
	root          string
	payload, tags strings.Builder
	bytes, files  int64
}

func (b *bag) add(name string, write func(io.Writer) error) error {
	path := filepath.Join(b.root, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	hash := sha256.New()
	err = write(io.MultiWriter(file, hash))
	size, untold := file.Seek(0, io.SeekCurrent)
	manifest := &b.tags
	if strings.HasPrefix(name, "data/") {
		manifest, b.bytes, b.files = &b.payload, b.bytes+size, b.files+1
	}
	fmt.Fprintf(manifest, "%x  %s\n", hash.Sum(nil), name)
	return errors.Join(err, untold, file.Sync(), file.Close())
}

var plainExtension = regexp.MustCompile(`\.[A-Za-z0-9]{1,5}$`)

// Bag writes the current masters of the whole catalogue, or of one collection, with their metadata. The folder must
// be new. A master is named by its image's id, which every file system can hold; its own name is in the metadata.
// A bag is whole or is not left at all, so there is one only if there is no error and the findings are whole.
func (a Archive) Bag(ctx context.Context, folder, collection string) (Findings, error) {
	var found Findings
	if err := os.Mkdir(folder, 0o700); err != nil {
		return found, fmt.Errorf("a bag needs a new folder: %w", err)
	}
	err := a.fillBag(ctx, folder, collection, &found)
	if err != nil || !found.IsWhole() {
		return found, errors.Join(err, os.RemoveAll(folder))
	}
	return found, nil
}

func (a Archive) fillBag(ctx context.Context, folder, collection string, found *Findings) (err error) {
	b, query := &bag{root: folder}, metadata.Query{}
	if collection != "" {
		query.Filters = map[string]string{element.Collection: collection}
	}
	// The masters are those of the images that the JSON describes, whatever is uploaded or replaced meanwhile.
	var masters []bagged
	for _, part := range [][3]string{{"catalogue.json", "json"}, {"rubbings.csv", "csv"}, {"images.csv", "csv", "images"}, {"dublin-core.xml", "dc"}} {
		job := exchange.Export{Kind: part[2], Query: query, EveryKind: true, Language: "zh-Hant"}
		if part[1] == "json" {
			job.Image = func(image metadata.Record) {
				masters = append(masters, baggedOf(image))
			}
		}
		if job.Format, err = exchange.FindFormat(part[1]); err == nil {
			err = b.add("data/"+part[0], func(w io.Writer) error { return job.Run(ctx, a.Catalogue, keeper, w) })
		}
		if err != nil {
			return err
		}
	}
	if err := a.addMasters(ctx, b, masters, found); err != nil || !found.IsWhole() {
		return err
	}
	for _, tag := range [][2]string{
		{"manifest-sha256.txt", b.payload.String()},
		{"bag-info.txt", fmt.Sprintf("Bag-Software-Agent: Tapian\nBagging-Date: %s\nPayload-Oxum: %d.%d\n", time.Now().Format(time.DateOnly), b.bytes, b.files)},
		{"bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"},
	} {
		if err == nil {
			err = b.add(tag[0], func(w io.Writer) error { _, err := io.WriteString(w, tag[1]); return err })
		}
	}
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, "tagmanifest-sha256.txt"), []byte(b.tags.String()), 0o600)
}

// bagged is a master, and its name in the bag.
type bagged struct {
	metadata.Fixity
	name string
}

func baggedOf(image metadata.Record) bagged {
	master := metadata.Fixity{SHA256: image.Text(element.SHA256), Size: image.Int(element.Size), Images: []string{image.ID()}}
	return bagged{Fixity: master, name: masterName(image)}
}

func masterName(image metadata.Record) string {
	holder := cmp.Or(image.Text(element.Rubbing), image.Text(element.Seal), "unassigned")
	return "data/masters/" + holder + "/" + image.ID() + plainExtension.FindString(image.Text(element.FileName))
}

// addMasters tries every master before it copies any, so that days of copying are not lost to one that is archived.
func (a Archive) addMasters(ctx context.Context, b *bag, masters []bagged, found *Findings) error {
	for _, master := range masters {
		if err := a.count(ctx, found, master.Fixity, a.tryMaster(ctx, master.SHA256)); err != nil {
			return err
		}
	}
	if !found.IsWhole() {
		return ctx.Err()
	}
	for _, master := range masters {
		if err := b.add(master.name, func(w io.Writer) error { return a.writeMaster(ctx, w, master) }); err != nil {
			return err
		}
		found.Copied++
	}
	return nil
}

// tryMaster finds whether a master can be read now. One that is at fault passes, and is named when it is copied.
func (a Archive) tryMaster(ctx context.Context, digest string) reading {
	file, err := a.Store.OpenMaster(ctx, digest)
	switch {
	case err == nil:
		_ = file.Close()
	case errors.As(err, new(*metadata.ArchivedError)):
		return reading{state: metadata.MasterArchived}
	case metadata.Refusals(err) == nil:
		return reading{unreached: err}
	}
	return reading{state: metadata.MasterSound}
}

func (a Archive) writeMaster(ctx context.Context, w io.Writer, master bagged) error {
	state, err := a.Store.ReadMaster(ctx, master.SHA256, w)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", master.Images[0], err)
	case state.IsFault():
		return fmt.Errorf("%s: the master is %s; upload the same file again to mend it", master.Images[0], state)
	case state == metadata.MasterArchived:
		return fmt.Errorf("%s: the master went into the archive tier while the bag was being written", master.Images[0])
	default:
		return nil
	}
}
