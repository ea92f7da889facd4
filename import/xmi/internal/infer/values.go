package infer

import (
	"math"
	"strconv"

	"github.com/tgdb/tgdb/graph"
)

// values tells which types a feature's values rule out. A type fits only if the value comes back
// from it letter for letter, so that 007 and 1.10 stay text.
type values struct{ seen, notBoolean, notInteger, notLong, notDouble bool }

func (v *values) add(text []byte) {
	v.seen = true
	v.notBoolean = v.notBoolean || string(text) != "true" && string(text) != "false"
	if !v.notLong {
		n, err := strconv.ParseInt(string(text), 10, 64)
		var digits [20]byte
		v.notLong = err != nil || string(strconv.AppendInt(digits[:0], n, 10)) != string(text)
		v.notInteger = v.notInteger || v.notLong || n < math.MinInt32 || n > math.MaxInt32
	}
	if !v.notDouble {
		f, err := strconv.ParseFloat(string(text), 64)
		v.notDouble = err != nil || graph.Double(f).String() != string(text)
	}
}

// dataType names a type of Ecore and its class. Each admits null, as no default is known.
func (v *values) dataType() (name, java string) {
	switch {
	case !v.seen:
	case !v.notBoolean:
		return "EBooleanObject", "java.lang.Boolean"
	case !v.notInteger:
		return "EIntegerObject", "java.lang.Integer"
	case !v.notLong:
		return "ELongObject", "java.lang.Long"
	case !v.notDouble:
		return "EDoubleObject", "java.lang.Double"
	}
	return "EString", ""
}
