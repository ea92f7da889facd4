// Package servertest starts servers on loopback for tests.
package servertest

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"path/filepath"
	"sync"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/internal/server"
)

// Token is that of every server here.
const Token = "open-sesame"

// A Server runs until Stop or the end of the test, which checks its store.
type Server struct {
	URL string
	DB  *tgdb.DB

	// Drain and Abort are the two steps of stopping; see [server.Server.Serve].
	Drain, Abort func()
	// Wait returns when Serve has.
	Wait func()
}

// Start serves a new store that holds a [Bank] of three accounts.
func Start(t testing.TB, config server.Config) *Server {
	t.Helper()
	db, err := tgdb.Open(filepath.Join(t.TempDir(), "bank.tgdb"), &tgdb.Options{Create: true})
	Must(t, err)
	Bank(t, db, tgdb.DefaultGraph, 3)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)

	s := &Server{URL: "http://" + listener.Addr().String(), DB: db}
	if config.Certificate != nil {
		s.URL = "https://" + listener.Addr().String()
	}
	config.Token = cmp.Or(config.Token, Token)
	if config.Warn == nil {
		config.Warn = func(line string) { t.Errorf("the server warns: %s", line) }
	}
	abort, stopWork := context.WithCancel(context.Background())
	drain, stopListening := context.WithCancel(abort)
	served := make(chan error, 1)
	go func() { served <- server.New(db, config).Serve(drain, abort, listener) }()
	s.Drain, s.Abort = stopListening, stopWork
	s.Wait = sync.OnceFunc(func() { Must(t, <-served) })
	t.Cleanup(func() {
		s.Abort()
		s.Wait()
		for _, err := range db.Check(context.Background()) {
			t.Error(err)
		}
		Must(t, db.Close())
	})
	return s
}

// Eval returns the text form of a query's result, read past the server.
func (s *Server) Eval(t testing.TB, query string) string {
	t.Helper()
	result, err := s.DB.Query(t.Context(), query, nil)
	Must(t, err)
	return fmt.Sprint(result)
}

// Balances is a query for what the scripts of the tests change.
const Balances = "from a: V{Account} report a.balance end"

// Deposit is a script that adds 1 to each balance.
const Deposit = "MatchReplace ('$' | balance = '$.balance + 1') <== V{Account};\n"

// Bank adds a graph: v1 is a Bank that Keeps each Account. These are named a1,
// a2, ..., have a balance of 100, and each Pays the next.
func Bank(t testing.TB, db *tgdb.DB, name string, accounts int) {
	t.Helper()
	attribute := func(name, domain string) []graph.AttributeDef {
		return []graph.AttributeDef{{Name: name, Domain: graph.DomainRef{Name: domain}}}
	}
	end := func(class, role string) graph.EndDef {
		return graph.EndDef{Class: class, Role: role, Max: graph.Unbounded}
	}
	schema, err := graph.NewSchema(graph.Definition{
		Name: "test.BankSchema", GraphClass: graph.ClassDef{Name: "Ledger"},
		Classes: []graph.ClassDef{
			{Name: "Named", Abstract: true, Attributes: attribute("name", "String")},
			{Name: "Bank", Supers: []string{"Named"}},
			{Name: "Account", Supers: []string{"Named"}, Attributes: attribute("balance", "Integer")},
			{Name: "Keeps", Kind: graph.EdgeElement, From: end("Bank", "bank"), To: end("Account", "account")},
			{Name: "Pays", Kind: graph.EdgeElement, From: end("Account", "payer"), To: end("Account", "payee")},
		},
	})
	Must(t, err)
	Must(t, db.Update(t.Context(), func(tx *tgdb.Tx) error {
		g, err := tx.CreateGraph(name, schema)
		Must(t, err)
		vertex := func(class, name string) graph.Vertex {
			v, err := g.CreateVertex(schema.Class(class))
			Must(t, cmp.Or(err, g.Set(v.Element(), schema.Class(class).Attribute("name"), graph.String(name))))
			return v
		}
		edge := func(class string, from, to graph.Vertex) {
			_, err := g.CreateEdge(schema.Class(class), from, to)
			Must(t, err)
		}
		bank := vertex("Bank", "First")
		for i := 1; i <= accounts; i++ {
			account := vertex("Account", fmt.Sprint("a", i))
			Must(t, g.Set(account.Element(), schema.Class("Account").Attribute("balance"), graph.Integer(100)))
			edge("Keeps", bank, account)
			if i > 1 {
				edge("Pays", account-1, account)
			}
		}
		return nil
	}))
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}
