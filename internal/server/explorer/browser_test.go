package explorer_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/testenv"
)

var must = servertest.Must

// startBrowser starts a Chromium that can reach nothing but loopback.
func startBrowser(t *testing.T) context.Context {
	t.Helper()
	if testing.Short() {
		t.Skip("a browser takes seconds to start")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("force-prefers-reduced-motion", true))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	browser, quit := chromedp.NewContext(allocator)
	t.Cleanup(quit)
	must(t, chromedp.Do(browser, chromedp.EmulateViewport(1200, 720)))
	return browser
}

// A page is the browser's tab, and a server of its own. A script's error, or a
// breach of the content policy, fails the test.
type page struct {
	*servertest.Server
	t   *testing.T
	ctx context.Context
}

func newPage(t *testing.T, browser context.Context, config server.Config) page {
	t.Helper()
	ctx, cancel := context.WithCancel(browser)
	p := page{servertest.Start(t, config), t, ctx}
	messages := chromedp.Console(ctx)
	watched := servertest.Go(func() any {
		for m, err := range messages {
			if err == nil && (m.Source != "network" || !strings.HasPrefix(m.URL, p.URL+"/v1/")) && m.Type != "debug" {
				t.Errorf("the console has %v", m)
			}
		}
		return nil
	})
	t.Cleanup(func() {
		cancel()
		<-watched
	})
	return p
}

// open shows the explorer, once the test has filled the store.
func (p page) open() {
	p.t.Helper()
	p.do(chromedp.Navigate(p.URL + "/#token=" + servertest.Token))
	p.wantText("#schema", "Vertices")
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, servertest.Patience)
	defer cancel()
	must(p.t, chromedp.Do(ctx, steps...))
}

// eval returns the value of an expression, into which the arguments go as JSON.
func eval[T any](p page, format string, args ...any) T {
	p.t.Helper()
	for i, arg := range args {
		args[i], _ = json.Marshal(arg)
	}
	ctx, cancel := context.WithTimeout(p.ctx, servertest.Patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	must(p.t, err)
	return value
}

// await waits until the texts of the visible elements that match a selector are as wanted.
func (p page) await(selector, want string, holds func(texts []string) bool) {
	p.t.Helper()
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		texts := eval[[]string](p, "[...document.querySelectorAll(%s)].filter(e => e.checkVisibility()).map(e => e.textContent)", selector)
		if holds(texts) {
			return
		}
		if time.Since(start) > servertest.Patience {
			p.photograph("failure")
			p.t.Fatalf("%s: want %s, got %d: %.200q", selector, want, len(texts), texts)
		}
	}
}

func (p page) wantText(selector, part string) {
	p.t.Helper()
	p.await(selector, part, func(texts []string) bool { return strings.Contains(strings.Join(texts, "|"), part) })
}

func (p page) wantCount(selector string, n int) {
	p.t.Helper()
	p.await(selector, fmt.Sprint(n), func(texts []string) bool { return len(texts) == n })
}

// click uses the mouse on the first match, so whatever covers that gets the click instead.
func (p page) click(selector string, options ...chromedp.MouseOption) {
	p.t.Helper()
	p.await(selector, "something to click", func(texts []string) bool { return len(texts) > 0 })
	box := eval[struct{ X, Y, Width, Height float64 }](p,
		`(e => (e.scrollIntoView({block: "nearest"}), e.getBoundingClientRect().toJSON()))(document.querySelector(%s))`, selector)
	p.do(chromedp.MouseClickXY(box.X+box.Width/2, box.Y+box.Height/2, options...))
}

// run replaces the editor's text as a paste does, and presses Ctrl-Enter.
func (p page) run(text string) {
	p.t.Helper()
	eval[bool](p, `source.focus(), source.select(), document.execCommand("insertText", false, %s)`, text)
	p.do(chromedp.KeyEvent("\r", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
}

// photograph saves a screenshot in the folder $TGDB_SCREENSHOTS, if that is set.
func (p page) photograph(name string) {
	if folder := os.Getenv("TGDB_SCREENSHOTS"); folder != "" {
		image, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		must(p.t, err)
		must(p.t, os.WriteFile(filepath.Join(folder, name+".png"), image, 0o644))
	}
}
