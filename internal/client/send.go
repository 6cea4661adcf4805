package client

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/schollz/progressbar/v3"

	"tapian/internal/element"
	"tapian/metadata"
)

const (
	// chunkSize keeps each request within what proxies commonly allow.
	chunkSize = 32 << 20
	// smallFile is the most that is sent as a plain form, which cannot be resumed but takes one request and not four.
	smallFile = 4 << 20
	// fileNameField is what tus calls the name of a file.
	fileNameField = "filename"
)

// send returns the image that a file has become.
func (c *Client) send(
	ctx context.Context, file *io.SectionReader, fields map[string]string, bar *progressbar.ProgressBar,
) (metadata.Record, error) {
	if file.Size() <= smallFile {
		// After any failure the resumable way is tried. If only the answer was lost, it finds the same image.
		if image, err := c.sendForm(ctx, file, fields); err == nil {
			return image, nil
		}
	}
	id, err := c.sendResumably(ctx, file, fields, bar)
	if err != nil {
		return nil, err
	}
	var image metadata.Record
	err = c.ask(ctx, "GET", "/images/"+id, nil, &image)
	return image, err
}

func (c *Client) sendForm(ctx context.Context, file *io.SectionReader, fields map[string]string) (metadata.Record, error) {
	var body bytes.Buffer
	body.Grow(int(file.Size()) + 8<<10)
	form := multipart.NewWriter(&body)
	for name, value := range fields {
		if name == fileNameField {
			name = element.FileName
		}
		if err := form.WriteField(name, value); err != nil {
			return nil, err
		}
	}
	part, err := form.CreateFormFile("file", "master")
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(part, file, file.Size()); err != nil {
		return nil, err
	}
	if err := form.Close(); err != nil {
		return nil, err
	}

	var image metadata.Record
	_, err = c.call(ctx, "POST", "/images", &body, &image, "Content-Type", form.FormDataContentType())
	return image, err
}

// sendResumably speaks tus. The server knows an upload by its checksum, so a later run goes on where this one stopped.
func (c *Client) sendResumably(
	ctx context.Context, file *io.SectionReader, fields map[string]string, bar *progressbar.ProgressBar,
) (image string, err error) {
	upload := &resumable{client: c, file: file, bar: bar}
	var pairs []string
	for name, value := range fields {
		pairs = append(pairs, name+" "+base64.StdEncoding.EncodeToString([]byte(value)))
	}
	upload.metadata = strings.Join(pairs, ",")

	err = c.persist(ctx, func() (progressed bool, err error) {
		before := upload.furthest
		image, err = upload.try(ctx)
		var gone refusal
		if upload.address != "" && errors.As(err, &gone) && gone.status == http.StatusNotFound {
			// The server has discarded the upload, so the next try begins another.
			upload.address = ""
			err = errors.New(gone.detail)
		}
		return upload.furthest > before, err
	})
	return image, err
}

// resumable is one file on its way by tus.
type resumable struct {
	client   *Client
	file     *io.SectionReader
	metadata string
	bar      *progressbar.ProgressBar
	// address is kept between tries: only there can it be learnt that the last one completed the upload.
	address string
	// furthest is the highest offset that the server has confirmed.
	furthest int64
}

// try sends what the server lacks, and returns the id of the image.
func (r *resumable) try(ctx context.Context) (string, error) {
	if r.address == "" {
		headers, err := r.client.call(ctx, "POST", "/uploads/", nil, nil,
			"Upload-Length", strconv.FormatInt(r.file.Size(), 10), "Upload-Metadata", r.metadata)
		if err != nil {
			return "", err
		}
		r.address = "/uploads/" + path.Base(headers.Get("Location"))
	}
	headers, err := r.client.call(ctx, "HEAD", r.address, nil, nil)
	if err != nil {
		return "", err
	}

	for before := int64(-1); ; {
		offset, _ := strconv.ParseInt(headers.Get("Upload-Offset"), 10, 64)
		r.furthest = max(r.furthest, offset)
		if image := headers.Get("Tapian-Image"); image != "" {
			return image, nil
		}
		if offset == before {
			return "", refusal{detail: "the file became shorter while it was sent"}
		}
		before = offset

		_ = r.bar.Set64(offset)
		chunk := io.NewSectionReader(r.file, offset, min(chunkSize, r.file.Size()-offset))
		headers, err = r.client.call(ctx, "PATCH", r.address, io.TeeReader(chunk, r.bar), nil,
			"Upload-Offset", strconv.FormatInt(offset, 10), "Content-Type", "application/offset+octet-stream")
		if err != nil {
			return "", err
		}
	}
}
