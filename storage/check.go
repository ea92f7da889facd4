package storage

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

const maxProblems = 100

// Check reads the whole file and returns what is wrong with its pages, its
// list of free pages, its checksums and its history: at most 100 problems, each
// an [ErrDamaged]. If it cannot go on, the last error says why.
func (s *Snapshot) Check(ctx context.Context) (problems []error) {
	problems, err := reading(s, func(st *state) ([]error, error) {
		c := checker{ctx: ctx}
		if st.pages.SpareDamaged() {
			c.report(pages.Damaged("one of the two meta pages is invalid; the next commit, or compacting, replaces it"))
		}
		c.run(st)
		return c.problems, nil
	})
	if err != nil {
		return []error{err}
	}
	return problems
}

// verify returns the first problem of a state, if it has any.
func (s *state) verify(ctx context.Context) error {
	c := checker{ctx: ctx}
	if c.run(s); len(c.problems) > 0 {
		return c.problems[0]
	}
	return nil
}

type checker struct {
	ctx      context.Context
	state    *state
	problems []error
	stopped  bool
}

// report notes a problem, once, and returns whether to go on.
func (c *checker) report(err error) bool {
	if err == nil {
		err = c.ctx.Err()
	}
	if err != nil && !c.stopped && !slices.ContainsFunc(c.problems, func(e error) bool { return e.Error() == err.Error() }) {
		c.problems = append(c.problems, err)
		c.stopped = len(c.problems) == maxProblems || !errors.Is(err, ErrDamaged)
	}
	return !c.stopped
}

func (c *checker) run(s *state) {
	var err error
	if c.state, err = s.reread(); err != nil {
		c.report(err)
		return
	}
	if !c.report(c.state.pages.Account(c.ctx)) || !c.report(c.checkBuckets()) {
		return
	}
	for _, id := range c.state.spaceIDs() {
		if c.state.live(id) && !c.report(c.checkSpace(id)) {
			return
		}
	}
	if err := c.state.verifyHistory(c.ctx); errors.Is(err, ErrDamaged) {
		c.report(fmt.Errorf("%w; this is in the history, which compacting can leave out", err))
	} else {
		c.report(err)
	}
}

// verifyHistory returns the first problem in what only the log and Undo need.
func (s *state) verifyHistory(ctx context.Context) error {
	c := checker{ctx: ctx, state: s}
	for _, id := range s.spaceIDs() {
		if !s.live(id) && s.needs(id) {
			if c.report(c.checkSpace(id)); len(c.problems) > 0 {
				return c.problems[0]
			}
		}
	}
	for _, u := range s.undo {
		if _, err := s.inverse(ctx, u); err != nil {
			return err
		}
	}
	_, err := s.log()
	return err
}

// checkBuckets looks for buckets that the root record does not list.
func (c *checker) checkBuckets() error {
	known := map[string]bool{rootBucket: true}
	for id := range c.state.spaces {
		known[string(bucketName(id))] = true
	}
	return c.state.pages.Top().Each(func(name, _ []byte) error {
		if !known[string(name)] {
			return pages.Damaged("bucket %x belongs to no space", name)
		}
		return nil
	})
}

// checkSpace reads every record of a space, and looks for values that no
// checksum covers.
func (c *checker) checkSpace(id uint32) error {
	sp, err := c.state.space(id)
	if err != nil {
		return err
	}
	keys, err := sp.keys()
	if err != nil {
		return err
	}
	for _, k := range keys {
		if _, err := sp.get(k); !c.report(err) {
			return nil
		}
	}
	covered := min(sp.manifest.len(), 1) + sp.manifest.len() + len(keys)
	return sp.bucket.Each(func(_, _ []byte) error {
		if covered--; covered < 0 {
			return pages.Damaged("space %d holds a value that no checksum covers", id)
		}
		return c.ctx.Err()
	})
}
