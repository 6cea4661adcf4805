package helper

import (
	"errors"
	"fmt"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

const memoryLimit = 4 << 30

// start starts a child that dies with Tapian, and cannot take more than memoryLimit.
func (p *process) start() error {
	p.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := p.Start(); err != nil {
		return err
	}
	err := unix.Prlimit(p.Process.Pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: memoryLimit, Max: memoryLimit}, nil)
	if err != nil && !errors.Is(err, unix.ESRCH) {
		return errors.Join(err, p.Process.Kill(), p.Wait())
	}
	// Where memory runs out nonetheless, the kernel is to end the child and not the server.
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", p.Process.Pid), []byte("1000"), 0)
	return nil
}
