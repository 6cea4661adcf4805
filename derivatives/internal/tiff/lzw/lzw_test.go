package lzw

import (
	"bytes"
	"compress/lzw"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"

	reference "golang.org/x/image/tiff/lzw"
)

// The standard library writes the old variant. Files in the new one are made by tiffcp, in package master.
func TestOldVariantAcrossManyTables(t *testing.T) {
	data := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data[1<<20 : 2<<20])
	var packed bytes.Buffer
	w := lzw.NewWriter(&packed, lzw.LSB, 8)
	_, _ = w.Write(data)
	_ = w.Close()
	if got, err := io.ReadAll(NewReader(iotest.HalfReader(&packed))); err != nil || !bytes.Equal(got, data) {
		t.Errorf("%d bytes of %d, %v", len(got), len(data), err)
	}
}

// FuzzAgainstXImage holds that whatever x/image decodes, this decodes alike.
func FuzzAgainstXImage(f *testing.F) {
	f.Add([]byte("\x80\x0b\x60\x50\x22\x0c\x0c\x85\x01"))
	f.Add(append([]byte{0x80}, make([]byte, 9000)...)) // fills the table and goes on without a clear code
	f.Fuzz(func(t *testing.T, packed []byte) {
		r := NewReader(bytes.NewReader(packed))
		defer r.Close()
		got, _ := io.ReadAll(io.LimitReader(r, 1<<22))
		want, _ := io.ReadAll(io.LimitReader(reference.NewReader(bytes.NewReader(packed), reference.MSB, 8), 1<<22))
		if isOld := len(packed) > 1 && packed[0] == 0 && packed[1]&1 == 1; !isOld && !bytes.HasPrefix(got, want) {
			t.Errorf("got %d bytes, want %d", len(got), len(want))
		}
	})
}
