package server

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"time"

	"tapian/internal/web"
)

// Serve serves until ctx ends, and then gives requests under way some time to finish.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 20 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(patientListener{listener}) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	slog.Info("stopping; requests under way may finish")
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 25*time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}

type patientListener struct{ net.Listener }

func (l patientListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if tcp, ok := conn.(*net.TCPConn); ok {
		return patientConn{tcp}, nil
	}
	return conn, err
}

// patientConn gives up on a client that stops reading. http.Server's WriteTimeout would limit the whole of a download.
type patientConn struct{ *net.TCPConn }

// stride is what a client must take within the stall limit.
const stride = 256 << 10

func (c patientConn) wait() { _ = c.SetWriteDeadline(time.Now().Add(web.StallLimit)) }

func (c patientConn) Write(p []byte) (written int, err error) {
	for n := 0; err == nil && written < len(p); written += n {
		c.wait()
		n, err = c.TCPConn.Write(p[written:min(written+stride, len(p))])
	}
	return written, err
}

// ReadFrom keeps sendfile for tiles.
func (c patientConn) ReadFrom(r io.Reader) (int64, error) {
	if limited, ok := r.(*io.LimitedReader); ok && limited.N <= stride {
		if _, isFile := limited.R.(*os.File); isFile {
			c.wait()
			return c.TCPConn.ReadFrom(r)
		}
	}
	return io.Copy(struct{ io.Writer }{c}, r)
}
