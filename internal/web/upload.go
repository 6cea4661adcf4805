package web

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/assets"
	"tapian/metadata"
)

// Upload is a multipart form with a master in it. It must be closed.
type Upload struct {
	// Form is the other fields, with file_name unless one was sent.
	Form   url.Values
	master *assets.Upload
}

// Close frees the scratch space.
func (u *Upload) Close() {
	if u.master != nil {
		u.master.Close()
	}
}

// ReadUpload streams a request's file to scratch space. The fields may come before
// or after it. Even with an error, the upload has the fields read so far.
func (s *Site) ReadUpload(c *gin.Context, viewer metadata.Viewer, upload *Upload) error {
	upload.Form = url.Values{}
	if err := viewer.MayWrite(metadata.Images); err != nil {
		return err
	}
	if c.Request.ContentLength > assets.MaxMasterSize+MaxFields {
		return metadata.Errorf(metadata.TooLarge, "file", "The file is larger than the limit of %d GB.", assets.MaxMasterSize/1_000_000_000)
	}
	Unhurried(c.Request)
	_ = http.NewResponseController(c.Writer).EnableFullDuplex() // so that finishReading can follow a refusal
	c.Request.Body = refusable{c.Request.Body}
	parts, err := c.Request.MultipartReader()
	if err != nil {
		return metadata.Errorf(metadata.Invalid, "", "Send the image as multipart/form-data, in a field named file.")
	}
	fileName, room := "", MaxFields
	for {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a request cut short
			break
		} else if err != nil {
			return metadata.Errorf(metadata.Invalid, "", "The request was cut off. Send it again.")
		}
		switch name := part.FormName(); {
		case name != "file":
			value, err := readLimited(part)
			if room -= len(name) + len(value) + 64; err != nil || room < 0 {
				return cmp.Or(err, tooManyFields())
			}
			upload.Form.Add(name, string(value))
		case upload.master != nil:
			return metadata.Errorf(metadata.Invalid, "file", "Send one file in each request.")
		default:
			fileName = part.FileName()
			if upload.master, err = s.Intake.Receive(part); err != nil {
				return err
			}
		}
	}
	if upload.master == nil {
		return metadata.Errorf(metadata.Invalid, "file", "This field is required.")
	}
	if upload.Form.Get("file_name") == "" {
		// Some clients send a whole Windows path.
		upload.Form.Set("file_name", fileName[strings.LastIndexByte(fileName, '\\')+1:])
	}
	return nil
}

// Accept catalogues the master with the form's fields. It returns false for bytes that were there already.
func (u *Upload) Accept(c *gin.Context, viewer metadata.Viewer, form url.Values) (metadata.Record, bool, error) {
	fields, replace, err := ImageFields(form)
	if err != nil {
		return nil, false, err
	}
	return u.master.Accept(c.Request.Context(), viewer, fields, replace)
}

// Mend stores the master again, and makes no image.
func (u *Upload) Mend(c *gin.Context, viewer metadata.Viewer) error {
	return u.master.Mend(c.Request.Context(), viewer)
}

// ImageFields reads what is said of an upload, as metadata.NewImage has it.
func ImageFields(form url.Values) (fields metadata.Record, replace string, err error) {
	replace = strings.TrimSpace(form.Get("replace"))
	switch strings.ToLower(replace) {
	case "true", "1", "on", "yes":
		replace = metadata.ReplaceByName
	case "false", "0", "off", "no":
		replace = ""
	}
	sent := url.Values{}
	for name, values := range form {
		// An empty field leaves the default, or what a re-scan inherits.
		if name != "replace" && strings.TrimSpace(strings.Join(values, "")) != "" {
			sent[name] = values
		}
	}
	fields, err = Fields(metadata.Images, sent)
	return fields, replace, err
}

// refusable marks the body of an upload by someone who may upload.
type refusable struct{ io.ReadCloser }

// finishReading takes the rest of a refused upload, after the refusal has been
// sent. A browser that is cut off while sending shows a network error, and not the cause.
func finishReading(c *gin.Context) {
	if body, ok := c.Request.Body.(refusable); ok {
		c.Writer.Flush()
		_, _ = io.CopyN(io.Discard, body, assets.MaxMasterSize)
	}
}
