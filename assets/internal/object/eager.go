package object

import "os"

// EagerFile writes to a file and has the system start on each megabyte at
// once, so that the final Sync has little left to wait for.
type EagerFile struct {
	File             *os.File
	written, started int64
}

func (e *EagerFile) Write(p []byte) (int, error) {
	n, err := e.File.Write(p)
	if e.written += int64(n); e.written-e.started >= 1<<20 {
		startWriteback(e.File, e.started, e.written-e.started)
		e.started = e.written
	}
	return n, err
}
