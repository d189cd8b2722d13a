package mvtree

import (
	"math"
	"math/bits"

	"github.com/mvrel/mvrel/pkg/prob"
)

// pair is a [prob.Float] without its scale, and with a low word that is
// renormalized only by plus. That makes it several times as fast.
type pair struct{ hi, lo float64 }

func (x pair) times(y pair) pair {
	hi := float64(x.hi * y.hi)
	return pair{hi, math.FMA(x.hi, y.hi, -hi) + (x.hi*y.lo + x.lo*y.hi)}
}

// plus has an error relative to the sizes of its operands, as the bound of [Value] allows.
func (x pair) plus(y pair) pair {
	sum := x.hi + y.hi
	fromY := sum - x.hi
	lo := (x.hi - (sum - fromY)) + (y.hi - fromY) + (x.lo + y.lo)
	hi := sum + lo
	return pair{hi, lo - (hi - sum)}
}

// products holds, for each byte of a mask, the product of the weights for each value of it.
type products [][256]pair

func newProducts(weights []prob.Float) products {
	tables := make(products, (len(weights)+7)/8)
	for place := range tables {
		table := &tables[place]
		table[0] = pair{hi: 1}
		for pattern := 1; pattern < 1<<min(8, len(weights)-8*place); pattern++ {
			hi, lo := weights[8*place+bits.TrailingZeros(uint(pattern))].Words()
			table[pattern] = table[pattern&(pattern-1)].times(pair{hi, lo}).plus(pair{})
		}
	}
	return tables
}

// quickValue is [evaluate] at -1 and at 1 together, for a generator tree of one
// word and many terms. It declines a value so small that underflow may matter.
func (c *Circuit) quickValue(w *Weights[prob.Float]) (value, size prob.Float, ok bool) {
	if c.layout.Words() > 1 || len(c.factors) < 256 {
		return value, size, false
	}
	type result struct {
		pair
		size float64
	}
	steps, misses, slot := newProducts(w.step), newProducts(w.miss), c.planOnce().slot
	values := make([]result, c.plan.slots)
	for i := range c.nodes {
		var r result
		switch n := &c.nodes[i]; n.kind {
		case split:
			return value, size, false
		case constant:
			r = result{pair{hi: float64(n.a * (1 - n.b&1*2))}, float64(n.a)}
		case product:
			a, b := values[slot[n.a]], values[slot[n.b]]
			r = result{a.times(b.pair).plus(pair{}), a.size * b.size}
		default:
			for term := n.a; term < n.b; term++ {
				monomial, koszul := c.masks[2*term], c.masks[2*term+1]
				x, y := pair{hi: 1}, pair{hi: 1}
				for place := range steps {
					x, y = x.times(steps[place][byte(monomial)]), y.times(misses[place][byte(koszul)])
					monomial, koszul = monomial>>8, koszul>>8
				}
				x = x.times(y)
				factor := &values[slot[c.factors[term]]]
				r = result{r.plus(x.times(factor.pair)), r.size + x.hi*factor.size}
			}
			if n.kind != sum {
				r.pair = pair{-r.hi, -r.lo}
			}
			if n.kind == quotient {
				r = result{r.plus(pair{hi: 1}), r.size + 1}
			}
		}
		values[slot[i]] = r
	}
	root := values[slot[c.root()]]
	if !(root.size > 0x1p-600 && root.size < 0x1p300) {
		return value, size, false
	}
	return prob.FromWords(root.hi, root.lo), prob.NewFloat(root.size), true
}
