package mvtree

import (
	"math"
	"math/rand/v2"

	"github.com/mvrel/mvrel/pkg/budget"
)

// Bytes returns about how much memory the tree holds.
func (t *Tree) Bytes() int { return 40 * len(t.generators) }

// Steps estimates the work of walking the first depth dimensions, or all if depth
// is 0, in terms. It follows random pivots down (Knuth 1975), the same ones every
// time. It is good to a small factor, but too high where nodes recur.
func (t *Tree) Steps(depth int, b *budget.Budget) (float64, error) {
	const probes = 96
	w, random, total := t.Walker(depth), rand.New(rand.NewPCG(1, 1)), 0.0
	term := w.reserve(1)
	for probe := 0; probe < probes && b.Err() == nil; probe++ {
		list, trie, nodes := t.generators, t.trie, 1.0
		w.stack = w.stack[:0]
		for room := w.circuit.dimensions; len(list) > 0; room-- {
			count := float64(len(list) / w.words)
			if total += nodes * count; room == 1 {
				break
			}
			// Later pivots have more below them, so they are drawn more often.
			pivot := min(int(count*math.Sqrt(random.Float64())), int(count)-1)
			nodes *= count * count / float64(2*pivot+1)
			total += nodes * min(float64(pivot*w.words), 4096) / 64
			mark := len(w.stack)
			w.colon(list, trie, pivot, term)
			list, trie = w.largestPart(w.stack[mark:]), nil
		}
	}
	return total / probes, b.Err()
}

// largestPart returns the part of a colon ideal that a path leads into.
func (w *Walker) largestPart(list []uint64) (largest []uint64) {
	for len(list) > 0 {
		var part []uint64
		if part, list = w.detach(list); len(part) > len(largest) {
			largest = part
		}
	}
	return largest
}
