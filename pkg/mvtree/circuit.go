// Package mvtree builds Mayer–Vietoris trees of monomial ideals (Sáenz-de-Cabezón
// 2009), and reads from them numerators, probabilities, ranks and Betti numbers.
//
// A tree supports a free resolution. Its multigraded Poincaré series P has a
// term t^d·m for each basis element of dimension d and multidegree m; at t = -1
// it is the Hilbert numerator. Either pivot rule records P, factored, as a
// [Circuit], and everything else is an evaluation of that.
package mvtree

import (
	"math"
	"sync"

	"github.com/mvrel/mvrel/internal/packed"
	"github.com/mvrel/mvrel/pkg/ideal"
	"github.com/mvrel/mvrel/pkg/prob"
)

// Circuit is a Poincaré series, or a part of one, in factored form. It is safe
// for concurrent use.
type Circuit struct {
	layout *ideal.Layout
	// dimensions is how many dimensions are right; the others may be missing.
	dimensions int
	// nodes has children before parents. It starts with zero and one, and ends with the root.
	nodes []node
	// A term is a monomial, times (1 + t·x) for each x of a Koszul set, times a node.
	masks   []uint64 // per term: the monomial, then the Koszul set
	factors []ref    // per term

	planned sync.Once
	plan    plan
	counted sync.Once
	terms   prob.Float
}

// A ref is a node's position.
type ref = int32

const (
	zero ref = iota
	one
)

type node struct {
	kind    kind
	a, b, c int32
	bit     int32
}

type kind int32

const (
	constant kind = iota // a·t^b
	sum                  // the terms from a up to b
	shifted              // t times that
	quotient             // 1 + t times that: the series of the ring modulo an ideal
	product              // a·b
	split                // a + x·(b + t·c), where x is the power that bit stands for
)

const allDimensions = math.MaxInt32

// Bytes that a term or node takes, evaluation included, apart from a term's masks.
const (
	termBytes = 8
	nodeBytes = 64
)

func newCircuit(layout *ideal.Layout, depth int) *Circuit {
	c := &Circuit{layout: layout, dimensions: allDimensions, nodes: []node{{}, {a: 1}}}
	if depth > 0 {
		c.dimensions = min(depth, allDimensions)
	}
	return c
}

func (c *Circuit) add(n node) ref {
	c.nodes = append(c.nodes, n)
	return ref(len(c.nodes) - 1)
}

func (c *Circuit) root() ref { return ref(len(c.nodes) - 1) }

func (c *Circuit) term(i int32) (monomial, koszul []uint64) {
	words := c.layout.Words()
	masks := c.masks[2*int(i)*words:][:2*words]
	return masks[:words], masks[words:]
}

// Layout returns how the multidegrees are packed.
func (c *Circuit) Layout() *ideal.Layout { return c.layout }

// Bytes returns about how much memory the circuit holds.
func (c *Circuit) Bytes() int {
	return 8*len(c.masks) + termBytes*len(c.factors) + nodeBytes*len(c.nodes)
}

// children returns a node's children, using a buffer if they are not in a row already.
func (c *Circuit) children(n *node, buffer *[3]ref) []ref {
	*buffer = [3]ref{n.a, n.b, n.c}
	switch n.kind {
	case constant:
		return nil
	case product:
		return buffer[:2]
	case split:
		return buffer[:]
	}
	return c.factors[n.a:n.b]
}

// A plan lays out an evaluation.
type plan struct {
	// slot says where each node's value lives. A slot is used again once all
	// parents have read it, and never by one of them.
	slot  []int32
	slots int
	// length is the number of coefficients in each node's series in t.
	length  []int32
	longest int
	// additions is the most that any number passes through, on its way to the root.
	additions int
}

func (c *Circuit) planOnce() *plan {
	c.planned.Do(func() {
		c.plan.assignSlots(c)
		c.plan.measure(c)
	})
	return &c.plan
}

func (p *plan) assignSlots(c *Circuit) {
	var buffer [3]ref
	// Going from the root down, a node's life starts at its last parent and ends at itself.
	p.slot, p.slots = make([]int32, len(c.nodes)), 3
	p.slot[c.root()] = 2
	p.slot[one] = 1
	var free []int32
	for i := c.root(); i > one; i-- {
		for _, child := range c.children(&c.nodes[i], &buffer) {
			if child <= one || p.slot[child] != 0 {
				continue
			}
			if len(free) == 0 {
				free = append(free, int32(p.slots))
				p.slots++
			}
			p.slot[child], free = free[len(free)-1], free[:len(free)-1]
		}
		if p.slot[i] == 0 { // nothing reads it
			p.slot[i] = 2
		} else if i != c.root() {
			free = append(free, p.slot[i])
		}
	}
}

func (p *plan) measure(c *Circuit) {
	p.length = make([]int32, len(c.nodes))
	additions := make([]int, len(c.nodes))
	for i, n := range c.nodes {
		length := 0
		switch n.kind {
		case constant:
			length = int(min(n.a, 1) * (n.b + 1))
		case product:
			length = max(0, int(p.length[n.a]+p.length[n.b]-1))
			additions[i] = additions[n.a] + additions[n.b] + length
		case split:
			length = int(max(p.length[n.a], p.length[n.b], p.length[n.c]+min(p.length[n.c], 1)))
			additions[i] = max(additions[n.a], additions[n.b], additions[n.c]) + 2
		default:
			for term := n.a; term < n.b; term++ {
				_, koszul := c.term(term)
				length = max(length, int(p.length[c.factors[term]])+packed.Degree(koszul))
				additions[i] = max(additions[i], additions[c.factors[term]])
			}
			if additions[i] += int(n.b - n.a); n.kind != sum {
				length++
			}
		}
		p.length[i] = int32(min(length, c.dimensions))
		p.longest = max(p.longest, int(p.length[i]))
	}
	p.additions = additions[c.root()]
}
