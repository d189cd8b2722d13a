package mvtree

import (
	"github.com/mvrel/mvrel/internal/packed"
	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/prob"
)

// Sums returns, per dimension, the sum of the probabilities of the terms, and a
// bound on the relative error of each. Their alternating partial sums are the
// truncation bounds.
func (c *Circuit) Sums(w *Weights[prob.Float], b *budget.Budget) (sums []prob.Float, relative float64, err error) {
	p := c.planOnce()
	if !fitsFloat64(w) {
		sums, err = c.wideSums(w, b)
		return sums, float64(2*(p.additions+w.roundings+1)) * prob.Epsilon, err
	}
	weights := make([]float64, 2*len(w.step))
	step, tail := weights[:len(w.step)], weights[len(w.step):]
	for bit := range step {
		step[bit], tail[bit] = w.step[bit].Float64(), w.tail[bit].Float64()
	}
	series, err := c.series(step, tail, b)
	sums = make([]prob.Float, len(series))
	for d, x := range series {
		sums[d] = prob.NewFloat(x)
	}
	return sums, float64(p.additions+4*len(step)+4) * 0x1.01p-53, err
}

// fitsFloat64 reports whether no product of weights underflows and no sum overflows.
func fitsFloat64(w *Weights[prob.Float]) bool {
	least := 1.0
	for _, step := range w.step {
		if step.Sign() > 0 {
			least *= step.Float64()
		}
	}
	return least > 0x1p-960 && len(w.step) < 480
}

// series returns the root's coefficients under float64 weights.
func (c *Circuit) series(step, tail []float64, b *budget.Budget) ([]float64, error) {
	p := c.planOnce()
	stride := p.longest + 1
	if !b.Take(8 * stride * (p.slots + 1)) {
		return nil, b.Err()
	}
	defer b.Release(8 * stride * (p.slots + 1))
	values := make([]float64, stride*(p.slots+1))
	scratch := values[stride*p.slots:]
	at := func(i ref) []float64 { return values[stride*int(p.slot[i]):][:p.length[i]] }
	for i, n := range c.nodes {
		value := at(ref(i))
		if clear(value); len(value) == 0 {
			continue
		}
		switch n.kind {
		case constant:
			if int(n.b) < len(value) {
				value[n.b] = float64(n.a)
			}
		case product:
			for d, x := range at(n.a) {
				addMultiple(value[d:], x, at(n.b))
			}
		case split:
			copy(value, at(n.a))
			addMultiple(value, tail[n.bit], at(n.b))
			addMultiple(value[1:], tail[n.bit], at(n.c))
		default:
			if n.kind == quotient {
				value[0] = 1
			}
			if n.kind != sum {
				value = value[1:]
			}
			for term := n.a; term < n.b; term++ {
				monomial, koszul := c.term(term)
				x, factor := 1.0, scratch[:copy(scratch, at(c.factors[term]))]
				for bit := range packed.Variables(monomial) {
					x *= step[bit]
				}
				for bit := range packed.Variables(koszul) {
					if len(factor) < len(value) {
						factor = append(factor, 0)
					}
					for d := len(factor) - 1; d > 0; d-- {
						factor[d] += step[bit] * factor[d-1]
					}
				}
				addMultiple(value, x, factor)
			}
		}
		if i%4096 == 4095 && b.Err() != nil {
			break
		}
	}
	return at(c.root()), b.Err()
}

func addMultiple(to []float64, x float64, from []float64) {
	from = from[:min(len(from), len(to))]
	to = to[:len(from)]
	for d, y := range from {
		to[d] += x * y
	}
}

// wideSums is series for weights whose products leave the range of float64.
func (c *Circuit) wideSums(w *Weights[prob.Float], b *budget.Budget) ([]prob.Float, error) {
	p := c.planOnce()
	size := 24 * p.longest * p.slots
	if !b.Take(size) {
		return nil, b.Err()
	}
	defer b.Release(size)
	values, scratch := make([]prob.Float, p.longest*p.slots), make([]prob.Float, p.longest)
	at := func(i ref) []prob.Float { return values[p.longest*int(p.slot[i]):][:p.length[i]] }
	for i := 0; i < len(c.nodes) && b.Take(0); i++ {
		n, value := c.nodes[i], at(ref(i))
		add := func(shift int, x prob.Float, from ...prob.Float) {
			for d := shift; d < min(len(value), shift+len(from)); d++ {
				value[d] = value[d].AddProduct(x, from[d-shift])
			}
		}
		switch clear(value); n.kind {
		case constant:
			add(int(n.b), w.one, w.one.Int(int(n.a)))
		case product:
			for d, x := range at(n.a) {
				add(d, x, at(n.b)...)
			}
		case split:
			copy(value, at(n.a))
			add(0, w.tail[n.bit], at(n.b)...)
			add(1, w.tail[n.bit], at(n.c)...)
		default:
			if n.kind == quotient {
				value[0] = w.one
			}
			for term := n.a; term < n.b; term++ {
				monomial, koszul := c.term(term)
				factor := scratch[:copy(scratch, at(c.factors[term]))]
				for bit := range packed.Variables(koszul) {
					if len(factor) < len(value) {
						factor = append(factor, prob.Float{})
					}
					for d := len(factor) - 1; d > 0; d-- {
						factor[d] = factor[d].AddProduct(w.step[bit], factor[d-1])
					}
				}
				add(n.shift(), times(w.one, w.step, monomial), factor...)
			}
		}
	}
	return at(c.root()), b.Err()
}

// shift is the power of t that a node's terms are multiplied by.
func (n node) shift() int { return int(min(1, n.kind-sum)) }
