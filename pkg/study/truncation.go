package study

import (
	"fmt"

	"github.com/mvrel/mvrel/pkg/prob"
)

// bounds returns the level's bounds, which start out as 0 and 1.
func (l *Level) bounds() *Bounds {
	if l.Bounds == nil {
		l.Bounds = &Bounds{Upper: prob.NewFloat(1)}
	}
	return l.Bounds
}

func (b *Bounds) atLeast(lower prob.Float) { b.Lower = prob.Max(b.Lower, lower) }
func (b *Bounds) atMost(upper prob.Float)  { b.Upper = prob.Min(b.Upper, upper) }

func (s *solver) truncations(l *Level, r reading) error {
	for _, failure := range [...]bool{false, true} {
		if !s.truncates(failure) {
			continue
		}
		t, err := s.sums(l.Level, failure)
		if err == nil {
			l.truncate(t, r, s.Depth)
			continue
		}
		what := "bounds.paths"
		if failure {
			what = "bounds.cuts"
		}
		if err := s.leaveOut(l.Level, what, s.withHint(s.id(l.Level, failure), err)); err != nil {
			return err
		}
	}
	return nil
}

// withHint names the flag that would help.
func (s *solver) withHint(id idealID, err error) error {
	if !id.listed() {
		if _, tooMany := s.family(id); tooMany != nil {
			return fmt.Errorf("%w; --side picks one side, and spares the try of the other", err)
		}
	}
	if s.Minimal {
		return fmt.Errorf("%w; bounds without --minimal cost less", err)
	}
	return fmt.Errorf("%w; --depth asks for fewer bounds, at less cost", err)
}

func (s *solver) sums(level int, failure bool) (tally, error) {
	n := need{Level: level, Method: MethodTree, Failure: failure, Sums: true, Depth: s.Depth}
	return s.recall(n, func(known need) bool { return known.Sums && known.Failure == failure }, func() (tally, error) {
		id := s.id(level, failure)
		if s.Minimal {
			minimal, err := s.minimal(id)
			if err != nil {
				return tally{}, err
			}
			n.Depth = 0
			return s.foldSeries(minimal, n)
		}
		r, err := s.route(id, n.Depth)
		if err == nil {
			err = r.tooLong()
		}
		if err != nil {
			return tally{}, err
		}
		return s.byTree(n)
	})
}

// truncate fills in the first depth bounds that a tree's sums give, or all.
//
// The sums alternate in sign and can be huge, so a late bound is found as the
// exact value less the terms after it, whenever that has the smaller error.
func (l *Level) truncate(t tally, r reading, depth int) {
	one, relative := prob.NewFloat(1), prob.NewFloat(t.Relative+0x1p-70)
	complete := t.Need.Depth == 0 || len(t.Sums) < t.Need.Depth
	// signed is what a dimension adds to the bound on the reliability.
	signed := func(d int) prob.Float {
		if d%2 == 1 != t.Need.Failure {
			return t.Sums[d].Neg()
		}
		return t.Sums[d]
	}
	bounds, margins := make([]prob.Float, len(t.Sums)), make([]prob.Float, len(t.Sums))
	var value, margin prob.Float
	if t.Need.Failure {
		value, margin = one, floatRounding
	}
	for d, sum := range t.Sums {
		value, margin = value.Add(signed(d)), margin.AddProduct(sum, relative)
		bounds[d], margins[d] = value, margin
	}
	value, margin = r.R, r.off.R.AddProduct(r.R.Abs(), floatRounding)
	for d := len(t.Sums) - 1; complete && d >= 0 && (d == len(t.Sums)-1 || margin.Cmp(margins[d]) < 0); d-- {
		bounds[d], margins[d] = value, margin
		value, margin = value.Sub(signed(d)), margin.AddProduct(t.Sums[d], relative)
	}
	b := l.bounds()
	if depth > 0 && depth < len(bounds) {
		bounds = bounds[:depth]
	} else if complete {
		exact := r.interval()
		b.atLeast(exact.Lower)
		b.atMost(exact.Upper)
	}
	for d := range bounds {
		if d%2 == 0 != t.Need.Failure {
			bounds[d] = bounds[d].Above(margins[d])
			b.atMost(bounds[d])
		} else {
			bounds[d] = bounds[d].Below(margins[d])
			b.atLeast(bounds[d])
		}
	}
	if t.Need.Failure {
		b.Cuts = bounds
	} else {
		b.Paths, l.Ranks = bounds, decimals(t.Ranks[:len(bounds)])
	}
}
