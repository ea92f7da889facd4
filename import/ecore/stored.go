package ecore

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
)

// MetadataKey is the key of a graph's metadata that holds its encoded metamodel.
const MetadataKey = "xmi.metamodel"

// version is the first byte of an encoded metamodel. It covers the notes of the graph's elements too.
const version = 1

var errInconsistent = errors.New("refers to something that the stored metamodel lacks")

// The stored structs are msgpack arrays, so the order of their fields is part of the file format.
// A package, type, class or feature is given by its place in its list, from 1; 0 is none.
type (
	storedMetamodel struct {
		Inferred bool
		Style    Style
		Packages []storedPackage
		Types    []storedType
		Classes  []storedClass
		Features []storedFeature
	}
	storedPackage struct {
		Name, URI, Prefix, Mapped string
		Parent                    int
	}
	storedType struct {
		Package            int
		Name, Java, Mapped string
		Enum               bool
		Literals           []Literal
	}
	storedClass struct {
		Package      int
		Name, Mapped string
		Abstract     bool
		Supers       []int
		From, To     int
	}
	storedFeature struct {
		Owner                  int
		Name, Mapped           string
		Lower, Upper           int
		Flags                  int
		Type, Target, Opposite int
		Default                *string
	}
)

// flags lists the bits of storedFeature.Flags, lowest first.
func (f *Feature) flags() []*bool {
	return []*bool{&f.Transient, &f.Derived, &f.ID, &f.Unsettable, &f.AsElement, &f.Containment, &f.Backward, &f.AsContent}
}

// Encode returns the metamodel as a graph stores it.
func (m *Metamodel) Encode() ([]byte, error) {
	packages, types, classes, features := places(m.Packages), places(m.Types), places(m.Classes), places(m.Features)
	s := storedMetamodel{Inferred: m.Inferred, Style: m.Style}
	for _, p := range m.Packages {
		s.Packages = append(s.Packages, storedPackage{p.Name, p.URI, p.Prefix, p.Mapped, packages[p.Parent]})
	}
	for _, t := range m.Types {
		s.Types = append(s.Types, storedType{packages[t.Package], t.Name, t.Java, t.Mapped, t.Enum, t.Literals})
	}
	for _, c := range m.Classes {
		var supers []int
		for _, super := range c.Supers {
			supers = append(supers, classes[super])
		}
		s.Classes = append(s.Classes, storedClass{
			packages[c.Package], c.Name, c.Mapped, c.Abstract, supers, features[c.From], features[c.To],
		})
	}
	for _, f := range m.Features {
		flags := 0
		for bit, set := range f.flags() {
			if *set {
				flags |= 1 << bit
			}
		}
		s.Features = append(s.Features, storedFeature{
			classes[f.Owner], f.Name, f.Mapped, f.Lower, f.Upper, flags,
			types[f.Type], classes[f.Target], features[f.Opposite], f.Default,
		})
	}
	out := bytes.NewBuffer([]byte{version})
	encoder := msgpack.NewEncoder(out)
	encoder.UseArrayEncodedStructs(true)
	encoder.UseCompactInts(true)
	err := encoder.Encode(s)
	return out.Bytes(), err
}

func places[T any](list []*T) map[*T]int {
	place := make(map[*T]int, len(list))
	for i, item := range list {
		place[item] = i + 1
	}
	return place
}

// Decode reads what Encode wrote, and links it.
func Decode(data []byte) (*Metamodel, error) {
	if len(data) == 0 || data[0] != version {
		return nil, errors.New("the stored metamodel was written by a newer version of tgdb")
	}
	var s storedMetamodel
	if err := unmarshal(data[1:], &s); err != nil {
		return nil, fmt.Errorf("the stored metamodel is unreadable: %w", err)
	}
	m, ok := s.restore()
	if !ok {
		return nil, fmt.Errorf("a package, class or feature %w", errInconsistent)
	}
	return m, m.Link()
}

// unmarshal first skips through the data, which proves that each list is as long as it claims
// before memory is set aside for it.
func unmarshal(data []byte, into any) error {
	if err := msgpack.NewDecoder(bytes.NewReader(data)).Skip(); err != nil {
		return err
	}
	return msgpack.Unmarshal(data, into)
}

func (s *storedMetamodel) restore() (m *Metamodel, ok bool) {
	m = &Metamodel{
		Inferred: s.Inferred, Style: s.Style,
		Packages: blank[Package](len(s.Packages)), Types: blank[DataType](len(s.Types)),
		Classes: blank[Class](len(s.Classes)), Features: blank[Feature](len(s.Features)),
	}
	ok = true
	for i, p := range s.Packages {
		*m.Packages[i] = Package{p.Name, p.URI, p.Prefix, optional(m.Packages[:i], p.Parent, &ok), p.Mapped}
	}
	for i, t := range s.Types {
		*m.Types[i] = DataType{required(m.Packages, t.Package, &ok), t.Name, t.Java, t.Enum, t.Literals, t.Mapped}
	}
	for i, c := range s.Classes {
		class := m.Classes[i]
		*class = Class{Package: required(m.Packages, c.Package, &ok), Name: c.Name, Mapped: c.Mapped, Abstract: c.Abstract}
		for _, super := range c.Supers {
			class.Supers = append(class.Supers, required(m.Classes, super, &ok))
		}
		if c.From != 0 {
			class.From, class.To = required(m.Features, c.From, &ok), required(m.Features, c.To, &ok)
		}
	}
	for i, f := range s.Features {
		*m.Features[i] = Feature{
			Owner: required(m.Classes, f.Owner, &ok), Name: f.Name, Mapped: f.Mapped, Lower: f.Lower, Upper: f.Upper,
			Type: optional(m.Types, f.Type, &ok), Default: f.Default,
			Target: optional(m.Classes, f.Target, &ok), Opposite: optional(m.Features, f.Opposite, &ok),
		}
		for bit, set := range m.Features[i].flags() {
			*set = f.Flags>>bit&1 != 0
		}
	}
	return m, ok
}

func blank[T any](n int) []*T {
	list := make([]*T, n)
	for i := range list {
		list[i] = new(T)
	}
	return list
}

func required[T any](list []*T, place int, ok *bool) *T {
	if place < 1 || place > len(list) {
		*ok = false
		return nil
	}
	return list[place-1]
}

func optional[T any](list []*T, place int, ok *bool) *T {
	if place == 0 {
		return nil
	}
	return required(list, place, ok)
}
