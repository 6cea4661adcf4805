package main

import (
	"bytes"
	"context"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

func run(ctx context.Context, input string, out io.Writer, args ...string) error {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(strings.NewReader(input))
	root.SetOut(out)
	root.SetErr(io.Discard)
	return root.ExecuteContext(ctx)
}

func output(t *testing.T, input string, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	testsite.Must(t, run(t.Context(), input, &out, args...))
	return out.String()
}

// start runs a command until the test ends.
func start(t *testing.T, out io.Writer, args ...string) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := run(t.Context(), "", out, args...); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() { <-done })
	return done
}

func TestCommandsWorkBesideARunningServer(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	t.Setenv("TAPIAN_DATA", site.Location.Data)
	output(t, "a password\r\n", "user", "add", "林", "--role", "digitizer", "--collection", "han-stone")
	if _, err := site.Accounts.SignIn(t.Context(), "林", "a password", ""); err != nil {
		t.Error(err)
	}
	token := output(t, "", "token", "create", "林")
	if !regexp.MustCompile(`^\w+\n$`).MatchString(token) {
		t.Fatalf("printed %q", token)
	}
	site.Public.Token = strings.TrimSpace(token)
	id := site.Public.Upload("a.tif", testenv.Waves(600, 600), "rubbing", site.Admin.Rubbing("1", "open")).Want(202).JSON().ID()
	start(t, io.Discard, "worker")
	if image := site.Await(id); image["status"] != "ready" {
		t.Errorf("got %v", image)
	}
	output(t, "", "token", "revoke", "林")
	site.Public.Get("/api/v1/images").Want(401)
	if report := output(t, "", "doctor"); !strings.Contains(report, "libvips") || !strings.Contains(report, "can be reached") {
		t.Errorf("doctor says %s", report)
	}
}

func TestMistakesAreExplained(t *testing.T) {
	t.Setenv("TAPIAN_DATA", t.TempDir())
	output(t, "a password", "user", "add", "admin", "--role", "admin")
	for args, want := range map[string]string{
		"token create nobody":                                           `no user named "nobody"`,
		"user add x":                                                    "role",
		"user add x --role admin":                                       "at least 8",
		"serve --base-url example.org":                                  "https://example.org",
		"serve --database mysql://x":                                    "postgres://",
		"serve --database password=hunter2":                             "must be a URL",
		"serve --database postgres://me:hunter2/@127.0.0.1:1/x":         "%2F",
		"serve --database postgres://me:a@hunter2@127.0.0.1:1/x":        "%40",
		"serve --database postgres://127.0.0.1:1/hunter2@127.0.0.1:1/x": "%2F",
		"serve --trusted-proxies nginx":                                 "10.0.0.0/8",
		"serve --log-format xml":                                        "text or json",
		"export --data nowhere":                                         "no catalogue in nowhere",
		"serve --storage ftp://x":                                       "s3://",
		"demo --listen 127.0.0.1:0":                                     "accounts or records of its own",
		"serve --listen 127.0.0.1:1234567":                              "--listen",
	} {
		if err := run(t.Context(), "", io.Discard, strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", args, err)
		}
	}
	if listen := serveCommand().Flag("listen").DefValue; listen != "127.0.0.1:8080" {
		t.Errorf("listens on %s by default", listen)
	}
}

type firstWrite chan string

func (f firstWrite) Write(p []byte) (int, error) {
	f <- string(p)
	return len(p), nil
}

func TestDemo(t *testing.T) {
	data, printed := t.TempDir(), make(firstWrite, 1)
	var found []string
	select {
	case <-start(t, printed, "demo", "--data", data, "--listen", "127.0.0.1:0"):
		t.Fatal("the demo ended")
	case text := <-printed:
		found = regexp.MustCompile(`Address: +(\S+)\n.*admin\n.*Password: +(\w+)`).FindStringSubmatch(text)
	}
	site := testsite.Start(t, app.Location{Data: data}, "")
	if _, err := site.Accounts.SignIn(t.Context(), "admin", found[2], ""); err != nil {
		t.Error(err)
	}
	for _, rubbing := range site.Public.Get(found[1]+"/api/v1/rubbings").Want(200, `"total":9`).JSON().Groups("items") {
		if site.Public.Get(rubbing.Text("thumbnail")).Image(); !strings.Contains(rubbing.Text("remarks"), "Synthetic") {
			t.Errorf("%s is not marked as synthetic", rubbing.ID())
		}
	}
	for _, kind := range metadata.Kinds() {
		site.Public.Get("/api/v1/" + kind.Plural + "/" + kind.Prefix + "0001").Want(200)
	}

	t.Run("its characters are boxed, and its impressions stand side by side", func(*testing.T) {
		site.Public.Get("/api/v1/characters?q=之").Want(200, `"total":13`, `"impressions":[{`)
		site.Public.Get("/api/v1/characters?q=千").Want(200, `"total":2`)
	})

	t.Run("its CDWA Lite is valid", func(t *testing.T) {
		xmllint, schema := testenv.Tool(t, "xmllint", "libxml2-utils"), testenv.Corpus(t, "schemas/cdwalite-1.1.xsd")
		for _, client := range []*testsite.Client{site.Public, site.Admin} {
			check := exec.CommandContext(t.Context(), xmllint, "--noout", "--nonet", "--schema", schema, "-")
			check.Stdin = strings.NewReader(client.Get("/api/v1/export?format=cdwa").Want(200, "<resourceSet>").Text)
			if output, err := check.CombinedOutput(); err != nil {
				t.Errorf("xmllint: %v\n%s", err, output)
			}
		}
	})
}
