package codec

import "golang.org/x/sys/windows"

var libraryNames = []string{"turbojpeg.dll", `C:\libjpeg-turbo64\bin\turbojpeg.dll`}

// openLibrary looks beside the program and in the system's folder, never in the current one.
func openLibrary(name string) (symbol func(string) (uintptr, error), err error) {
	library, err := windows.LoadLibraryEx(name, 0, windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	return func(name string) (uintptr, error) { return windows.GetProcAddress(library, name) }, err
}
