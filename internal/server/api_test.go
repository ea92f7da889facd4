package server_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/server/wire"
)

func TestQuery(t *testing.T) {
	c := start(t, server.Config{})
	servertest.Bank(t, c.DB, "other", 7)
	for _, q := range []struct{ request, want string }{
		{`{"query":"count(V)","params":{},"graph":"main"}`, `{"result":4}`},
		{`{"query":"count(V)","params":null,"graph":"other"}`, `{"result":8}`},
		{`{"query":"getVertex(2)"}`, `{"result":{"vertex":2,"type":"Account","attributes":{"balance":100,"name":"a1"}}}`},
		{`{"query":"using v: v.name","params":{"v":{"vertex":3}}}`, `{"result":"a2"}`},
		{`{"query":"using n: n","params":{"n":9007199254740993}}`, `{"result":9007199254740993}`},
		{`{"query":"using n: n","params":{"n":null}}`, `{"result":null}`},
		{`{"query":"7 / 2"}`, `{"result":3.5}`},
		{`{"query":"7 / 2","dialect":"jgralab8","no_optimize":true}`, `{"result":3}`},
		{`{"query":"list(1..2)","format":"jsonl"}`, "1\n2"},
		{`{"query":"from n: list(1..2) report n as \"n\" end","format":"csv"}`, "n\n1\n2"},
		{"\uFEFF{\r\n\"query\": \"1\"\r\n}\r\n", `{"result":1}`},
		{"\xff\xfe" + strings.Join(strings.Split(`{"query":"1"}`, ""), "\x00") + "\x00", `{"result":1}`},
	} {
		if got := c.post("/v1/query", q.request).ok().body; got != q.want+"\n" {
			t.Errorf("%s\n got %s\nwant %s", q.request, got, q.want)
		}
	}
	c.post("/v1/query", object{"query": balances, "explain": true}).ok(`{"result":{"step":`)

	var long struct{ Result []int }
	if c.query("list(1..100000)").into(&long); len(long.Result) != 100_000 || long.Result[99_999] != 100_000 {
		t.Errorf("a streamed result has %d members", len(long.Result))
	}
}

func TestErrorHasItsPlace(t *testing.T) {
	e := start(t, server.Config{}).query("count(\n  V{Acount})").fails(400, wire.Invalid)
	if e.Line != 2 || e.Column != 5 || !strings.Contains(e.Message, "Acount") || !strings.Contains(e.Hint, "Account") {
		t.Errorf("got %+v", e)
	}
}

func TestBadRequests(t *testing.T) {
	c := start(t, server.Config{})
	for _, r := range []struct{ path, body, want string }{
		{"/v1/query", ``, "must be a JSON object"},
		{"/v1/query", `count(V)`, "must be a JSON object"},
		{"/v1/query", `null`, "must be a JSON object"},
		{"/v1/query", `{}`, `has no \"query\"`},
		{"/v1/query", `{"query":"1"`, "not JSON"},
		{"/v1/query", `{"query":1,}`, "not JSON at byte 12"},
		{"/v1/query", `{"query":1}`, `\"query\" must be a string`},
		{"/v1/query", `{"query":"1","params":[]}`, `\"params\" must be an object`},
		{"/v1/query", `{"query":"1"} {}`, "goes on after"},
		{"/v1/query", `{"query":"1","dialect":"sql"}`, "jgralab8"},
		{"/v1/query", `{"query":"1","format":"xml"}`, "csv"},
		{"/v1/query", "\x1f\x8b", "gzip"},
		{"/v1/query", `{"query":"1","params":{"a":` + strings.Repeat("[", 100_000), "depth"},
		{"/v1/query?timeout=soon", `{"query":"1"}`, "no duration"},
		{"/v1/query?a=%zz", `{"query":"1"}`, "malformed"},
		{"/v1/transform", `{"script":"Delete <== V;","dryrun":true}`, "did you mean dry_run?"},
		{"/v1/transform", `{"script":"Delete <== V;","dry_run":"yes"}`, "must be true or false"},
		{"/v1/transform?dry_run=true", `{"script":"Delete <== V;"}`, "has no parameter"},
		{"/v1/transform", `{"script":"Delete <== V;","bundles":["AA=="]}`, "bundles"},
		{"/v1/transform", `{}`, `has no \"script\"`},
		{"/v1/import?replace=perhaps", ``, "must be true or false"},
		{"/v1/import?grpah=x", ``, "did you mean graph?"},
		{"/v1/explore/neighbours", `{"vertex":1}`, "direction"},
	} {
		c.post(r.path, r.body).fails(400, wire.BadRequest, r.want)
	}
	c.post("/v1/transform", `{"bundles":["AA=="]}`).fails(400, wire.Invalid)
	c.post("/v1/query", object{"query": "1", "graph": "mian"}).fails(404, wire.NoGraph, "did you mean main?")
	c.get("/v1/infos").fails(404, wire.NotFound, "did you mean /v1/info?")
	wrongMethod := c.get("/v1/query")
	if wrongMethod.fails(405, wire.MethodNotAllowed); wrongMethod.header.Get("Allow") != http.MethodPost {
		t.Errorf("Allow: %s", wrongMethod.header.Get("Allow"))
	}
	c.wantBalances(untouched)
}

func TestTransform(t *testing.T) {
	c := start(t, server.Config{})
	c.post("/v1/transform", object{"script": deposit, "dry_run": true, "diff": true, "trace": true}).
		ok(`"committed":false`, `"changed":{"vertices":3,"edges":0}`, `"before":"100","after":"101"`, `"operation":"MatchReplace"`)
	c.wantBalances(untouched)

	c.transform(deposit+"SysOut <== 6 * 7; SysErr <== 8;").ok(`"committed":true`, `"output":"42\n"`, `"log":"8\n"`)
	c.wantBalances(deposited)
	c.get("/v1/log").ok(`"number":2`, `"changed":3`)

	c.post("/v1/undo", nil).ok(`"number":2`)
	c.wantBalances(untouched)

	c.post("/v1/transform", object{
		"script":   "\uFEFFtransformation T;\r\nExecuteTransformation \"parts/deposit.gretl\";",
		"includes": object{"deposit.gretl": deposit},
	}).ok()
	c.wantBalances(deposited)

	c.post("/v1/transform", object{"script": "CreateVertexClass Copy <== V{Account};", "into": "copies"}).ok()
	c.get("/v1/info").ok(`"name":"copies"`, `"name":"Copy","kind":"vertex","count":3`)
}

func TestFailedTransformChangesNothing(t *testing.T) {
	c := start(t, server.Config{})
	e := c.post("/v1/transform", object{"script": deposit + "Assert <== forall a: V{Account} @ a.balance = 100;", "trace": true}).
		fails(409, wire.AssertionFailed)
	if e.Line != 2 || len(e.Assertion.Culprits) != 3 || len(e.Steps) != 2 {
		t.Errorf("got %+v", e)
	}
	c.transform(deposit+`SysOut <== error("halfway");`).fails(400, wire.Invalid, "halfway", `"line":2`)

	setVerifier(c, "Assert <== forall a: V{Account} @ a.balance = 100;")
	c.transform(deposit).fails(409, wire.AssertionFailed, "verifier")
	c.wantBalances(untouched)
}

func setVerifier(c client, text string) {
	script, err := tgdb.ParseScript("rules.gretl", text)
	must(c.t, err)
	must(c.t, c.DB.Update(c.ctx, func(tx *tgdb.Tx) error { return tx.SetVerifier(c.ctx, "", script, greql.Paper) }))
}

func TestLongPrintoutIsCut(t *testing.T) {
	var summary wire.Summary
	start(t, server.Config{}).transform("SysOut <== list(1..300000);").into(&summary)
	if len(summary.Output) > 1<<20+100 || !strings.HasSuffix(summary.Output, "(the rest is left out)\n") {
		t.Errorf("the output has %d bytes", len(summary.Output))
	}
}

func TestEventsArriveAsTheyHappen(t *testing.T) {
	c, hold := start(t, server.Config{}), servertest.NewHold(t)
	next, _ := c.open("/v1/transform", object{"script": "SysOut <== 1;\n" + hold.Statement() + "Assert <== false;"})
	if event := next(); string(event.Output) != "1\n" {
		t.Fatalf("got %+v", event)
	}
	hold.Release()
	event := next()
	for event.Progress != nil {
		event = next()
	}
	if event.Error == nil || event.Error.Code != wire.AssertionFailed || event.Error.Line != 3 {
		t.Fatalf("got %+v", event)
	}
}

func TestSchema(t *testing.T) {
	c := start(t, server.Config{})
	c.get("/v1/schema").ok(
		`"vertices":4,"edges":5`,
		`{"name":"Named","abstract":true,"superclasses":[],"attributes":[{"name":"name","domain":"String"}],"count":4}`,
		`"count":2,"from":{"class":"Account","role":"payer","min":0,"max":-1,"aggregation":"none"}`)
	c.get("/v1/schema?format=tg").ok("Schema test.BankSchema;")
	c.get("/v1/schema?format=xsd").fails(400, wire.BadRequest)
	c.get("/v1/schema?graph=none").fails(404, wire.NoGraph)
}
