package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }

func (b *bench) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.ctx, args[0], args[1:]...)
	cmd.Dir = b.folder
	return cmd
}

// run runs a program to its end, and returns what it printed.
func (b *bench) run(args ...string) string {
	output, err := b.command(args...).CombinedOutput()
	if err != nil {
		panic(fmt.Sprintf("%v: %v\n%s\ndocs/performance.md lists the programs that are needed.", args, err, output))
	}
	return string(output)
}

// settle writes out what the last measurement left, so that the next does not pay for it.
func (b *bench) settle() { b.run("sync", "--file-system", b.folder) }

func timed(work func()) time.Duration {
	started := time.Now()
	work()
	return time.Since(started)
}

func (b *bench) freeAddress() string {
	listener := must(new(net.ListenConfig).Listen(b.ctx, "tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

// start starts a server, and waits until it listens.
func (b *bench) start(cmd *exec.Cmd, address string) (stop func()) {
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	check(cmd.Start())
	stop = func() {
		_ = cmd.Cancel()
		_ = cmd.Wait()
	}
	for range 1000 {
		if connection, err := new(net.Dialer).DialContext(b.ctx, "tcp", address); err == nil {
			check(connection.Close())
			return stop
		}
		time.Sleep(10 * time.Millisecond)
	}
	stop()
	panic(fmt.Sprint(cmd.Args, " never listened"))
}

// peakMegabytes is the most memory that a process has ever had resident.
func peakMegabytes(process *os.Process) float64 {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Pid)))
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	must(fmt.Sscan(line, &kibibytes))
	return kibibytes * 1024 / 1e6
}
