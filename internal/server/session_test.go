package server_test

import (
	"context"
	"testing"
	"time"

	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// session makes one that lasts until the client's context ends.
func (c client) session() (id string, events func() wire.Event) {
	c.t.Helper()
	events, _ = c.open("/v1/sessions", object{})
	return events().Session.ID, events
}

func (c client) steer(session, action string) answer {
	return c.post("/v1/sessions/"+session, object{"action": action})
}

// pendingDeposit makes a session whose open transaction has changed the balances.
func (c client) pendingDeposit() (id string, events func() wire.Event) {
	c.t.Helper()
	id, events = c.session()
	c.steer(id, "begin").ok(`"pending":true`)
	c.post("/v1/transform?session="+id, object{"script": deposit}).ok(`"committed":false`)
	return id, events
}

func TestSessionKeepsItsStateToItself(t *testing.T) {
	c := start(t, server.Config{})
	id, events := c.pendingDeposit()
	other, _ := c.session()
	c.post("/v1/transform?session="+id, object{"script": "x := 42;"}).ok()
	c.get("/v1/sessions/" + id).ok(`"names":["x"]`)
	c.post("/v1/query?session="+id, object{"query": "tup(x, " + balances + ")"}).ok("[42,[101,101,101]]")
	c.post("/v1/query?session="+other, object{"query": "x"}).fails(400, wire.Invalid)
	c.query(balances).ok("[100,100,100]")

	c.post("/v1/transform?session="+id, object{"script": deposit, "dry_run": true}).fails(400, wire.BadRequest, "settings")
	c.post("/v1/sessions", object{"dry_run": true}).fails(400, wire.BadRequest)
	c.steer(id, "finish").fails(400, wire.BadRequest)
	c.steer(id, "commit").ok(`"pending":false`)
	c.wantBalances(deposited)

	c.do("DELETE", "/v1/sessions/"+id, nil).ok()
	if last := events(); last.Result == nil {
		t.Errorf("the session ends with %+v", last)
	}
	for _, gone := range []string{id, "unknown", ""} {
		c.post("/v1/transform?session="+gone, object{"script": deposit}).fails(404, wire.NoSession)
	}
	c.wantBalances(deposited)
}

func TestSessionRollsBackWhenItsClientLeaves(t *testing.T) {
	c, hold := start(t, server.Config{}), servertest.NewHold(t)
	leaver := c
	var leave context.CancelFunc
	leaver.ctx, leave = context.WithCancel(c.ctx)
	id, _ := leaver.pendingDeposit()
	running := servertest.Go(func() answer { return c.post("/v1/query?session="+id, object{"query": hold.Call}) })
	hold.Reached(t)
	leave()
	servertest.Receive(t, running).fails(404, wire.NoSession)
	c.transform(deposit).ok()
	c.wantBalances(deposited)
}

func TestIdleTransactionEndsItsSession(t *testing.T) {
	c := limited(t, server.Limits{Idle: time.Millisecond})
	id, events := c.session()
	c.steer(id, "begin").ok()
	if e := events().Error; e == nil || e.Code != wire.NoSession {
		t.Fatalf("the session ends with %+v", e)
	}
	c.transform(deposit).ok()
}

func TestOpenTransactionPassesThoseWhoWaitForIt(t *testing.T) {
	c := limited(t, server.Limits{Queue: 1})
	id, _ := c.pendingDeposit()
	answers := make(chan answer, 3)
	for range 3 {
		go func() { answers <- c.transform(deposit) }()
	}
	servertest.Receive(t, answers).fails(503, wire.Busy)
	c.post("/v1/transform?session="+id, object{"script": deposit}).ok()
	c.steer(id, "commit").ok()
	servertest.Receive(t, answers).ok()
	servertest.Receive(t, answers).ok()
	c.wantBalances("[104 104 104]")
}

func TestSessionLimit(t *testing.T) {
	c := limited(t, server.Limits{Sessions: 1})
	id, events := c.session()
	c.post("/v1/sessions", object{}).fails(503, wire.Busy, "--max-sessions")
	c.do("DELETE", "/v1/sessions/"+id, nil).ok()
	events()
	c.session()
}
