package tgdb

import (
	"context"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// Info describes a store.
type Info struct {
	Path   string      `json:"path"`
	Size   int64       `json:"size"` // of the file, in bytes
	Graphs []GraphInfo `json:"graphs"`
}

// GraphInfo describes a graph.
type GraphInfo struct {
	Name     string      `json:"name"`
	Schema   string      `json:"schema"`
	Vertices int         `json:"vertices"`
	Edges    int         `json:"edges"`
	Classes  []ClassInfo `json:"classes"`
	Indexes  []string    `json:"indexes"`  // each "Class.attribute"
	Verifier []string    `json:"verifier"` // its script, then those that it executes
}

// ClassInfo counts the direct instances of a class.
type ClassInfo struct {
	Name     string `json:"name"`
	Kind     string `json:"kind"` // "vertex" or "edge"
	Abstract bool   `json:"abstract,omitempty"`
	Count    int    `json:"count"`
}

// Info describes the store as of the latest commit.
func (db *DB) Info(ctx context.Context) (*Info, error) { return within(ctx, db.View, (*Tx).Info) }

// Info describes the store as the transaction sees it. It reads no element.
func (tx *Tx) Info() (*Info, error) {
	return try(tx, func() (*Info, error) {
		info := &Info{Path: tx.db.path, Size: tx.db.store.Size(), Graphs: []GraphInfo{}}
		for _, name := range tx.Graphs() {
			g, err := tx.graph(name)
			if err != nil {
				return nil, err
			}
			described, err := describeGraph(g)
			if err != nil {
				return nil, err
			}
			info.Graphs = append(info.Graphs, described)
		}
		return info, nil
	})
}

func describeGraph(g *txn.Graph) (GraphInfo, error) {
	info := GraphInfo{Name: g.Name(), Schema: g.Schema().Name(), Classes: []ClassInfo{}, Indexes: indexNames(g), Verifier: []string{}}
	var total Counts
	for _, class := range g.Schema().Classes() {
		count := g.Count(graph.NewClassSet(class.ID))
		total.add(class.Kind, count)
		info.Classes = append(info.Classes, ClassInfo{class.Name, class.Kind.String(), class.Abstract, count})
	}
	info.Vertices, info.Edges = total.Vertices, total.Edges
	verifier, err := readVerifier(g).script()
	if verifier != nil {
		info.Verifier = verifier.Files()
	}
	return info, err
}
