package mvtree

import (
	"github.com/mvrel/mvrel/pkg/ideal"
	"github.com/mvrel/mvrel/pkg/prob"
)

// Weights are the numbers that take the place of a layout's bits, so that each
// power x^s becomes P(x >= s). They are safe for concurrent use.
type Weights[T prob.Number[T]] struct {
	// Per bit: the probability of its exponent or more; the same given the bit
	// before it, or 0 if that cannot be; and 1 minus that, free of cancellation.
	tail, step, miss []T
	one              T
	epsilon          prob.Float
	// roundings bounds the error of a product of weights for distinct bits, in epsilons.
	roundings int
}

// Weigh returns the weights of components that have every state of the layout.
func Weigh[T prob.Number[T]](layout *ideal.Layout, components prob.Table[T]) *Weights[T] {
	bits := layout.Bits()
	all := make([]T, 3*bits)
	w := &Weights[T]{all[:bits], all[bits : 2*bits], all[2*bits:], components.One, components.Epsilon, bits * (4*components.States() + 4)}
	for variable := range layout.Variables() {
		from, to := layout.Span(variable)
		if from == to {
			continue
		}
		pmf := components.Row(variable)
		_, end := layout.Power(to - 1)
		tail := prob.Sum(pmf[end:])
		for bit := to - 1; bit >= from; bit-- {
			start := 0
			if bit > from {
				_, start = layout.Power(bit - 1)
			}
			between := prob.Sum(pmf[start:end])
			w.tail[bit], w.miss[bit] = tail, w.one
			if tail, end = tail.Add(between), start; tail.Sign() > 0 {
				w.step[bit], w.miss[bit] = w.tail[bit].Quo(tail), between.Quo(tail)
			}
		}
	}
	return w
}

// converted returns the weights in another arithmetic.
func converted[T prob.Number[T], U prob.Number[U]](w *Weights[T], convert func(T) U) *Weights[U] {
	each := func(from []T) []U {
		to := make([]U, len(from))
		for i, x := range from {
			to[i] = convert(x)
		}
		return to
	}
	return &Weights[U]{each(w.tail), each(w.step), each(w.miss), convert(w.one), w.epsilon, w.roundings}
}

// counting returns the weights under which a series at t = 1 counts its terms.
func counting(layout *ideal.Layout) *Weights[prob.Float] {
	ones, twos := make([]prob.Float, layout.Bits()), make([]prob.Float, layout.Bits())
	for bit := range ones {
		ones[bit], twos[bit] = prob.NewFloat(1), prob.NewFloat(2)
	}
	return &Weights[prob.Float]{tail: ones, step: ones, miss: twos, one: prob.NewFloat(1)}
}
