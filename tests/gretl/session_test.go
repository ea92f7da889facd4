package gretl

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

// A session runs each script in a transaction of its own.
type session struct {
	*gretl.Session
	t     *testing.T
	store *txn.Store
}

func newSession(t *testing.T) session {
	s := session{gretl.NewSession(gretl.Options{Graph: mainGraph, OpenGraph: opener}), t, txntest.Open(t)}
	t.Cleanup(s.Close)
	err := s.store.Update(t.Context(), "import", func(tx *txn.Tx) error {
		load(t, tx, mainGraph, town)
		load(t, tx, "sea", "testdata/sea.tg")
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// try ends the transaction with the given error, if the script has none.
func (s session) try(script string, outcome error) error {
	return s.store.Update(s.t.Context(), "run", func(tx *txn.Tx) error {
		if _, err := s.Run(s.t.Context(), tx, parse(s.t, script)); err != nil {
			return err
		}
		return outcome
	})
}

func (s session) do(script string) {
	s.t.Helper()
	if err := s.try(script, nil); err != nil {
		s.t.Fatal(err)
	}
}

func (s session) expect(query, want string) {
	s.t.Helper()
	var got string
	err := s.store.View(func(tx *txn.Tx) error {
		value, err := s.Query(s.t.Context(), tx, text(query))
		got = value.String()
		return err
	})
	if err != nil {
		got = err.Error()
	}
	if got != want {
		s.t.Errorf("%s gives %s, want %s", query, got, want)
	}
}

func TestASessionKeepsDefinitionsAcrossTransactions(t *testing.T) {
	s := newSession(t)
	s.do(`people := V{Person}; back := getEdge(-1); kind := type(getVertex(4));
		total() := sum(from p: people with isDefined(p) report p.age end);
		older ::= MatchReplace ('$' | age = '$.age + 1') <== people;
		AddSourceGraph #other# "testdata/sea.tg"; boat := #other# getVertex(1);`)
	s.do(`Call older; CreateVertexClass Toy <== set(getVertex(4));`)
	s.expect(`tup(total(), this(back).name, kind = type(getVertex(4)), boat.name, img_Toy[getVertex(4)])`, "(83, Bob, true, Tug, v8: Toy)")
	s.do(`Delete <== getVertex(1); Assert <== #other# count(V) = 2;`)
	s.expect(`tup(total(), back) store as last`, "(42, undefined)")
	s.expect(`last[0]`, "42")
	if want := []string{"back", "boat", "kind", "last", "older", "people", "total"}; !slices.Equal(s.Names(), want) {
		t.Errorf("the names are %q", s.Names())
	}
}

func TestAFailedRunDefinesNothing(t *testing.T) {
	s := newSession(t)
	s.do(`n := 1; CreateVertices Pet <== set("kept");`)
	err := s.try(`n := 2; m := 3; f() := 4; op ::= Call op; CreateVertices Pet <== set("lost"); Assert <== false;`, nil)
	if _, failed := errors.AsType[*gretl.AssertionError](err); !failed {
		t.Fatal(err)
	}
	s.expect(`tup(n, keySet(img_Pet))`, "(1, {kept})")
	if !slices.Equal(s.Names(), []string{"n"}) {
		t.Errorf("the names are %q", s.Names())
	}
}

func TestARolledBackElementIsNotTakenForALaterOne(t *testing.T) {
	s, rollback := newSession(t), errors.New("rollback")
	if err := s.try(`CreateVertices Pet <== set("a"); pet := img_Pet["a"];`, rollback); !errors.Is(err, rollback) {
		t.Fatal(err)
	}
	s.do(`CreateVertices Pet <== set("b", "a");`)
	s.expect(`tup(img_Pet, pet)`, "(<b=v8: Pet, a=v9: Pet>, undefined)")
}

func TestASessionMovesToAnotherGraph(t *testing.T) {
	s := newSession(t)
	s.do(`ann := getVertex(1); CreateVertices Pet <== set(1);`)
	s.Use("sea")
	s.expect(`tup(ann.name, getVertex(1).name, img_Boat)`, "(Ann, Tug, <>)")
	if err := s.try(`Delete <== ann;`, nil); err == nil || !strings.Contains(err.Error(), "not in the graph") {
		t.Errorf("deleting a vertex of the other graph gives %v", err)
	}
}
