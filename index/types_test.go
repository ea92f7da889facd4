package index_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
)

type records map[storage.Key][]byte

func (r records) Put(k storage.Key, value []byte)   { r[k] = value }
func (r records) Delete(k storage.Key)              { delete(r, k) }
func (r records) get(k storage.Key) ([]byte, error) { return r[k], nil }

func (r records) types() *index.Types {
	x := new(index.Types)
	x.Open(run.NewSpace(1, r.get, 1<<20), 0)
	return x
}

func TestTypesAreReadBackAtEveryDensity(t *testing.T) {
	const end = 200_000
	for _, step := range []uint32{1, 2, 15, 16, 17, 1000, 65_535, 65_536} {
		t.Run(fmt.Sprint("one in ", step), func(t *testing.T) {
			stored := records{}
			x := stored.types()
			members := map[graph.ClassID][]uint32{}
			for handle := uint32(1); handle < end; handle++ {
				class := graph.ClassID(4 + min(handle%step, 1))
				x.Add(class, handle)
				members[class] = append(members[class], handle)
			}
			x.Flush(stored)
			for _, span := range [][2]uint32{{0, end}, {65_535, 65_537}, {70_001, 131_073}, {131_072, 131_072}} {
				for _, classes := range [][]graph.ClassID{{4}, {5}, {4, 5, 6}} {
					var got, want []uint32
					for _, class := range classes {
						want = append(want, members[class]...)
					}
					slices.Sort(want)
					want = slices.DeleteFunc(want, func(handle uint32) bool { return handle < span[0] || handle >= span[1] })
					stored.types().Each(classes, span[0], span[1], func(handle uint32) bool {
						got = append(got, handle)
						return true
					})
					if !slices.Equal(got, want) {
						t.Errorf("classes %v within %v have %d members, want %d", classes, span, len(got), len(want))
					}
				}
			}
		})
	}
}
