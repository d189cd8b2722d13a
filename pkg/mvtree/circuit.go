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

	"github.com/mvrel/mvrel/pkg/ideal"
	"github.com/mvrel/mvrel/pkg/prob"
)

// Circuit is a Poincaré series, or a part of one, in factored form. It is safe
// for concurrent use.
type Circuit struct {
	layout *ideal.Layout
	// dimensions is how many dimensions are right; the others may be missing.
	dimensions int
	// large marks a part of a generator tree with many generators.
	large bool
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
