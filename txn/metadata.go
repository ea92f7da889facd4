package txn

import (
	"bytes"
	"errors"
	"slices"
)

// Metadata returns the blob that the graph keeps under a key, or nil. Higher layers keep a verifier
// there, and what an export needs to know about the imported files.
func (g *Graph) Metadata(key string) []byte {
	if number := slices.Index(g.header.Metadata, key); number >= 0 && key != "" {
		return g.mustGet(tableMetadata, uint32(number))
	}
	return nil
}

// MetadataKeys returns the keys that have a blob, sorted.
func (g *Graph) MetadataKeys() []string {
	return slices.DeleteFunc(slices.Sorted(slices.Values(g.header.Metadata)), func(key string) bool { return key == "" })
}

// SetMetadata keeps a blob under a key. A nil value removes it.
func (g *Graph) SetMetadata(key string, value []byte) error {
	if err := g.edit(); err != nil {
		return err
	}
	if key == "" {
		return errors.New("metadata needs a key")
	}
	keys := &g.header.Metadata
	number := slices.Index(*keys, key)
	if value == nil {
		if number >= 0 {
			(*keys)[number] = ""
			g.tx.writer.Delete(g.key(tableMetadata, uint32(number)))
		}
		return nil
	}
	if number < 0 {
		if number = slices.Index(*keys, ""); number < 0 {
			number, *keys = len(*keys), append(*keys, "")
		}
		(*keys)[number] = key
	}
	g.tx.writer.Put(g.key(tableMetadata, uint32(number)), bytes.Clone(value))
	return nil
}
