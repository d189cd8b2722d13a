package mvtree

import (
	"math"
	"math/rand/v2"

	"github.com/mvrel/mvrel/pkg/budget"
)

// Steps estimates the work of walking the first depth dimensions, or all if depth
// is 0, in terms. It follows random pivots down (Knuth 1975), the same ones every
// time. It is good to a small factor, but too high where nodes recur.
func (t *Tree) Steps(depth int, b *budget.Budget) (float64, error) {
	const probes = 96
	w, random, total := t.Walker(depth), rand.New(rand.NewPCG(1, 1)), 0.0
	term := w.reserve(1)
	for probe := 0; probe < probes && b.Err() == nil; probe++ {
		list, f, nodes := t.generators, finder{root: true}, 1.0
		w.stack = w.stack[:0]
		for room := w.circuit.dimensions; len(list) > 0; room-- {
			count := float64(len(list) / w.words)
			if total += nodes * count; room == 1 {
				break
			}
			// Later pivots have more below them, so they are drawn more often.
			pivot := min(int(count*math.Sqrt(random.Float64())), int(count)-1)
			nodes *= count * count / float64(2*pivot+1)
			if !f.root || t.slicing == nil {
				total += nodes * min(float64(pivot*w.words), 65536) / 256
			}
			mark := len(w.stack)
			w.colon(list, f, pivot, term)
			list, f = w.largestPart(w.stack[mark:]), finder{}
		}
	}
	return total / probes, b.Err()
}
