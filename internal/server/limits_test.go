package server_test

import (
	"context"
	"io"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/server/wire"
)

func limited(t *testing.T, limits server.Limits) client {
	t.Helper()
	return start(t, server.Config{Limits: limits})
}

func TestSizeLimits(t *testing.T) {
	ownTempFolder(t)
	c := limited(t, server.Limits{Body: 1000, Import: 5000})
	padded := func(size int) string { return `{"query":"1"}` + strings.Repeat(" ", size-13) }
	unsized := func(text string) io.Reader { return io.MultiReader(strings.NewReader(text)) }
	c.post("/v1/query", padded(1000)).ok()
	c.post("/v1/query", padded(1001)).fails(413, wire.TooLarge, "--max-body")
	c.post("/v1/query", unsized(padded(1001))).fails(413, wire.TooLarge, "--max-body")

	large := c.get("/v1/export?format=tg").body + strings.Repeat(" ", 5000)
	c.post("/v1/import?graph=x", unsized(large)).fails(413, wire.TooLarge, "--max-import")
	c.upload("graph=x", [3]string{"file", "x.tg", large}).fails(413, wire.TooLarge, "--max-import")
	c.post("/v1/import?graph=x", pack(large)).fails(400, wire.Invalid, "limit")
}

func TestMemoryLimit(t *testing.T) {
	c := limited(t, server.Limits{Memory: 1 << 20})
	const large = "from i: list(1..1000), j: list(1..1000) report i, j end"
	c.query(large).fails(400, wire.OverLimit, "memory")
	c.post("/v1/query", object{"query": large, "max_memory": 1 << 40}).fails(400, wire.OverLimit)
	c.transform("x := "+large+";").fails(400, wire.OverLimit)
	c.query("list(1..10000)").ok()
	c.post("/v1/query", object{"query": "list(1..10000)", "max_memory": 1000}).fails(400, wire.OverLimit)
}

func TestTimeLimit(t *testing.T) {
	c, hold := limited(t, server.Limits{Time: 100 * time.Millisecond}), servertest.NewHold(t)
	c.post("/v1/query?timeout=1h", object{"query": hold.Call}).fails(504, wire.TimedOut, "the server's --timeout is 100ms")
	c.transform(deposit+hold.Statement()).fails(504, wire.TimedOut)
	if e := c.post("/v1/query?timeout=1ms", object{"query": hold.Call}).fails(504, wire.TimedOut); e.Hint != "" {
		t.Errorf("the client's own limit has the hint %q", e.Hint)
	}
	c.wantBalances(untouched)

	stalled, writer := io.Pipe()
	defer writer.Close()
	c.post("/v1/query", io.MultiReader(strings.NewReader("{"), stalled)).fails(504, wire.TimedOut)
}

func TestReadsWaitAndThenAreTurnedAway(t *testing.T) {
	c, hold := limited(t, server.Limits{Concurrent: 1, Queue: 1}), servertest.NewHold(t)
	running := servertest.Go(func() answer { return c.query(hold.Call) })
	hold.Reached(t)
	// Of two more, whichever comes first waits.
	answers := make(chan answer, 2)
	for range 2 {
		go func() { answers <- c.query("1") }()
	}
	busy := servertest.Receive(t, answers)
	if busy.fails(503, wire.Busy); busy.header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	c.get("/healthz").ok()
	c.transform(deposit).ok()

	hold.Release()
	servertest.Receive(t, running).ok()
	servertest.Receive(t, answers).ok()
}

func TestWritesWaitAndThenAreTurnedAway(t *testing.T) {
	c, hold := limited(t, server.Limits{Concurrent: 1, Queue: 1}), servertest.NewHold(t)
	running := servertest.Go(func() answer { return c.transform(deposit + hold.Statement()) })
	hold.Reached(t)
	answers := make(chan answer, 2)
	for range 2 {
		go func() { answers <- c.transform(deposit) }()
	}
	servertest.Receive(t, answers).fails(503, wire.Busy)
	c.query(balances).ok("[100,100,100]")

	hold.Release()
	servertest.Receive(t, running).ok()
	servertest.Receive(t, answers).ok()
	c.wantBalances("[102 102 102]")
}

func TestLeavingCancels(t *testing.T) {
	c, hold := start(t, server.Config{}), servertest.NewHold(t)
	for path, body := range map[string]object{
		"/v1/query":           {"query": hold.Call},
		"/v1/transform":       {"script": deposit + hold.Statement()},
		"/v1/explore/preview": {"script": deposit + hold.Statement()},
	} {
		leaver := c
		var leave context.CancelFunc
		leaver.ctx, leave = context.WithCancel(c.ctx)
		go leaver.post(path, body)
		hold.Reached(t)
		leave()
		hold.Cancelled(t)
	}
	c.transform(deposit).ok()
	c.wantBalances(deposited)
}

func TestStoppingLetsWorkFinish(t *testing.T) {
	c, hold := start(t, server.Config{}), servertest.NewHold(t)
	_, events := c.session()
	running := servertest.Go(func() answer { return c.transform(deposit + hold.Statement()) })
	hold.Reached(t)
	c.Drain()
	if e := events().Error; e == nil || e.Code != wire.Stopping {
		t.Fatalf("the session ends with %+v", e)
	}
	hold.Release()
	servertest.Receive(t, running).ok(`"committed":true`)
	c.Wait()
	c.wantBalances(deposited)
}

func TestStoppingRollsBackWhatDoesNotFinish(t *testing.T) {
	c, hold := start(t, server.Config{}), servertest.NewHold(t)
	running := servertest.Go(func() answer { return c.transform(deposit + hold.Statement()) })
	hold.Reached(t)
	c.Abort()
	servertest.Receive(t, running).fails(503, wire.Stopping)
	c.Wait()
	c.wantBalances(untouched)
}

func TestTrace(t *testing.T) {
	var mutex sync.Mutex
	var lines []string
	c := start(t, server.Config{Trace: func(line string) {
		mutex.Lock()
		defer mutex.Unlock()
		lines = append(lines, strings.Join(strings.Fields(line)[1:4], " "))
	}})
	c.query("1").ok()
	c.get("/v1/schema?graph=x").fails(404, wire.NoGraph)
	c.Abort()
	c.Wait()
	if got := strings.Join(lines, "; "); got != "POST /v1/query ok; GET /v1/schema no_graph" {
		t.Error(got)
	}
}
