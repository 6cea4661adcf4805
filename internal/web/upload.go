package web

import (
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/assets"
	"tapian/internal/element"
	"tapian/internal/uploads"
	"tapian/metadata"
)

// These fields of an upload's form are not elements of an image.
const (
	fileField = "file"
	// ReplaceField makes the upload a re-scan.
	ReplaceField = "replace"
)

// partOverhead is counted against MaxFields for each field of a form, so that empty fields have a limit too.
const partOverhead = 64

// Upload is a multipart form with a master in it. It must be closed.
type Upload struct {
	// Form has the other fields. If no file_name was sent, it has the name of the file there.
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
// or after the file. After an error, the upload still has the fields that were read.
func (s *Site) ReadUpload(c *gin.Context, viewer metadata.Viewer, upload *Upload) error {
	upload.Form = url.Values{}
	if err := viewer.MayWrite(metadata.Images); err != nil {
		return err
	}
	if c.Request.ContentLength > assets.MaxMasterSize+MaxFields {
		return metadata.Errorf(metadata.TooLarge, fileField,
			"The file is larger than the limit of %d GB.", assets.MaxMasterSize/1_000_000_000)
	}

	LiftTimeLimit(c.Request)
	allowDraining(c)

	parts, err := c.Request.MultipartReader()
	if err != nil {
		return metadata.Errorf(metadata.Invalid, "", "Send the image as multipart/form-data, in a field named file.")
	}
	fileName, err := s.readParts(parts, upload)
	if err != nil {
		return err
	}
	if upload.master == nil {
		return metadata.Errorf(metadata.Invalid, fileField, "This field is required.")
	}

	if upload.Form.Get(element.FileName) == "" {
		upload.Form.Set(element.FileName, withoutWindowsFolders(fileName))
	}
	return nil
}

// readParts fills an upload from the parts of a form, and returns the name that came with the file.
func (s *Site) readParts(parts *multipart.Reader, upload *Upload) (fileName string, err error) {
	fieldBytes := 0
	for {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means that the request was cut short.
			return fileName, nil
		}
		if err != nil {
			return "", requestCutOff()
		}

		name := part.FormName()
		if name == fileField {
			fileName = part.FileName()
			if err := s.receiveMaster(part, upload); err != nil {
				return "", err
			}
			continue
		}

		value, err := readLimited(part)
		if err != nil {
			return "", err
		}
		fieldBytes += len(name) + len(value) + partOverhead
		if fieldBytes > MaxFields {
			return "", fieldsTooLarge()
		}
		upload.Form.Add(name, string(value))
	}
}

func (s *Site) receiveMaster(file io.Reader, upload *Upload) error {
	if upload.master != nil {
		return metadata.Errorf(metadata.Invalid, fileField, "Send one file in each request.")
	}

	master, err := s.Intake.Receive(file)
	if err != nil {
		return err
	}
	upload.master = master
	return nil
}

// withoutWindowsFolders returns the last part of a Windows path, which some clients send in place of a name.
func withoutWindowsFolders(fileName string) string {
	lastBackslash := strings.LastIndexByte(fileName, '\\')
	return fileName[lastBackslash+1:]
}

// Accept catalogues the master with the form's fields. It returns false for bytes that were there already.
func (u *Upload) Accept(c *gin.Context, viewer metadata.Viewer, form url.Values) (metadata.Record, bool, error) {
	if err := uploads.CheckDigest(u.master, strings.ToLower(strings.TrimSpace(form.Get(element.SHA256)))); err != nil {
		return nil, false, err
	}
	form = maps.Clone(form)
	form.Del(element.SHA256)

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

// ImageFields reads the description of an upload. Its results are the Fields and the Replace of a metadata.NewImage.
func ImageFields(form url.Values) (fields metadata.Record, replace string, err error) {
	filled := url.Values{}
	for name, values := range form {
		// An empty field leaves the default, or what a re-scan inherits.
		isEmpty := strings.TrimSpace(strings.Join(values, "")) == ""
		if name != ReplaceField && !isEmpty {
			filled[name] = values
		}
	}

	fields, err = Fields(metadata.Images, filled)
	if err != nil {
		return nil, "", err
	}
	return fields, parseReplace(form.Get(ReplaceField)), nil
}

// parseReplace reads the replace field, which holds a yes, a no, or the id of an image.
func parseReplace(value string) string {
	value = strings.TrimSpace(value)
	switch strings.ToLower(value) {
	case "true", "1", "on", "yes":
		return metadata.ReplaceByName
	case "false", "0", "off", "no":
		return ""
	default:
		return value
	}
}

// drainableBody marks the body of an upload by someone who may upload. The server drains no other body.
type drainableBody struct{ io.ReadCloser }

// allowDraining lets drainUpload read a request's body after the response has been sent.
func allowDraining(c *gin.Context) {
	_ = http.NewResponseController(c.Writer).EnableFullDuplex()
	c.Request.Body = drainableBody{ReadCloser: c.Request.Body}
}

// drainUpload reads the rest of a refused upload, after the refusal has been sent.
// A browser that is cut off while it sends shows a network error, and not the cause.
func drainUpload(c *gin.Context) {
	body, ok := c.Request.Body.(drainableBody)
	if !ok {
		return
	}
	c.Writer.Flush()
	_, _ = io.CopyN(io.Discard, body, assets.MaxMasterSize)
}
