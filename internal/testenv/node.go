package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// NodePackage is the folder of an npm package. The package.json that asks for it is in project, a path from the repository's top.
func NodePackage(t testing.TB, project, name string) string {
	t.Helper()
	folder := filepath.Join(repositoryTop(t), project, "node_modules", name)
	if _, err := os.Stat(folder); err != nil {
		t.Skipf("needs %s from npm: run make libraries peers", name)
	}
	return folder
}

func repositoryTop(t testing.TB) string {
	t.Helper()
	folder, err := os.Getwd()
	must(t, err)
	for {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
		if folder == filepath.Dir(folder) {
			t.Fatal("the test does not run inside the repository")
		}
		folder = filepath.Dir(folder)
	}
}
