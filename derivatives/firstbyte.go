package derivatives

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// begunBody is a body whose first byte has been read, so that a response need not begin before it is known to have one.
type begunBody struct {
	first *bytes.Reader
	io.ReadCloser
}

// begin reads the first byte of a stored tile. It closes the body if that fails.
func begin(body io.ReadCloser) (io.ReadCloser, error) {
	first := make([]byte, 1)
	if _, err := io.ReadFull(body, first); err != nil {
		return nil, errors.Join(fmt.Errorf("reading a stored tile: %w", err), body.Close())
	}
	return begunBody{first: bytes.NewReader(first), ReadCloser: body}, nil
}

func (b begunBody) Read(p []byte) (int, error) {
	if b.first.Len() > 0 {
		return b.first.Read(p)
	}
	return b.ReadCloser.Read(p)
}

// WriteTo hands on the rest as it is, so that a socket still takes it by sendfile.
func (b begunBody) WriteTo(w io.Writer) (int64, error) {
	first, err := b.first.WriteTo(w)
	if err != nil {
		return first, err
	}
	rest, err := io.Copy(w, b.ReadCloser)
	return first + rest, err
}
