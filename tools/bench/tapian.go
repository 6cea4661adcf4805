package main

import (
	"encoding/json"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"tapian/internal/element"
)

// tapian is a new installation, served by a process of its own.
type tapian struct {
	*bench
	url, data, token string
	process          *os.Process
	stop             func()
}

func (b *bench) startTapian(environment ...string) *tapian {
	address := b.freeAddress()
	t := &tapian{bench: b, url: "http://" + address, data: must(os.MkdirTemp(b.folder, "data-"))}
	command := func(args ...string) *exec.Cmd {
		cmd := b.command(append([]string{*program, "--data", t.data}, args...)...)
		cmd.Env = append(os.Environ(), environment...)
		return cmd
	}
	add := command("user", "add", "bench", "--role", "admin")
	add.Stdin = strings.NewReader("a password for the benchmark")
	check(add.Run())
	t.token = strings.TrimSpace(string(must(command("token", "create", "bench").Output())))

	// The rate limit would refuse the polling.
	serve := command("serve", "--listen", address, "--rate-limit", "0")
	stop := b.start(serve, address)
	t.process = serve.Process
	t.stop = func() {
		stop()
		check(os.RemoveAll(t.data))
	}
	return t
}

func (t *tapian) call(method, path, mediaType string, body io.Reader) (answer map[string]any) {
	request := must(http.NewRequestWithContext(t.ctx, method, t.url+"/api/v1"+path, body))
	request.Header.Set("Authorization", "Bearer "+t.token)
	request.Header.Set("Content-Type", mediaType)
	response, err := http.DefaultClient.Do(request)
	check(err)
	defer response.Body.Close()
	check(json.NewDecoder(response.Body).Decode(&answer))
	if response.StatusCode >= 300 {
		panic(fmt.Sprint(path, ": ", answer))
	}
	return answer
}

// newRubbing returns the id of a new open rubbing.
func (t *tapian) newRubbing() string {
	record := fmt.Sprintf(`{"accession_no":"%d","title":"bench","collection":"han-stone","access":"open"}`, time.Now().UnixNano())
	return t.call("POST", "/rubbings", "application/json", strings.NewReader(record))[element.ID].(string)
}

// upload returns the id of an open image, as soon as it is acknowledged.
func (t *tapian) upload(master string) string {
	file := must(os.Open(master))
	defer file.Close()
	var head strings.Builder
	form := multipart.NewWriter(&head)
	check(form.WriteField(element.Rubbing, t.newRubbing()))
	check(form.WriteField(element.Access, "open"))
	must(form.CreateFormFile("file", filepath.Base(master)))
	tail := "\r\n--" + form.Boundary() + "--\r\n"
	body := io.MultiReader(strings.NewReader(head.String()), file, strings.NewReader(tail))
	return t.call("POST", "/images", form.FormDataContentType(), body)[element.ID].(string)
}

func (t *tapian) uploadCommand(args ...string) []string {
	return append([]string{"env", "TAPIAN_TOKEN=" + t.token, *program, "upload", "--server", t.url}, args...)
}

func (t *tapian) countImages(status string) int {
	const totalField = "total"
	return int(t.call("GET", "/images?limit=1&status="+status, "", nil)[totalField].(float64))
}

func (t *tapian) isReady(id string) bool {
	image := t.call("GET", "/images/"+id, "", nil)
	if image[element.Status] == "failed" {
		panic(image[element.Error])
	}
	return image[element.Status] == "ready"
}

// isServed asks for info.json, which costs the server far less than the whole record.
func (t *tapian) isServed(id string) bool {
	request := must(http.NewRequestWithContext(t.ctx, "HEAD", t.url+"/iiif/3/"+id+"/info.json", nil))
	response, err := http.DefaultClient.Do(request)
	check(err)
	check(response.Body.Close())
	return response.StatusCode == http.StatusOK
}

// await waits until an image is ready. Each pause is a fiftieth of the time so far, and at least 4 ms,
// so that a timing is about 1% too long at any length, and the polling takes little from the work.
func (t *tapian) await(id string) {
	started := time.Now()
	for polls := 1; !t.isServed(id); polls++ {
		// Only the record tells of a failure, or of a restricted image.
		if polls%100 == 0 && t.isReady(id) {
			return
		}
		time.Sleep(max(time.Since(started)/50, 4*time.Millisecond))
	}
}
