package server_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/testenv"
)

// Each transformation takes three steps, and only after the last do all
// accounts have one balance, and the bank as many payments as it had deposits.
const (
	loadAccounts = 200
	loadScript   = `
		MatchReplace ('$' | balance = '$.balance + 1') <== from a: V{Account} with id(a) % 2 = 0 reportSet a end;
		MatchReplace ('$') -->{Pays} ('$') <== set(getVertex(2));
		MatchReplace ('$' | balance = '$.balance + 1') <== from a: V{Account} with id(a) % 2 = 1 reportSet a end;`
	loadQuery = "let b := " + balances + " in list(min(b) - 100, max(b) - 100, count(E{Pays}) - count(b) + 1)"
)

// Fifty readers query in rounds while the writer of that round runs, so the
// test does a fixed amount of work however fast the machine is.
func TestFiftyReadersAndAWriter(t *testing.T) {
	const readers, readsPerRound = 50, 2
	rounds := 21
	if testenv.Long() {
		rounds = 999
	} else if testing.Short() {
		rounds = 6
	}
	c := start(t, server.Config{})
	servertest.Bank(t, c.DB, "load", loadAccounts)
	var cancel context.CancelFunc
	c.ctx, cancel = context.WithTimeout(c.ctx, 5*time.Minute)
	defer cancel()

	commits, began := 0, time.Now()
	for round := 0; round < rounds && !t.Failed(); round++ {
		script, want := loadScript, http.StatusOK
		if round%3 == 2 {
			script, want = loadScript+"Assert <== false;", http.StatusConflict
		}
		least, most := commits, commits
		if want == http.StatusOK {
			most++
		}
		var work sync.WaitGroup
		for reader := range readers {
			work.Go(func() {
				seen := least
				for range readsPerRound {
					var err error
					if seen, err = c.readCommits(seen, most); err != nil {
						t.Errorf("round %d, reader %d: %v", round, reader, err)
					}
				}
			})
			if reader == readers/4 {
				work.Go(func() {
					if a := c.post("/v1/transform", object{"script": script, "graph": "load"}); a.status != want {
						t.Errorf("round %d, writer: %d %s %v", round, a.status, a.body, a.err)
					}
				})
			}
		}
		work.Wait()
		commits = most
	}
	if _, err := c.readCommits(commits, commits); err != nil {
		t.Error(err)
	}
	t.Logf("%d queries beside %d transformations, of which %d committed, in %v", rounds*readers*readsPerRound, rounds, commits, time.Since(began))
}

// readCommits returns how many whole transformations a snapshot has.
func (c client) readCommits(least, most int) (int, error) {
	a := c.post("/v1/query", object{"query": loadQuery, "graph": "load"})
	var state struct{ Result [3]int }
	if a.status != http.StatusOK || json.Unmarshal([]byte(a.body), &state) != nil {
		return 0, fmt.Errorf("status %d: %s (%w)", a.status, a.body, a.err)
	}
	n := state.Result[0]
	if state.Result != [3]int{n, n, n} {
		return n, fmt.Errorf("a half-applied transformation: %v", state.Result)
	}
	if n < least || n > most {
		return n, fmt.Errorf("the snapshot has %d commits, want %d to %d", n, least, most)
	}
	return n, nil
}
