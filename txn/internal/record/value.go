package record

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// The stored codes of the kinds that an attribute can have. Unlike graph.Kind, they never change.
const (
	codeUndefined = iota
	codeBoolean
	codeInteger
	codeLong
	codeDouble
	codeString
	codeList
	codeSet
	codeMap
	codeRecord
)

var codes = map[graph.Kind]int64{
	graph.KindBoolean: codeBoolean, graph.KindInteger: codeInteger, graph.KindLong: codeLong,
	graph.KindDouble: codeDouble, graph.KindString: codeString, graph.KindList: codeList,
	graph.KindSet: codeSet, graph.KindMap: codeMap, graph.KindRecord: codeRecord,
}

// maxDepth bounds the decoders' recursion. A schema allows no domain that nests as deep.
const maxDepth = 100

// writeValue writes a value that fits some domain, as its code and its content.
func writeValue(e *run.Encoder, v graph.Value) {
	code := codes[v.Kind()]
	e.Array(2)
	switch e.Int(code); code {
	case codeUndefined, codeBoolean:
		e.Bool(v.Bool())
	case codeInteger, codeLong:
		e.Int(v.Int())
	case codeDouble:
		e.Float(v.Float())
	case codeString:
		e.String(v.Text())
	case codeRecord:
		e.Array(v.Len())
		for i, component := range v.Items() {
			e.Array(2)
			e.String(v.Names().At(i))
			writeValue(e, component)
		}
	default:
		run.WriteList(e, v.Items(), writeValue)
	}
}

func readValue(d *run.Decoder) graph.Value { return readNested(d, 0) }

func readNested(d *run.Decoder, depth int) graph.Value {
	if depth > maxDepth {
		run.Damaged("a value nests too deep")
	}
	items := func() []graph.Value {
		return run.ReadList(d, func(d *run.Decoder) graph.Value { return readNested(d, depth+1) })
	}
	d.Fields(2)
	switch code := d.Int(); code {
	case codeUndefined:
		d.Bool()
	case codeBoolean:
		return graph.Boolean(d.Bool())
	case codeInteger:
		return graph.Integer(int32(d.Int()))
	case codeLong:
		return graph.Long(d.Int())
	case codeDouble:
		return graph.Double(d.Float())
	case codeString:
		return graph.String(d.String())
	case codeList:
		return graph.List(items()...)
	case codeSet:
		return graph.Set(items()...)
	case codeMap:
		keysAndValues := items()
		if len(keysAndValues)%2 != 0 {
			run.Damaged("a map has a key without a value")
		}
		return graph.Map(keysAndValues...)
	case codeRecord:
		return readRecord(d, depth)
	default:
		run.Damaged("a value has the unknown code %d", code)
	}
	return graph.Value{}
}

func readRecord(d *run.Decoder, depth int) graph.Value {
	var names []string
	values := run.ReadList(d, func(d *run.Decoder) graph.Value {
		d.Fields(2)
		names = append(names, d.String())
		return readNested(d, depth+1)
	})
	record, components := graph.NewNames(names...).Record()
	copy(components, values)
	return record
}
