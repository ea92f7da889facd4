package explorer

import (
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/txn"
)

const (
	maxRows    = 500
	maxColumns = 50
	maxCell    = 300 // bytes

	// maxVisits is how many values of a result are searched for elements.
	maxVisits = 200_000
)

// A View is a query's result as the page shows it.
type View struct {
	Table   Table   `json:"table"`
	Picture Picture `json:"picture"`
}

// A Table holds the first of Total rows.
type Table struct {
	Columns []string `json:"columns"`
	Rows    [][]Cell `json:"rows"`
	Total   int      `json:"total"`
}

// A Cell that shows an element has its id.
type Cell struct {
	Text   string `json:"text"`
	Vertex int64  `json:"vertex,omitempty"`
	Edge   int64  `json:"edge,omitempty"`
}

// OfResult shows the result of a query on g. A result without edges is drawn
// with those that join its vertices.
func OfResult(g *txn.Graph, result graph.Value) View {
	s := newSketch(g, nil)
	s.collect(result)
	if len(s.edges) == 0 {
		s.connect(s.vertices)
	}
	return View{tableOf(g, result), s.picture(nil)}
}

// collect adds the elements found in a value at any depth, in their order.
func (s *sketch) collect(result graph.Value) {
	pending := [][]graph.Value{{result}}
	for visits := 0; len(pending) > 0; visits++ {
		last := len(pending) - 1
		if len(pending[last]) == 0 {
			pending = pending[:last]
			continue
		}
		if visits > maxVisits {
			s.cut = s.cut || len(s.vertices) > 0
			return
		}
		v := pending[last][0]
		pending[last] = pending[last][1:]
		switch {
		case drawable(s.now, v):
			if !s.add(v.Element()) {
				return
			}
		case v.Kind() == graph.KindObject:
			pending = append(pending, []graph.Value{v.Object().Plain()})
		case len(v.Items()) > 0:
			pending = append(pending, v.Items())
		}
	}
}

func drawable(g *txn.Graph, v graph.Value) bool {
	return (v.Kind() == graph.KindVertex || v.Kind() == graph.KindEdge) && v.Home() == g.Home()
}

func tableOf(g *txn.Graph, result graph.Value) Table {
	titles, total, row := render.Sheet(result)
	table := Table{Columns: []string{}, Rows: make([][]Cell, min(total, maxRows)), Total: total}
	for i := range table.Rows {
		values := row(i)
		table.Rows[i] = make([]Cell, min(len(values), maxColumns))
		for j := range table.Rows[i] {
			table.Rows[i][j] = cellOf(g, values[j])
		}
		if len(values) > maxColumns {
			table.Rows[i][maxColumns-1] = Cell{Text: "…"}
		}
	}
	for _, title := range titles[:min(len(titles), maxColumns)] {
		table.Columns = append(table.Columns, clip(title, maxCell))
	}
	return table
}

func cellOf(g *txn.Graph, v graph.Value) Cell {
	cell := Cell{Text: text(v, maxCell)}
	if !drawable(g, v) {
		return cell
	}
	shown := states{now: g}.element(v.Element())
	if v.Kind() == graph.KindVertex {
		cell.Vertex = shown.ID
	} else {
		cell.Edge = shown.ID
	}
	var attributes []string
	for _, a := range shown.Attributes {
		attributes = append(attributes, a.Name+": "+a.Text)
	}
	if len(attributes) > 0 {
		cell.Text = clip(cell.Text+" {"+strings.Join(attributes, ", ")+"}", maxCell)
	}
	return cell
}
