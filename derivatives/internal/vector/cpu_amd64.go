package vector

import "golang.org/x/sys/cpu"

var available = cpu.X86.HasAVX2

// HasDCT reports whether this processor has vector instructions for all steps of writing a JPEG.
func HasDCT() bool { return available }
