package explorer_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/testenv"
)

func TestInChromium(t *testing.T) {
	browser := startBrowser(t)
	for name, test := range map[string]func(page){
		"token": askForToken, "query": queryAndInspect, "hub": expandAHub, "markup": showMarkupAsText,
		"dry run": tryAndCommit, "stale": refuseAStaleCommit, "stop": stopAQuery,
	} {
		t.Run(name, func(t *testing.T) { test(newPage(t, browser, server.Config{})) })
	}
	t.Run("read-only", func(t *testing.T) {
		p := newPage(t, browser, server.Config{ReadOnly: true})
		p.open()
		p.wantText("#read-only", "read-only")
		p.wantCount("#mode-transform", 0)
	})
}

func vertex(id int) string { return fmt.Sprintf(`[data-vertex="%d"] .disc`, id) }

func (p page) importProgram() {
	_, err := p.DB.Import(p.ctx, &tgdb.ImportOptions{Replace: true}, testenv.Root(p.t, "examples", "firm", "program.xmi"))
	must(p.t, err)
}

func (p page) transform(text string) {
	script, err := tgdb.ParseScript("test", text)
	must(p.t, err)
	_, err = p.DB.Transform(p.ctx, nil, script)
	must(p.t, err)
}

func (p page) wantStored(query, want string) {
	p.t.Helper()
	if got := p.Eval(p.t, query); got != want {
		p.t.Fatalf("%s is %s in the store, want %s", query, got, want)
	}
}

func askForToken(p page) {
	p.do(chromedp.Navigate(p.URL))
	p.wantText("#sign-in", "Enter the token")
	p.wantCount("#token-refused, .class", 0)
	p.do(chromedp.KeyEvent("no\r"))
	p.wantText("#token-refused", "refused")
	p.photograph("token")
	p.do(chromedp.KeyEvent(servertest.Token + "\r"))
	p.wantText(".pick", "Account3")
}

func queryAndInspect(p page) {
	p.importProgram()
	p.open()
	if address := eval[string](p, "location.href"); address != p.URL+"/" {
		p.t.Errorf("the address is still %s", address)
	}
	p.wantText("#schema h2", "Vertices27|Edges48")
	p.photograph("welcome")
	p.click("#examples button")
	p.wantCount(".vertex", 27)
	p.wantCount(".edge", 48)
	p.photograph("graph")

	p.click(`.pick[title="Const"]`)
	p.wantCount(".vertex", 5)
	p.click(vertex(9))
	p.wantText("#inspector tr", "value40")
	p.click("#inspector .outgoing")
	p.wantText(".vertex", "v1: StartBlock")
	p.wantCount(".edge", 5)
	p.click(vertex(1), chromedp.ClickCount(2))
	p.wantText(".vertex", "v3: Argument")
	p.photograph("expanded")

	p.run(`from c: V{Const} report c as "vertex", c.value * 2 as "twice" end`)
	p.wantText("#pane-table th", "vertex|twice")
	p.wantText("#pane-table td", "5|v9: Const {value: 40}|80")
	p.photograph("table")

	p.run("list('😀',\n  '😀', V{Cnst})")
	p.wantText("#fault", "did you mean Const?")
	p.await("#editor mark", "Cnst", func(texts []string) bool { return len(texts) == 1 && texts[0] == "Cnst" })
	p.photograph("error")
}

func expandAHub(p page) {
	servertest.Bank(p.t, p.DB, "large", 100_000)
	p.open()
	p.do(chromedp.Focus(chromedp.CSS("#graph")), chromedp.KeyEvent("l"))
	p.wantText(".pick", "Account100,000")
	p.click(`.pick[title="Bank"]`)
	p.click(vertex(1))
	for _, n := range []int{25, 50} {
		p.click("#inspector .outgoing")
		p.wantText("#inspector .outgoing", fmt.Sprintf("%d of 100,000", n))
		p.wantCount(".vertex", 1+n)
	}
	p.photograph("hub")

	p.run("getVertex(1) -->")
	p.wantText("#status", "100,000 rows")
	p.wantText("#drawing-note", "Only a part is drawn: 150 vertices")
	p.click("#view-table")
	p.wantText("#pane-table .note", "99,500 more rows")
}

func showMarkupAsText(p page) {
	const markup = `<img class=bad src=x onerror="document.title='ran'"></svg><script class=bad>document.title='ran'</script>&amp;`
	const short = "<i class=bad>"
	literal := strconv.Quote(markup)
	p.transform("SetAttributes Named.name <== from a: V{Account} reportMap a -> " + literal + " end;")
	servertest.Bank(p.t, p.DB, short, 1)
	p.open()
	shows := func(selector, text string) {
		p.t.Helper()
		p.wantText(selector, text)
		if eval[bool](p, `document.querySelector(".bad") !== null || document.title === "ran"`) {
			p.t.Fatalf("%s took data for markup", selector)
		}
	}
	shows("#graph", short)
	p.run("from a: V{Account} report a, a.name as " + literal + " end")
	shows("#pane-table td", markup)
	shows("#pane-table th", markup)
	shows("#editor .coloured", literal)
	p.click("#view-graph")
	shows(".vertex .caption", markup[:9])
	p.click(vertex(2))
	shows("#inspector td", literal)
	p.photograph("markup")
	p.run("error(getVertex(2).name)")
	shows("#fault", markup)

	p.click("#mode-transform")
	p.run("SysOut <== getVertex(2).name; Assert <== forall a: V{Account} @ a.name = '';")
	shows("#fault li", "<img class=bad")
	p.click("#view-output")
	shows("#pane-output", markup)
}

func tryAndCommit(p page) {
	p.importProgram()
	p.open()
	p.click("#mode-transform")
	open := func(script, title string) {
		folder := testenv.Root(p.t, "examples", "firm", "transforms")
		p.do(chromedp.SetUploadFiles(chromedp.CSS("#files"), []string{folder + "/verifier.gretl", folder + "/" + script}))
		p.wantText("#editor", "transformation "+title)
		p.click("#run")
	}
	open("broken.gretl", "SinkConstants")
	p.wantText("#fault", "assertion failed")
	p.wantText("#editor mark", "Assert")
	p.wantCount(".vertex.culprit", 5)
	p.wantCount("#commit:disabled", 1)
	p.click(vertex(9))
	p.wantText("#inspector", "Breaks the assertion")
	p.photograph("culprits")

	open("constant-folding.gretl", "")
	p.wantText("#status", "4 created, 6 changed, 40 deleted")
	colours := map[string]bool{}
	for selector, n := range map[string]int{".vertex.created": 2, ".edge.changed": 6, ".vertex.deleted": 14} {
		p.wantCount(selector, n)
		colours[eval[string](p, "getComputedStyle(document.querySelector(%s)).stroke", selector+" :is(.disc, .line)")] = true
	}
	if len(colours) != 3 {
		p.t.Errorf("the changes have the colours %v", colours)
	}
	p.photograph("dry-run")
	p.wantStored("count(V)", "27")

	p.click("#commit")
	p.wantText("#status", "Committed")
	p.wantText("#schema h2", "Vertices15")
	p.wantStored("count(V)", "15")
}

func refuseAStaleCommit(p page) {
	p.open()
	p.click("#mode-transform")
	p.run(servertest.Deposit)
	p.click(vertex(2))
	p.wantText("#inspector del", "100")
	p.photograph("changed")
	p.transform(servertest.Deposit)
	p.click("#commit")
	p.wantText("#fault", "the store has changed since the dry run")
	p.wantStored(servertest.Balances, "[101 101 101]")

	p.click("#run")
	p.wantCount("#commit:enabled", 1)
	p.do(chromedp.SendKeys(chromedp.CSS("#source"), " "))
	p.wantCount("#commit:enabled", 0)
}

func stopAQuery(p page) {
	hold := servertest.NewHold(p.t)
	p.open()
	p.run(hold.Call)
	hold.Reached(p.t)
	p.click("#stop")
	hold.Cancelled(p.t)
	p.wantText("#status", "Stopped")
}
