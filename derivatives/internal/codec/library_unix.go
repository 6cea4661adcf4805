//go:build !windows

package codec

import (
	"runtime"

	"github.com/ebitengine/purego"
)

var libraryNames = map[bool][]string{
	false: {"libturbojpeg.so.0", "/opt/libjpeg-turbo/lib64/libturbojpeg.so.0"},
	true:  {"libturbojpeg.0.dylib", "/opt/homebrew/lib/libturbojpeg.0.dylib", "/usr/local/lib/libturbojpeg.0.dylib"},
}[runtime.GOOS == "darwin"]

func openLibrary(name string) (symbol func(string) (uintptr, error), err error) {
	library, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
	return func(name string) (uintptr, error) { return purego.Dlsym(library, name) }, err
}
