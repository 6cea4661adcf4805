package web

import (
	"errors"
	"runtime"
	"syscall"

	"tapian/metadata"
)

const noRoom metadata.Reason = "no-room"

// isFull reports whether a disk of the server, the storage or the database has no room.
func isFull(err error) bool {
	const sqliteFull, postgresFull, windowsFull = 13, "53100", syscall.Errno(112)
	var sqlite interface{ Code() int }
	var postgres interface{ SQLState() string }
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || runtime.GOOS == "windows" && errors.Is(err, windowsFull) ||
		errors.As(err, &sqlite) && sqlite.Code() == sqliteFull || errors.As(err, &postgres) && postgres.SQLState() == postgresFull
}
