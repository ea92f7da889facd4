package ecore

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
)

// DataType is an EDataType or an EEnum.
type DataType struct {
	Package  *Package
	Name     string
	Java     string // its instanceClassName, which decides how values are written
	Enum     bool
	Literals []Literal
	Mapped   string // the schema's domain, for an enum
}

// Literal is a constant of an enum.
type Literal struct {
	Name string // in the graph
	Text string // in the file
}

type syntax uint8

const (
	anyText syntax = iota
	boolean
	int8Number
	int16Number
	int32Number
	int64Number
	float32Number
	float64Number
	character
	date
	bigInteger
	bigDecimal
	hexBytes
	words // text whose white space XML Schema collapses
)

func (t *DataType) syntax() syntax {
	switch t.Java {
	case "boolean", "java.lang.Boolean":
		return boolean
	case "byte", "java.lang.Byte":
		return int8Number
	case "short", "java.lang.Short":
		return int16Number
	case "int", "java.lang.Integer":
		return int32Number
	case "long", "java.lang.Long":
		return int64Number
	case "float", "java.lang.Float":
		return float32Number
	case "double", "java.lang.Double":
		return float64Number
	case "char", "java.lang.Character":
		return character
	case "java.util.Date":
		return date
	case "java.math.BigInteger":
		return bigInteger
	case "java.math.BigDecimal":
		return bigDecimal
	case "byte[]":
		if t.Package.URI == EcoreURI {
			return hexBytes
		}
	case "":
		if t.Package.URI == XMLTypeURI && t.Name != "String" && t.Name != "NormalizedString" && t.Name != "AnySimpleType" {
			return words
		}
	}
	return anyText
}

func (s syntax) bits() int { return 8 << (s - int8Number) }

// Domain returns the name of the domain that holds the type's values.
func (t *DataType) Domain() string {
	if t.Enum {
		return t.Mapped
	}
	switch t.syntax() {
	case boolean:
		return "Boolean"
	case int8Number, int16Number, int32Number:
		return "Integer"
	case int64Number:
		return "Long"
	case float32Number, float64Number:
		return "Double"
	default:
		return "String"
	}
}

// Zero returns what an attribute without a default of its own starts as. It is undefined unless
// the type is an enum or one of Java's primitives.
func (t *DataType) Zero() graph.Value {
	if len(t.Literals) > 0 {
		return graph.String(t.Literals[0].Name)
	}
	switch t.Java {
	case "boolean":
		return graph.Boolean(false)
	case "byte", "short", "int":
		return graph.Integer(0)
	case "long":
		return graph.Long(0)
	case "float", "double":
		return graph.Double(0)
	case "char":
		return graph.String("\x00")
	default:
		return graph.Value{}
	}
}

// ErrInexact comes with a value from Parse that lacks a part of its text.
var ErrInexact = errors.New("the type has no room for the rest")

// Parse converts a value as a file has it.
func (t *DataType) Parse(text []byte) (graph.Value, error) {
	if t.Enum {
		for _, literal := range t.Literals {
			if literal.Text == string(text) {
				return graph.String(literal.Name), nil
			}
		}
		return graph.Value{}, fmt.Errorf("%s is no literal of %s", quote(string(text)), t.Name)
	}
	s := t.syntax()
	if s == date {
		return t.parseDate(string(text))
	}
	if first, _ := utf8.DecodeRune(text); s == character && utf8.RuneCount(text) > 1 && !isDigits(string(text)) && isChar(string(first)) {
		return graph.String(string(first)), ErrInexact
	}
	if v, ok := t.parse(s, text); ok {
		return v, nil
	}
	return graph.Value{}, t.invalid(string(text))
}

func (t *DataType) parse(s syntax, text []byte) (graph.Value, bool) {
	switch s {
	case boolean:
		return t.parseBoolean(t.collapse(string(text)))
	case int8Number, int16Number, int32Number, int64Number:
		n, err := strconv.ParseInt(t.collapse(string(text)), 10, s.bits())
		if s == int64Number {
			return graph.Long(n), err == nil
		}
		return graph.Integer(int32(n)), err == nil
	case float32Number, float64Number:
		f, ok := parseFloat(string(text), s == float32Number)
		return graph.Double(f), ok
	case character:
		if code, err := strconv.ParseUint(string(text), 10, 16); err == nil {
			return graph.String(string(rune(code))), utf8.ValidRune(rune(code))
		}
		return graph.String(string(text)), isChar(string(text))
	case words:
		return graph.String(strings.Join(strings.FieldsFunc(string(text), isXMLSpace), " ")), true
	default:
		kept := string(text)
		return graph.String(kept), s.admits(t.collapse(kept))
	}
}

// collapse drops the white space that XML Schema allows around a value. Only Ecore's own types are
// known not to derive from it.
func (t *DataType) collapse(text string) string {
	if t.Package.URI == EcoreURI {
		return text
	}
	return strings.TrimSpace(text)
}

func (t *DataType) parseBoolean(text string) (graph.Value, bool) {
	if (text == "0" || text == "1") && t.Package.URI != EcoreURI {
		return graph.Boolean(text == "1"), true
	}
	isTrue := strings.EqualFold(text, "true")
	return graph.Boolean(isTrue), isTrue || strings.EqualFold(text, "false")
}

// parseFloat reads the forms of Java and of XML Schema. A float becomes the double that has its
// shortest digits, so 0.1 stays 0.1.
func parseFloat(text string, single bool) (float64, bool) {
	text = strings.TrimSpace(text)
	if n := len(text); n > 1 && strings.ContainsAny(text[n-1:], "fFdD") && (text[n-2] == '.' || isDigits(text[n-2:n-1])) {
		text = text[:n-1]
	}
	size := 64
	if single {
		size = 32
	}
	f, err := strconv.ParseFloat(text, size)
	if single {
		f, _ = strconv.ParseFloat(strconv.FormatFloat(f, 'g', -1, 32), 64)
	}
	return f, err == nil || errors.Is(err, strconv.ErrRange)
}

func isXMLSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

func isChar(text string) bool {
	r, size := utf8.DecodeRuneInString(text)
	return size > 0 && size == len(text) && r <= math.MaxUint16
}

// admits checks the types whose values are kept as text.
func (s syntax) admits(text string) bool {
	switch s {
	case bigInteger:
		return isDigits(trimSign(text))
	case bigDecimal:
		number, exponent, scaled := strings.Cut(strings.ToLower(text), "e")
		return isDigits(strings.Replace(trimSign(number), ".", "", 1)) && (!scaled || isDigits(trimSign(exponent)))
	case hexBytes:
		return strings.Trim(text, "0123456789abcdefABCDEF") == ""
	default:
		return true
	}
}

func trimSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// Format returns a defined value of the type's domain as a file has it, or an error if the type is
// too narrow for it.
func (t *DataType) Format(v graph.Value) (string, error) {
	if t.Enum {
		for _, literal := range t.Literals {
			if literal.Name == v.Text() {
				return literal.Text, nil
			}
		}
		return "", t.invalid(v.Text())
	}
	switch s := t.syntax(); s {
	case boolean:
		return strconv.FormatBool(v.Bool()), nil
	case int8Number, int16Number, int32Number, int64Number:
		text := strconv.FormatInt(v.Int(), 10)
		if high := v.Int() >> (s.bits() - 1); high != 0 && high != -1 {
			return "", t.invalid(text)
		}
		return text, nil
	case float32Number, float64Number:
		if f := v.Float(); s == float32Number && math.IsInf(float64(float32(f)), 0) && !math.IsInf(f, 0) {
			return "", t.invalid(v.String())
		}
		return t.formatFloat(v.Float()), nil
	case character:
		if !isChar(v.Text()) {
			return "", t.invalid(v.Text())
		}
		r, _ := utf8.DecodeRuneInString(v.Text())
		return strconv.Itoa(int(r)), nil
	case date:
		return t.formatDate(v.Text())
	default:
		if !s.admits(t.collapse(v.Text())) {
			return "", t.invalid(v.Text())
		}
		return v.String(), nil
	}
}

func (t *DataType) formatFloat(f float64) string {
	if math.IsInf(f, 0) && t.Package.URI == XMLTypeURI {
		return strings.Replace(graph.Double(f).String(), "Infinity", "INF", 1)
	}
	return graph.Double(f).String()
}

func (t *DataType) invalid(text string) error {
	return fmt.Errorf("%s is no valid %s", quote(text), t.Name)
}

func quote(text string) string { return graph.String(text).Brief() }

// IsText reports whether any text is a value of the type, and is kept as it is.
func (t *DataType) IsText() bool { return !t.Enum && t.syntax() == anyText }
