package mvtree

import (
	"errors"
	"slices"

	"github.com/mvrel/mvrel/internal/packed"
	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/ideal"
)

// Tree is the tree whose pivots are generators. Pivot g_i of a node contributes
// g_i times the tree of (g_1, ..., g_i-1) : g_i, one dimension up. The variables
// among a colon ideal's generators stay a Koszul factor, and its parts with
// disjoint supports multiply. It is safe for concurrent use.
type Tree struct {
	layout     *ideal.Layout
	generators []uint64
	trie       *packed.Trie // nil for a short list
}

// NewTree returns an ideal's tree.
func NewTree(i *ideal.Ideal) *Tree {
	t := &Tree{layout: i.Layout(), generators: i.Packed()}
	if needsTrie(t.generators, t.layout.Words()) {
		t.trie = new(packed.Trie)
		t.trie.Index(t.generators, t.layout.Words())
	}
	return t
}

// needsTrie reports whether a list is long enough for a trie to beat a scan.
func needsTrie(list []uint64, words int) bool {
	if words == 1 {
		return len(list) > 1024
	}
	return len(list) > 128*words
}

// Layout returns how the multidegrees are packed.
func (t *Tree) Layout() *ideal.Layout { return t.layout }

// Subtree is a range of the pivots of one node, with all below them. Path holds
// the pivots that lead there from the root; each leads to the largest part of
// its colon ideal.
type Subtree struct {
	Path     []int
	From, To int
}

// Root returns the whole tree.
func (t *Tree) Root() Subtree { return Subtree{To: len(t.generators) / t.layout.Words()} }

// Whole returns the circuit of the first depth dimensions, or of all if depth is 0.
func (t *Tree) Whole(depth int, b *budget.Budget) (*Circuit, error) {
	c, _, err := t.Walker(depth).Walk(t.Root(), nil, b)
	return c, err
}

// Walker walks subtrees one after another, reusing its memory.
type Walker struct {
	tree  *Tree
	words int
	depth int

	circuit *Circuit
	stack   []uint64 // the generators of the nodes under way
	tries   []*packed.Trie
	memo    memo
	budget  *budget.Budget
	charged int

	stop     func() bool
	walked   int // terms
	due      int // the count of terms at which to look up from the work
	earliest int // and before which not to stop
	stopped  bool
	failed   bool
	path     []int
	rest     []Subtree
}

// Walker returns a walker of the first depth dimensions, or of all if depth is 0.
func (t *Tree) Walker(depth int) *Walker {
	return &Walker{tree: t, words: t.layout.Words(), depth: depth, circuit: newCircuit(t.layout, depth)}
}

var errNoSuchSubtree = errors.New("the subtree is not one of this tree")

// Walk returns the circuit of a subtree, which is valid until the next Walk.
//
// Unless stop is nil, the walk may end early: when stop says so, which it asks
// now and then after making progress, or when the circuit is as large as is
// good to hold. The circuit and the subtrees returned then add up to the whole.
// The subtrees nearest the root come first.
func (w *Walker) Walk(s Subtree, stop func() bool, b *budget.Budget) (*Circuit, []Subtree, error) {
	c := newCircuit(w.tree.layout, w.depth)
	c.nodes, c.masks, c.factors = append(w.circuit.nodes[:0], c.nodes...), w.circuit.masks[:0], w.circuit.factors[:0]
	w.circuit, w.budget, w.stop, w.path, w.rest = c, b, stop, w.path[:0], nil
	w.charged, w.walked, w.due, w.earliest, w.stopped, w.failed = 0, 0, 8, 0, false, false
	w.memo.reset()
	w.resume(w.tree.generators, s, c.dimensions)
	b.Release(w.charged)
	if err := b.Err(); err != nil {
		return nil, nil, err
	}
	if w.failed {
		return nil, nil, errNoSuchSubtree
	}
	slices.Reverse(w.rest)
	return c, w.rest, nil
}

// resume goes down a subtree's path. The terms of the nodes on it, and the 1s of
// their series, belong to the walks that were cut short there.
func (w *Walker) resume(list []uint64, s Subtree, room int) ref {
	kind := shifted
	if len(w.path) == 0 {
		kind = sum
	}
	if count := len(list) / w.words; len(s.Path) == 0 {
		if w.failed = s.From < 0 || s.From > s.To || s.To > count; w.failed {
			return zero
		}
		return w.pivots(kind, list, s.From, s.To, room, stop(w.stop != nil))
	} else if w.failed = s.Path[0] < 0 || s.Path[0] >= count || room < 2; w.failed {
		return zero
	}
	term, mark := w.reserve(1), len(w.stack)
	w.colon(list, w.rootTrie(kind), s.Path[0], term)
	others, largest := w.parts(w.stack[mark:], room-1, true)
	w.path = append(w.path, s.Path[0])
	below := w.resume(largest, Subtree{s.Path[1:], s.From, s.To}, room-1)
	w.circuit.factors[term] = w.multiply(others, below)
	w.stack = w.stack[:mark]
	return w.circuit.add(node{kind: kind, a: term, b: term + 1})
}

// stop says whether a node may be left unfinished.
type stop bool

func (w *Walker) rootTrie(k kind) *packed.Trie {
	if k == sum {
		return w.tree.trie
	}
	return nil
}

// pivots walks some pivots of a node, whose terms are wanted for room more dimensions.
func (w *Walker) pivots(k kind, list []uint64, from, to, room int, mayStop stop) ref {
	c, words := w.circuit, w.words
	trie := w.rootTrie(k)
	if trie == nil && room > 1 && needsTrie(list[:(to-from)*words], words) {
		trie = w.borrowTrie(list[:to*words])
		defer func() { w.tries = append(w.tries, trie) }()
	}
	first := w.reserve(to - from)
	term := first
	for i := from; i < to && !w.failed; i++ {
		if w.stopped && bool(mayStop) {
			w.rest = append(w.rest, Subtree{slices.Clone(w.path), i, to})
			break
		}
		factor := one
		if i == 0 || room == 1 {
			monomial, koszul := c.term(term)
			for j := range monomial {
				monomial[j], koszul[j] = list[i*words+j], 0
			}
		} else {
			mark := len(w.stack)
			if w.colon(list, trie, i, term); len(w.stack) > mark {
				w.path = append(w.path, i)
				others, largest := w.parts(w.stack[mark:], room-1, mayStop)
				factor = w.multiply(others, w.quotient(largest, room-1, mayStop))
				w.path, w.stack = w.path[:len(w.path)-1], w.stack[:mark]
			}
		}
		c.factors[term] = factor
		term++
		if w.walked++; w.walked >= w.due {
			w.lookUp()
		}
	}
	return c.add(node{kind: k, a: first, b: term})
}

func (w *Walker) borrowTrie(list []uint64) *packed.Trie {
	trie := new(packed.Trie)
	if last := len(w.tries) - 1; last >= 0 {
		trie, w.tries = w.tries[last], w.tries[:last]
	}
	trie.Index(list, w.words)
	return trie
}

// reserve makes room for a node's terms in a row, and returns the first.
func (w *Walker) reserve(count int) int32 {
	c := w.circuit
	first := len(c.factors)
	c.factors, c.masks = lengthen(c.factors, count), lengthen(c.masks, 2*count*w.words)
	return int32(first)
}

// lengthen adds entries of any value, doubling the room when it must.
func lengthen[T any](list []T, count int) []T {
	if len(list)+count > cap(list) {
		list = slices.Grow(list, len(list)+count)
	}
	return list[:len(list)+count]
}

// colon fills in a pivot's term, and pushes the generators of its colon ideal
// that are not variables.
func (w *Walker) colon(list []uint64, trie *packed.Trie, pivot int, term int32) {
	monomial, koszul := w.circuit.term(term)
	for j := range monomial {
		monomial[j] = list[pivot*w.words+j]
	}
	if trie != nil {
		w.stack = trie.Colon(w.stack, pivot, koszul)
	} else {
		w.stack = packed.Colon(w.stack, list[:pivot*w.words], monomial, koszul)
	}
}

// parts splits a list into parts with disjoint supports. It returns the largest
// and the product of the others, which it walks to their ends.
func (w *Walker) parts(list []uint64, room int, mayStop stop) (others ref, largest []uint64) {
	others = one
	before := w.walked
	for len(list) > 0 {
		var part []uint64
		if part, list = w.detach(list); len(part) > len(largest) {
			part, largest = largest, part
		}
		if len(part) > 0 {
			others = w.multiply(others, w.quotient(part, room, false))
		}
	}
	if mayStop && w.walked > before {
		// Whoever resumes here walks the others again, so let that be at most half the work.
		w.earliest = max(w.earliest, 2*w.walked-before)
	}
	return others, largest
}

// detach takes from a list, in place, the part that its last generator is in.
func (w *Walker) detach(list []uint64) (part, rest []uint64) {
	words, mark := w.words, len(w.stack)
	if len(list) <= words {
		return list, nil
	}
	w.stack = lengthen(w.stack, words+len(list))
	support, linked := w.stack[mark:mark+words], w.stack[mark+words:mark+words]
	w.stack = w.stack[:mark]
	if packed.Link(list, support) {
		return list, nil
	}
	rest = list[:0]
	for i := 0; i < len(list); i += words {
		if m := list[i : i+words]; packed.Meets(m, support) {
			linked = append(linked, m...)
		} else {
			rest = append(rest, m...)
		}
	}
	copy(list[len(rest):], linked)
	return list[len(rest):], rest
}

func (w *Walker) multiply(a, b ref) ref {
	if a == one {
		return b
	}
	return w.circuit.add(node{kind: product, a: a, b: b})
}

// quotient returns the series of the ring modulo an ideal.
func (w *Walker) quotient(list []uint64, room int, mayStop stop) ref {
	count := len(list) / w.words
	if !w.memo.wants(count) {
		return w.pivots(quotient, list, 0, count, room, mayStop)
	}
	needed := min(room, count)
	if w.depth == 0 {
		needed = 0
	}
	hash, known := w.memo.find(list, count, needed)
	if known != zero {
		return known
	}
	before := w.walked
	known = w.pivots(quotient, list, 0, count, room, mayStop)
	if !w.stopped || !bool(mayStop) {
		w.memo.keep(hash, list, needed, known, w.walked-before)
	}
	return known
}

// batchBytes is a size of circuit that is still evaluated from the caches.
const batchBytes = 16 << 20

// lookUp charges the budget and decides whether to stop.
func (w *Walker) lookUp() {
	w.due = w.walked + min(4*w.walked, 1024)
	held := 2*w.circuit.Bytes() + w.memo.bytes()
	w.failed = w.failed || !w.budget.Take(held-w.charged) || w.budget.Err() != nil
	w.charged = held
	if w.stop != nil && w.walked >= w.earliest && !w.stopped {
		// A memo that pays would be lost with the circuit.
		full := int64(held) > w.budget.Left() || held > 2*batchBytes && w.memo.saved < 2*w.walked
		w.stopped = full || w.stop()
	}
}
