package tgdb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// maxParamDepth stops a parameter that holds itself.
const maxParamDepth = 1000

func convertParams(g *txn.Graph, params map[string]any) (map[string]graph.Value, error) {
	values := make(map[string]graph.Value, len(params))
	for _, name := range slices.Sorted(maps.Keys(params)) {
		v, err := convertParam(g, params[name], 0)
		if err != nil {
			return nil, fmt.Errorf("parameter %s: %w", name, err)
		}
		values[name] = v
	}
	return values, nil
}

var errParamDepth = fmt.Errorf("it is nested deeper than the limit of %d", maxParamDepth)

func convertParam(g *txn.Graph, param any, depth int) (graph.Value, error) {
	if depth > maxParamDepth {
		return graph.Value{}, errParamDepth
	}
	switch p := param.(type) {
	case nil:
		return graph.Value{}, nil
	case graph.Value:
		return p, nil
	case Vertex:
		return elementByID(g, graph.VertexElement, graph.Int(p.ID))
	case Edge:
		return elementByID(g, graph.EdgeElement, graph.Int(p.ID))
	case []Entry:
		items, err := convertEach(g, 2*len(p), depth, func(i int) any { return [2]any{p[i/2].Key, p[i/2].Value}[i%2] })
		return graph.Map(items...), err
	case json.Marshaler, json.Number:
		return convertJSON(g, p)
	}
	switch v := reflect.ValueOf(param); {
	case v.Kind() == reflect.Bool:
		return graph.Boolean(v.Bool()), nil
	case v.CanInt():
		return graph.Int(v.Int()), nil
	case v.CanFloat():
		return graph.Double(v.Float()), nil
	case v.Kind() == reflect.String:
		return graph.String(v.String()), nil
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		items, err := convertEach(g, v.Len(), depth, func(i int) any { return v.Index(i).Interface() })
		return graph.List(items...), err
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String:
		return convertRecord(g, v, depth)
	}
	return convertJSON(g, param)
}

func convertEach(g *txn.Graph, n, depth int, at func(int) any) ([]graph.Value, error) {
	items := make([]graph.Value, n)
	for i := range items {
		var err error
		if items[i], err = convertParam(g, at(i), depth+1); err != nil {
			return nil, err
		}
	}
	return items, nil
}

func convertRecord(g *txn.Graph, m reflect.Value, depth int) (graph.Value, error) {
	keys := m.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.String()
	}
	items, err := convertEach(g, len(keys), depth, func(i int) any { return m.MapIndex(keys[i]).Interface() })
	return newRecord(names, items), err
}

func newRecord(names []string, values []graph.Value) graph.Value {
	record, components := graph.NewNames(names...).Record()
	copy(components, values)
	return record
}

// convertJSON reads the encoding in which results are printed. It goes by
// tokens, because a record keeps its order and a Long all its digits.
func convertJSON(g *txn.Graph, param any) (graph.Value, error) {
	data, err := json.Marshal(param)
	if err != nil {
		return graph.Value{}, err
	}
	d := jsonDecoder{json.NewDecoder(bytes.NewReader(data)), g}
	d.UseNumber()
	return d.value(0)
}

type jsonDecoder struct {
	*json.Decoder
	graph *txn.Graph
}

func (d jsonDecoder) value(depth int) (graph.Value, error) {
	if depth > maxParamDepth {
		return graph.Value{}, errParamDepth
	}
	token, err := d.Token()
	if err != nil {
		return graph.Value{}, err
	}
	switch t := token.(type) {
	case json.Number:
		return convertNumber(t)
	case json.Delim:
		names, items, err := d.members(t == '{', depth)
		if err != nil {
			return graph.Value{}, err
		}
		if t == '{' {
			return objectValue(d.graph, newRecord(names, items))
		}
		return arrayValue(items), nil
	}
	return convertParam(d.graph, token, 0)
}

// members reads the rest of an array, or of an object with its names.
func (d jsonDecoder) members(named bool, depth int) (names []string, items []graph.Value, err error) {
	seen := map[string]bool{}
	for d.More() {
		if named {
			token, err := d.Token()
			if err != nil {
				return nil, nil, err
			}
			name := fmt.Sprint(token)
			if seen[name] {
				return nil, nil, fmt.Errorf("the key %q is there twice", name)
			}
			seen[name] = true
			names = append(names, name)
		}
		item, err := d.value(depth + 1)
		if err != nil {
			return nil, nil, err
		}
		items = append(items, item)
	}
	_, err = d.Token()
	return names, items, err
}

func convertNumber(number json.Number) (graph.Value, error) {
	if strings.ContainsAny(string(number), ".eE") {
		f, err := number.Float64()
		if err != nil {
			return graph.Value{}, fmt.Errorf("%.40s does not fit a Double", number)
		}
		return graph.Double(f), nil
	}
	n, err := number.Int64()
	if err != nil {
		return graph.Value{}, fmt.Errorf("%.40s does not fit a Long", number)
	}
	return graph.Int(n), nil
}

// arrayValue makes a map of items that are all entries, and otherwise a list.
func arrayValue(items []graph.Value) graph.Value {
	var entries graph.MapBuilder
	for _, item := range items {
		key, hasKey := item.Component("key")
		value, hasValue := item.Component("value")
		if !hasKey || !hasValue || item.Len() != 2 {
			return graph.List(items...)
		}
		entries.Put(key, value)
	}
	if len(items) == 0 {
		return graph.List()
	}
	return entries.Value()
}

// objectValue returns the element or path that an object stands for, if any.
func objectValue(g *txn.Graph, record graph.Value) (graph.Value, error) {
	if id, ok := record.Component("vertex"); ok && hasOnly(record, "vertex", "type", "attributes") && isID(id) {
		return elementByID(g, graph.VertexElement, id)
	}
	if id, ok := record.Component("edge"); ok && hasOnly(record, "edge", "type", "from", "to", "attributes") && isID(id) {
		return elementByID(g, graph.EdgeElement, id)
	}
	vertices, _ := record.Component("vertices")
	edges, _ := record.Component("edges")
	if record.Len() == 2 && isIDList(vertices) && isIDList(edges) && vertices.Len() == edges.Len()+1 {
		return pathByIDs(g, vertices.Items(), edges.Items())
	}
	return record, nil
}

func hasOnly(record graph.Value, names ...string) bool {
	for i := range record.Len() {
		if !slices.Contains(names, record.Names().At(i)) {
			return false
		}
	}
	return true
}

func isID(v graph.Value) bool { return v.Kind() == graph.KindInteger || v.Kind() == graph.KindLong }

func isIDList(v graph.Value) bool {
	return v.Kind() == graph.KindList && !slices.ContainsFunc(v.Items(), func(item graph.Value) bool { return !isID(item) })
}

// elementByID finds an element. A negative id gives the reversed edge.
func elementByID(g *txn.Graph, kind graph.ElementKind, id graph.Value) (graph.Value, error) {
	if kind == graph.EdgeElement && id.Int() < 0 {
		if el := g.ByID(kind, -id.Int()); el != 0 {
			return g.Home().Edge(-el.Edge()), nil
		}
	} else if el := g.ByID(kind, id.Int()); el != 0 {
		return g.Home().Element(el), nil
	}
	return graph.Value{}, fmt.Errorf("the graph has no %v %v", kind, id)
}

func pathByIDs(g *txn.Graph, vertices, edges []graph.Value) (graph.Value, error) {
	start, err := elementByID(g, graph.VertexElement, vertices[0])
	if err != nil {
		return graph.Value{}, err
	}
	trace := []graph.Value{start}
	for i, id := range edges {
		edge, errEdge := elementByID(g, graph.EdgeElement, id)
		next, errNext := elementByID(g, graph.VertexElement, vertices[i+1])
		if err := errors.Join(errEdge, errNext); err != nil {
			return graph.Value{}, err
		}
		e, here := edge.Edge().Normal(), trace[len(trace)-1].Vertex()
		switch alpha, omega := g.Ends(e); {
		case alpha == here && omega == next.Vertex():
		case omega == here && alpha == next.Vertex():
			e = -e
		default:
			return graph.Value{}, fmt.Errorf("edge %v does not join the vertices %v and %v", id, vertices[i], vertices[i+1])
		}
		trace = append(trace, g.Home().Edge(e), next)
	}
	return graph.Path(trace...), nil
}
