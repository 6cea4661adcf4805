package object

import "io"

// flushEvery is the least that is written between two syncs.
const flushEvery = 2 << 20

// flusher syncs a file in the background while it is written, one sync at a time. Starting the writeback is not
// enough: a disk keeps what it is given in its own cache, and the final sync would wait for all of that.
type flusher struct {
	writer   io.Writer
	sync     func() error
	unsynced int
	// running gives the result of the sync that is under way. It is nil if none is.
	running chan error
	// failure is kept because the system reports a lost write to one sync only, and the final one may then succeed.
	failure error
}

func (f *flusher) Write(p []byte) (int, error) {
	select {
	case f.failure = <-f.running:
		f.running = nil
	default:
	}
	if f.failure != nil {
		return 0, f.failure
	}

	n, err := f.writer.Write(p)
	f.unsynced += n
	if f.unsynced >= flushEvery && f.running == nil {
		result := make(chan error, 1)
		go func() { result <- f.sync() }()
		f.running = result
		f.unsynced = 0
	}
	return n, err
}

// wait must be called before the file is closed. It returns the error of any sync.
func (f *flusher) wait() error {
	if f.running != nil {
		f.failure = <-f.running
		f.running = nil
	}
	return f.failure
}
