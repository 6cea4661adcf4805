// Package helper has other programs decode the rare kinds of master: libvips, Poppler,
// and libtiff's and OpenJPEG's tools for what libvips refuses. They run as child processes
// with limits on time and memory, so that no file can harm Tapian through them.
package helper

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"tapian/derivatives/internal/raster"
)

// Program is an optional outside program.
type Program struct {
	Name string
	// Install says how to get it.
	Install     string
	versionFlag string
}

// The programs.
var (
	Vips    = Program{"vips", "libvips (Debian: libvips-tools; macOS: brew install vips)", "--version"}
	Libtiff = Program{"tiff2rgba", "libtiff's tools (Debian: libtiff-tools; macOS: brew install libtiff)", "-h"}
	// Tiffcp comes with Libtiff.
	Tiffcp = Program{"tiffcp", Libtiff.Install, "-h"}
)

// Installed reports whether the program is on PATH.
func (p Program) Installed() bool {
	_, err := exec.LookPath(p.Name)
	return err == nil
}

var versionLine = regexp.MustCompile(`.*\d\.\d.*`)

// Version is the first line in which the program gives a version number, or "".
func (p Program) Version(ctx context.Context) string {
	output, _ := exec.CommandContext(ctx, p.Name, p.versionFlag).CombinedOutput()
	return strings.TrimSpace(string(versionLine.Find(output)))
}

// process is a child that works in a folder, on files that it is given by plain names.
type process struct {
	*exec.Cmd
	ctx        context.Context
	complaints lastBytes
}

func (p Program) command(ctx context.Context, folder string, args ...string) *process {
	child := &process{Cmd: exec.CommandContext(ctx, p.Name, args...), ctx: ctx}
	child.Dir, child.Stderr, child.WaitDelay = folder, &child.complaints, time.Second
	// With a second thread, libvips 8.14 can lose a decoder's error, and succeed with a black image.
	child.Env = []string{"TMPDIR=" + folder, "VIPS_CONCURRENCY=1", "VIPS_WARNING=0"}
	// It is given none of Tapian's passwords and keys.
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "SYSTEMROOT", "VIPSHOME"} {
		if value, ok := os.LookupEnv(name); ok {
			child.Env = append(child.Env, name+"="+value)
		}
	}
	return child
}

func (p *process) run() error {
	if err := p.start(); err != nil {
		return err
	}
	return p.wait()
}

func (p *process) wait() error {
	err := p.Wait()
	if err == nil || p.ctx.Err() != nil {
		return p.ctx.Err()
	}
	if said := strings.Join(strings.Fields(string(p.complaints)), " "); said != "" {
		err = errors.New(said)
	}
	// A full disk is no fault of the master's. libvips names it, and libtiff does not.
	if strings.Contains(err.Error(), "No space left on device") {
		return &fs.PathError{Op: p.Args[0], Path: p.Dir, Err: syscall.ENOSPC}
	}
	if full := p.checkRoom(); full != nil {
		return full
	}
	if lacksFeature.MatchString(err.Error()) {
		return decoderError{raster.Unreadable("%s does not support it (%s); save it as an uncompressed TIFF", p.Args[0], err)}
	}
	return decoderError{fmt.Errorf("%s could not read it: %w", p.Args[0], err)}
}

// checkRoom fails if the disk of the child's folder is full.
func (p *process) checkRoom() error {
	return os.WriteFile(filepath.Join(p.Dir, "room"), make([]byte, 1<<20), 0o600)
}

// lastBytes keeps the end of what is written to it.
type lastBytes []byte

func (b *lastBytes) Write(p []byte) (int, error) {
	*b = append(*b, p...)
	*b = (*b)[max(len(*b)-300, 0):]
	return len(p), nil
}
