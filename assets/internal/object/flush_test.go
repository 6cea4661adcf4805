package object

import (
	"errors"
	"io"
	"sync/atomic"
	"testing"

	"tapian/internal/testenv"
)

func TestAFailedSyncInTheBackgroundIsNotForgotten(t *testing.T) {
	lost := errors.New("a write was lost")
	for _, blocks := range []int{1, 100} {
		var syncs atomic.Int32
		file := &flusher{writer: io.Discard, sync: func() error {
			if syncs.Add(1) == 1 {
				return lost
			}
			return nil
		}}
		block := make([]byte, flushEvery)
		for range blocks {
			_, _ = file.Write(block)
		}
		testenv.Equal(t, "whether the failure is reported", errors.Is(file.wait(), lost), true)
	}
}
