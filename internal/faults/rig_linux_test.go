package faults

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"math/rand/v2"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

var (
	seed    = flag.Uint64("seed", 1, "the seed of the files and of the moments of faults")
	program string
)

func TestMain(m *testing.M) {
	// These tests mostly wait, so all of them run at once.
	_ = flag.Set("test.parallel", "32")
	folder, err := os.MkdirTemp("", "tapian-faults-*")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	program = filepath.Join(folder, "tapian")
	if output, err := exec.CommandContext(context.Background(), "go", "build", "-buildvcs=false", "-o", program, "tapian/cmd/tapian").CombinedOutput(); err != nil {
		panic(string(output))
	}
	m.Run()
}

func seeded(stream int) *rand.Rand { return rand.New(rand.NewPCG(*seed, uint64(stream))) }

// master is a TIFF of the wave pattern that is unlike any other, and longer by some noise.
func master(random *rand.Rand, width, height, noise int) []byte {
	var key [32]byte
	copy(key[:], strconv.FormatUint(random.Uint64(), 10))
	padding := make([]byte, noise+8)
	_, _ = rand.NewChaCha8(key).Read(padding)
	return append(testenv.Waves(width, height), padding...)
}

// cmyk is a master that is given to libvips.
func cmyk(shade byte) []byte {
	return testenv.TIFF(bytes.Repeat([]byte{shade}, 64*64*4), testenv.PlainTags(64, 64, 4).With(testenv.Tags{262: []uint32{5}}))
}

var lastPort atomic.Int32

// freeAddress lies below the ports that the system gives out, so nothing takes it while its server is down.
func freeAddress(t *testing.T) string {
	for range 1000 {
		address := fmt.Sprintf("127.0.0.1:%d", 10_000+os.Getpid()%100*200+int(lastPort.Add(1)))
		if listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", address); err == nil {
			testsite.Must(t, listener.Close())
			return address
		}
	}
	t.Fatal("no port is free")
	return ""
}

func dial(t *testing.T, address string) (net.Conn, error) {
	return new(net.Dialer).DialContext(t.Context(), "tcp", address)
}

// process is a program that a test runs, and may run again.
type process struct {
	t         *testing.T
	args, env []string
	// address is where it listens, if it does.
	address string
	user    *syscall.Credential
	logFile *os.File
	cmd     *exec.Cmd
	ended   chan struct{}
}

func newProcess(t *testing.T, address string, args ...string) *process {
	// go test keeps a result until something that a test has read changes, and the command is not imported.
	_, _ = os.ReadDir("../../cmd/tapian")
	logFile, err := os.Create(filepath.Join(t.TempDir(), "log"))
	testsite.Must(t, err)
	p := &process{t: t, args: args, address: address, logFile: logFile}
	t.Cleanup(func() {
		if p.cmd != nil {
			p.kill()
		}
		if log := p.log(); t.Failed() {
			t.Logf("the log of %v ends:\n%s", p.args, log[max(len(log)-4000, 0):])
		}
		logFile.Close()
	})
	return p
}

// launch does not wait for the program to listen.
func (p *process) launch() *process {
	cmd, ended := exec.CommandContext(context.Background(), p.args[0], p.args[1:]...), make(chan struct{})
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = "/", append(os.Environ(), p.env...), p.logFile, p.logFile
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.user, Pdeathsig: syscall.SIGKILL}
	testsite.Must(p.t, cmd.Start())
	go func() { _ = cmd.Wait(); close(ended) }()
	p.cmd, p.ended = cmd, ended
	return p
}

func (p *process) start() *process { return p.launch().listening() }

func (p *process) listening() *process {
	p.t.Helper()
	testsite.Eventually(p.t, p.args[0]+" listens", func() bool {
		if !p.running() {
			p.t.Fatalf("%v has ended", p.args)
		}
		conn, err := dial(p.t, p.address)
		return err == nil && conn.Close() == nil
	})
	return p
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) signal(signal syscall.Signal) { _ = p.cmd.Process.Signal(signal) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

func (p *process) log() string {
	text, _ := os.ReadFile(p.logFile.Name())
	return string(text)
}

func (p *process) awaitLog(text string) {
	p.t.Helper()
	testsite.Eventually(p.t, "the log says "+text, func() bool { return strings.Contains(p.log(), text) })
}

// installation is where processes keep their data.
type installation struct {
	t *testing.T
	// shared are the flags of all its processes.
	shared []string
	token  string
}

func local(t *testing.T) *installation {
	return &installation{t: t, shared: []string{"--data", t.TempDir()}}
}

// databasePassword is given to a server that asks for none, so that there is one to leak.
const databasePassword = "database-secret"

func remote(t *testing.T, database, storage string) *installation {
	address, err := url.Parse(database)
	testsite.Must(t, err)
	if _, has := address.User.Password(); !has && os.Getenv("PGPASSWORD") == "" {
		address.User = url.UserPassword(address.User.Username(), databasePassword)
	}
	return &installation{t: t, shared: []string{"--database", address.String(), "--storage", storage}}
}

func (in *installation) command(args ...string) []string {
	// Each process of a shared installation has a disk of its own.
	return slices.Concat([]string{program}, args, []string{"--log-format", "json", "--data", in.t.TempDir()}, in.shared)
}

func (in *installation) run(args ...string) string {
	in.t.Helper()
	args = in.command(args...)
	cmd, complaints := exec.CommandContext(in.t.Context(), args[0], args[1:]...), new(strings.Builder)
	cmd.Stdin, cmd.Stderr = strings.NewReader(testsite.Password), complaints
	output, err := cmd.Output()
	if err != nil {
		in.t.Fatalf("%v: %v\n%s%s", args, err, output, complaints)
	}
	return string(output)
}

func (in *installation) withAdmin() *installation {
	in.run("user", "add", "admin", "--role", "admin")
	in.token = strings.TrimSpace(in.run("token", "create", "admin"))
	return in
}

var credential = regexp.MustCompile(`tapian_[A-Z0-9]{26}`)

// process is one of Tapian's. Whatever befalls it, its log must be JSON and hold no secret.
func (in *installation) process(command, addressFlag string, args ...string) *process {
	address := freeAddress(in.t)
	p := newProcess(in.t, address, in.command(append([]string{command, addressFlag, address}, args...)...)...)
	in.t.Cleanup(func() {
		for line := range strings.Lines(p.log()) {
			secret := slices.ContainsFunc([]string{databasePassword, testsite.Password, os.Getenv("AWS_SECRET_ACCESS_KEY")}, func(secret string) bool {
				return secret != "" && strings.Contains(line, secret)
			})
			if secret || credential.MatchString(line) || !json.Valid([]byte(line)) {
				in.t.Errorf("in the log: %s", line)
			}
		}
	})
	return p
}

func (in *installation) server(args ...string) *process {
	return in.process("serve", "--listen", args...)
}

func (in *installation) worker(args ...string) *process {
	return in.process("worker", "--monitor", args...)
}

func (in *installation) site(server *process) *testsite.Site {
	return testsite.Remote(in.t, "http://"+server.address, in.token)
}

// withVips has a process find a shell script in the place of libvips.
func (p *process) withVips(script string) *process {
	folder := p.t.TempDir()
	// The shell writes the file. Were it open here, a child that is being forked would keep it from running.
	write := exec.CommandContext(p.t.Context(), "sh", "-c", `cat >"$0" && chmod +x "$0"`, filepath.Join(folder, "vips"))
	write.Stdin = strings.NewReader("#!/bin/sh\n" + script)
	testsite.Must(p.t, write.Run())
	p.env = append(p.env, "PATH="+folder+":"+os.Getenv("PATH"))
	return p
}

// whole checks that an image becomes ready within a minute, with this master and a pyramid that shows it.
func whole(t *testing.T, site *testsite.Site, id string, content []byte) {
	t.Helper()
	testsite.Eventually(t, id+" is ready", func() bool { return site.Admin.Get("/api/v1/images/" + id).Want(200).JSON()["status"] == "ready" })
	if site.Admin.Get("/api/v1/images/"+id+"/master").Want(200).Text != string(content) {
		t.Errorf("the master of %s has changed", id)
	}
	image := site.Admin.Get("/api/v1/images/" + id).JSON()
	// The last tile of the full size is written last of its level.
	x, y := (int(image["width"].(float64))-1)/512*512, (int(image["height"].(float64))-1)/512*512
	if err := showsWaves(site.Admin.Get(tile(id, x, y)).Want(200).Text, x, y); err != nil {
		t.Errorf("%s: %v", id, err)
	}
	site.Admin.Get("/iiif/3/" + id + "/full/!200,200/0/default.jpg").Image()
}

func tile(id string, x, y int) string {
	return fmt.Sprintf("/iiif/3/%s/%d,%d,512,512/max/0/default.jpg", id, x, y)
}

func showsWaves(body string, x, y int) error {
	decoded, err := jpeg.Decode(strings.NewReader(body))
	if err != nil {
		return err
	}
	last := decoded.Bounds().Max.Sub(image.Pt(1, 1))
	got, want := int(color.GrayModel.Convert(decoded.At(last.X, last.Y)).(color.Gray).Y), testenv.WaveX(x+last.X)+testenv.WaveY(y+last.Y)
	if max(got-want, want-got) > 4 {
		return fmt.Errorf("the tile at %d,%d ends in %d, not %d", x, y, got, want)
	}
	return nil
}
