//go:build !linux

package object

import "os"

var openRegular = os.Open

func startWriteback(*os.File, int64, int64) {}
