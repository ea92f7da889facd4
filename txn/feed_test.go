package txn_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestFeedTellsOfEachChange(t *testing.T) {
	tx := txntest.Scratch(t)
	g := must(tx.Create("main", workshop))
	addVertex(g, "Box")
	addVertex(g, "Part")
	feed := g.Subscribe()
	defer feed.Close()

	for _, step := range []struct {
		change func()
		want   string
	}{
		{func() { addVertex(g, "Part") }, "added 3 Part"},
		{func() { addEdge(g, "Holds", 1, 2) }, "added 1 Holds, in 2 Holds, out 1 Holds"},
		{func() { set(g, 2, "count", graph.Integer(1)) }, "updated 2 Part"},
		{func() { set(g, 2, "count", graph.Integer(1)) }, ""},
		{func() { check(g.Relink(-1, 3)) }, "in 2 Holds, in 3 Holds, out 1 Holds, updated 1 Holds"},
		{func() { check(g.DeleteVertex(1)) }, "in 3 Holds, out 1 Holds, removed 1 Box, removed 1 Holds, removed 3 Part"},
		{func() { _ = tx.Try(func() error { addVertex(g, "Mark"); return errors.New("no") }) }, "lost"},
		{func() { check(g.SetSchema(must(graph.NewSchema(workshop.Definition())))) }, "lost"},
		{func() { addVertex(g, "Mark") }, "added 4 Mark"},
	} {
		step.change()
		events, ok := feed.Drain()
		var got []string
		for _, e := range events {
			kind := [...]string{"added", "removed", "updated", "out", "in"}[e.Kind]
			got = append(got, fmt.Sprint(kind, " ", e.Element.Handle(), " ", workshop.ClassByID(e.Class).Name))
		}
		if slices.Sort(got); !ok {
			got = append(got, "lost")
		}
		if strings.Join(got, ", ") != step.want {
			t.Errorf("got %q, want %q", got, step.want)
		}
	}
}

func TestFeedsReadAtTheirOwnPace(t *testing.T) {
	g := must(txntest.Scratch(t).Create("main", workshop))
	feeds := map[int]*txn.Feed{1: g.Subscribe(), 7: g.Subscribe(), 2500: g.Subscribe()}
	for i := 1; i <= 10000; i++ {
		addVertex(g, "Mark")
		for pace, feed := range feeds {
			if i%pace != 0 {
				continue
			}
			if events, _ := feed.Drain(); len(events) != pace || int(events[0].Element) != i-pace+1 {
				t.Fatalf("after %d changes, the feed that reads every %d got %d events", i, pace, len(events))
			}
		}
	}
}
