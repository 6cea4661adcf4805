package client

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"tapian/internal/element"
	"tapian/metadata"
)

// Batch is files to send, and what is said of them all.
type Batch struct {
	Paths []string
	// Fields are elements of an image, and replace.
	Fields map[string]string
	// Collection is that of the files which wait in the inbox, and of stubs. It may be "" for an account that has only one.
	Collection string
	// MakeStubs makes a restricted rubbing for each number that the files seem to have and the catalogue lacks.
	MakeStubs bool
	// DryRun reports where the files would go, and changes nothing.
	DryRun bool
	// Report gets a line for each file, and Progress the bars.
	Report, Progress io.Writer
}

// Upload sends each file that the server does not have. One that is refused does not stop the others.
func (c *Client) Upload(ctx context.Context, batch Batch) error {
	scans, err := batch.find()
	if err != nil {
		return err
	}
	// A wrong address or token is said at once, and not tried for minutes.
	if _, err := c.call(ctx, "POST", "/matches", strings.NewReader("{}"), new(any)); err != nil {
		return err
	}
	if err := c.match(ctx, batch, scans); err != nil {
		return err
	}
	if batch.DryRun {
		batch.reportPlan(scans)
		return nil
	}
	if batch.MakeStubs {
		if err := c.makeStubs(ctx, batch, scans); err != nil {
			return err
		}
	}

	failed := 0
	for _, scan := range scans {
		outcome, err := c.uploadFile(ctx, batch, scan)
		if err != nil && !errors.As(err, new(refusal)) && !errors.As(err, new(*fs.PathError)) {
			return fmt.Errorf("%s: %w", scan.file, err)
		}
		if err != nil {
			failed++
			outcome = fmt.Sprintf("FAILED    %s: %v", scan.file, err)
		}
		fmt.Fprintln(batch.Report, outcome)
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d files were not uploaded", failed, len(scans))
	}
	return nil
}

func (b Batch) bar(doing, file string, size int64) *progressbar.ProgressBar {
	return progressbar.NewOptions64(size, progressbar.OptionSetWriter(b.Progress), progressbar.OptionSetDescription(doing+" "+filepath.Base(file)),
		progressbar.OptionShowBytes(true), progressbar.OptionSetWidth(20), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
}

func (c *Client) uploadFile(ctx context.Context, batch Batch, scan *scan) (outcome string, err error) {
	name := scan.file
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(hash, batch.bar("checking", name, info.Size())), file); err != nil {
		return "", err
	}
	digest := hex.EncodeToString(hash.Sum(nil))

	match := scan.match
	fields := map[string]string{
		fileNameField:  info.Name(),
		element.Path:   scan.path,
		element.SHA256: digest,
		element.Type:   match.Type,
		element.Range:  match.Range,
	}
	maps.Copy(fields, batch.Fields)
	if match.Rubbing != "" {
		fields[element.Rubbing] = "id:" + match.Rubbing
	}

	// A file that matches nothing is there already wherever it has been put since.
	var there struct{ Items []metadata.Record }
	sameFile := url.Values{element.SHA256: {digest}, element.Rubbing: {fields[element.Rubbing]}}
	if err := c.ask(ctx, "GET", "/images?"+sameFile.Encode(), nil, &there); err != nil {
		return "", err
	}
	there.Items = slices.DeleteFunc(there.Items, scan.isCopyForAnother)
	if len(there.Items) > 0 {
		twin := there.Items[0]
		switch {
		case !needsSendingAgain(twin):
			return fmt.Sprintf("skipped   %s: already there as %s", name, twin.ID()), nil
		case twin.Text(element.Rubbing) != "":
			fields[element.Rubbing] = "id:" + twin.Text(element.Rubbing)
		case twin.Text(element.Seal) != "":
			fields[element.Seal] = twin.Text(element.Seal)
		}
	}

	if fields[element.Rubbing] == "" && fields[element.Seal] == "" {
		fields[element.Collection] = batch.Collection
	}
	maps.DeleteFunc(fields, func(_, value string) bool { return value == "" })

	bar := batch.bar("sending", name, info.Size())
	defer bar.Close()
	image, err := c.send(ctx, io.NewSectionReader(file, 0, info.Size()), fields, bar)
	if err != nil {
		return "", err
	}
	if image.Text(element.SHA256) != digest {
		return "", refusal{detail: "the server's copy has another checksum"}
	}
	outcome = fmt.Sprintf("uploaded  %s: %s, in %s", name, image.ID(), cmp.Or(image.Text(element.AccessionNo), "the inbox"))
	if others := image.Texts(element.Namesakes); len(others) > 0 {
		outcome += fmt.Sprintf(" (%s has the same file name)", others[0])
	}
	return outcome, nil
}

// masterStateField is what the API adds to an image once its master has been checked.
const masterStateField = "master_state"

// needsSendingAgain reports whether an image has failed, or its master was found damaged or missing.
func needsSendingAgain(image metadata.Record) bool {
	state := metadata.MasterState(image.Text(masterStateField))
	return state.IsFault() || image.Text(element.Status) == "failed"
}
