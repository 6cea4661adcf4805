//go:build !linux

package helper

// start sets no memory limit: only Linux can set one for another process.
func (p *process) start() error { return p.Start() }
