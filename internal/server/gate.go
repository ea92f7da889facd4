package server

import (
	"context"

	"github.com/tgdb/tgdb/internal/server/wire"
)

// A gate lets some requests run, some more wait in order, and turns away the rest.
type gate struct{ running, present chan struct{} }

func newGate(running, waiting int) *gate {
	return &gate{make(chan struct{}, running), make(chan struct{}, running+waiting)}
}

// pass calls do when it is its turn.
func (g *gate) pass(ctx context.Context, do func() (any, error)) (any, error) {
	select {
	case g.present <- struct{}{}:
		defer func() { <-g.present }()
	default:
		return nil, refuse(wire.Busy, "the server is busy with %d such requests", cap(g.present)).hinting("try again shortly")
	}
	select {
	case g.running <- struct{}{}:
		defer func() { <-g.running }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	return do()
}
