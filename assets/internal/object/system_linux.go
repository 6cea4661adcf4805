package object

import (
	"os"

	"golang.org/x/sys/unix"
)

// openRegular spares the five system calls by which os.Open finds that a file cannot be polled.
func openRegular(path string) (*os.File, error) {
	descriptor, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return os.Open(path) // for its error, and its retry when interrupted
	}
	return os.NewFile(uintptr(descriptor), path), nil
}

// startWriteback is only a hint. Sync reports any error that matters.
func startWriteback(file *os.File, offset, length int64) {
	_ = unix.SyncFileRange(int(file.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE)
}
