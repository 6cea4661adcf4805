package raster

import "golang.org/x/sys/unix"

// hugePage is the size from which a buffer can hold one.
const hugePage = 4 << 20

// allocate asks for huge pages for a large buffer. On a virtual machine, touching new memory
// four kilobytes at a time can take as long as all the work that is then done in it.
func allocate(size int) []byte {
	buffer := make([]byte, size)
	if size >= hugePage {
		_ = unix.Madvise(buffer, unix.MADV_HUGEPAGE) // It is only advice.
	}
	return buffer
}
