package testsite

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tapian/internal/testenv"
)

// Browser is a tab in Chromium. A console error or a failed request fails the test.
type Browser struct {
	t       testing.TB
	ctx     context.Context
	site    *Site
	started bool

	mutex    sync.Mutex
	received []string
	faults   []string
}

// Browse starts Chromium.
func (s *Site) Browse(t testing.TB) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium")),
		chromedp.WindowSize(1280, 900), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"), chromedp.Flag("accept-lang", "en"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	b := &Browser{t: t, ctx: ctx, site: s}
	t.Cleanup(func() {
		cancel()
		for _, fault := range b.Faults() {
			t.Error("in the browser:", fault)
		}
	})
	b.Do(chromedp.Navigate("about:blank"))
	Must(t, chromedp.Listen(ctx, b.notice))
	return b
}

func (b *Browser) notice(event any) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch e := event.(type) {
	case *network.EventResponseReceived:
		if b.received = append(b.received, e.Response.URL); e.Response.Status >= 400 {
			b.faults = append(b.faults, fmt.Sprint(e.Response.Status, " for ", e.Response.URL))
		}
	case *page.EventJavascriptDialogOpening:
		go func() {
			_, _ = chromedp.Call(b.ctx, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: true})
		}()
	case *network.EventLoadingFailed:
		if e.ErrorText != "net::ERR_ABORTED" { // by leaving the page
			b.faults = append(b.faults, e.ErrorText)
		}
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, e.ExceptionDetails.Text+" "+e.ExceptionDetails.Exception.Description)
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" {
			b.faults = append(b.faults, "console.error "+string(e.Args[0].Value))
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" && e.Entry.Source != "network" {
			b.faults = append(b.faults, e.Entry.Text)
		}
	}
}

// Faults takes the faults so far, for a test that expects some.
func (b *Browser) Faults() (faults []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	faults, b.faults = b.faults, nil
	return faults
}

// Do runs steps, each of which waits for its element.
func (b *Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, 60*time.Second)
	if !b.started {
		ctx, b.started = b.ctx, true // the browser lives as long as the context that starts it
	}
	defer cancel()
	Must(b.t, chromedp.Do(ctx, steps...))
}

// Open goes to a path of the site.
func (b *Browser) Open(path string) { b.t.Helper(); b.Do(chromedp.Navigate(b.site.URL + path)) }

// Click clicks on an element.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.reach(selector)
	b.Do(chromedp.MouseClickXY(b.At(selector, 0.5, 0.5)))
}

// reach waits until an element is shown on a loaded page, and scrolls to it. It asks the page
// itself, since chromedp's copy of the document lags behind a navigation.
func (b *Browser) reach(selector string) {
	b.t.Helper()
	b.Await(fmt.Sprintf(`document.readyState === "complete" && document.querySelector(%q)?.checkVisibility()`, selector))
	b.Eval(fmt.Sprintf(`document.querySelector(%q).scrollIntoView({ block: "center", behavior: "instant" })`, selector))
}

// Type types into a field.
func (b *Browser) Type(selector, text string) {
	b.t.Helper()
	b.reach(selector)
	b.Eval(fmt.Sprintf("document.querySelector(%q).focus()", selector))
	b.Press(text)
}

// Press presses keys, in whatever has the focus.
func (b *Browser) Press(keys string) {
	b.t.Helper()
	// A key carries its own text, as from a keyboard, so that a page that cancels the key cancels the text.
	for _, r := range keys {
		events := kb.Encode(r)
		if len(events) == 3 {
			events[0].Text = events[1].Text
			events = slices.Delete(events, 1, 2)
		}
		for _, event := range events {
			_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, *event)
			Must(b.t, err)
		}
	}
}

// Eval runs JavaScript, waits for its promise, and returns its value as text.
func (b *Browser) Eval(script string) string {
	b.t.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("(async () => String(await (0, eval)("+strconv.Quote(script)+")))()", chromedp.EvalAwaitPromise))
	Must(b.t, err)
	return text
}

// Set gives a field a value, as a user's choice would.
func (b *Browser) Set(selector, value string) {
	b.t.Helper()
	b.awaitScripts(selector)
	b.Eval(fmt.Sprintf(`{ const field = document.querySelector(%q); field.value = %q;
		for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true })); }`, selector, value))
}

// awaitScripts waits for an element on a loaded page. A change to it before then would find no script listening.
func (b *Browser) awaitScripts(selector string) {
	b.t.Helper()
	b.Await(fmt.Sprintf(`document.readyState === "complete" && document.querySelector(%q)`, selector))
}

// At is the point at fractions of an element's width and height.
func (b *Browser) At(selector string, across, down float64) (x, y float64) {
	b.t.Helper()
	b.Await(fmt.Sprintf("document.querySelector(%q)", selector))
	_, err := fmt.Sscan(b.Eval(fmt.Sprintf(`{ const box = document.querySelector(%q).getBoundingClientRect(); (box.x + box.width * %g) + " " + (box.y + box.height * %g) }`, selector, across, down)), &x, &y)
	Must(b.t, err)
	return x, y
}

// Says waits until the page has a text.
func (b *Browser) Says(text string) {
	b.t.Helper()
	b.Await(fmt.Sprintf(`document.readyState === "complete" && document.body.innerText.includes(%q)`, text))
}

// Choose gives files to a file input.
func (b *Browser) Choose(selector string, files ...string) {
	b.t.Helper()
	b.awaitScripts(selector)
	b.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), files))
}

// Drop drags files or folders from the disk onto an element.
func (b *Browser) Drop(selector string, paths ...string) {
	b.t.Helper()
	b.reach(selector)
	x, y := b.At(selector, 0.5, 0.5)

	const copyOperation = 1
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: copyOperation}
	for _, phase := range []input.DispatchDragEventType{
		input.DispatchDragEventTypeDragEnter,
		input.DispatchDragEventTypeDragOver,
		input.DispatchDragEventTypeDrop,
	} {
		event := input.DispatchDragEventParams{Type: phase, X: x, Y: y, Data: data}
		_, err := chromedp.Call(b.ctx, input.DispatchDragEvent, event)
		Must(b.t, err)
	}
}

func (b *Browser) until(what string, done func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(60 * time.Second); !done(); time.Sleep(40 * time.Millisecond) {
		if time.Now().After(deadline) {
			text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("location.href + '\\n' + document.body.innerText"))
			b.t.Fatalf("never true: %s\n%.2500s", what, text)
		}
	}
}

// Await waits until a JavaScript expression is true, on this page or a later one.
func (b *Browser) Await(expression string) {
	b.t.Helper()
	b.until(expression, func() bool {
		holds, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		return holds
	})
}

// AwaitResponse waits until a response has come from an address that matches.
func (b *Browser) AwaitResponse(what string, matches func(url string) bool) {
	b.t.Helper()
	b.until(what, func() bool {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		return slices.ContainsFunc(b.received, matches)
	})
}

// SignIn signs in by the form.
func (b *Browser) SignIn(name string) {
	b.t.Helper()
	b.Open("/sign-in?lang=en")
	b.Type("[name=name]", name)
	b.Type("[name=password]", Password)
	b.Click("#sign-in")
	b.Await(`location.pathname !== "/sign-in" && document.readyState === "complete"`)
}
