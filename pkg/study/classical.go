package study

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/mvrel/mvrel/internal/fault"
	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
	"github.com/mvrel/mvrel/pkg/prob"
	"github.com/mvrel/mvrel/pkg/system"
)

// Each of these is some seconds of work.
const (
	maxProductCuts   = 100_000_000
	maxReducedKSteps = 2_000_000_000
)

// classical fills in the bounds that need no tree. Components are independent
// only within an environment, so over a mixture each is a weighted mean of bounds.
func (s *solver) classical(l *Level, _ reading) error {
	return errors.Join(
		s.leaveOut(l.Level, "max_path", s.maxPath(l)),
		s.leaveOut(l.Level, "cut_product", s.cutProduct(l)),
		s.leaveOut(l.Level, "two_level", s.twoLevel(l)),
		s.leaveOut(l.Level, "reduced_k", s.reducedK(l)),
	)
}

// outward returns bounds on a probability that was computed without cancellation.
func outward(p prob.Float) Interval {
	margin := p.Mul(prob.NewFloat(positiveRoundings * prob.Epsilon))
	return Interval{p.Below(margin), p.Above(margin)}.clamped()
}

func (s *solver) maxPath(l *Level) error {
	paths, err := s.family(s.id(l.Level, false))
	if err != nil {
		return err
	}
	var mean prob.Float
	for _, e := range s.floats {
		mean = mean.AddProduct(e.weight, paths.Likeliest(e.Table))
	}
	l.bounds().MaxPath = new(outward(mean).Lower)
	l.Bounds.atLeast(*l.Bounds.MaxPath)
	return nil
}

func (s *solver) cutProduct(l *Level) error {
	id := s.id(l.Level, true)
	count, err := s.count(id)
	if err != nil {
		return err
	}
	if count.Cmp(big.NewInt(maxProductCuts)) > 0 {
		return &fault.Limit{What: "cuts to multiply over", Asked: rough(count), Max: maxProductCuts, Hint: "--compute bounds lists none"}
	}
	cuts, err := s.family(id)
	if err != nil {
		return err
	}
	var mean prob.Float
	for _, e := range s.floats {
		product, err := cuts.MissProduct(s.ctx, e.Reversed())
		if err != nil {
			return err
		}
		mean = mean.AddProduct(e.weight, product)
	}
	l.bounds().CutProduct = new(outward(mean).Lower)
	l.Bounds.atLeast(*l.Bounds.CutProduct)
	return nil
}

func (s *solver) twoLevel(l *Level) error {
	sys := s.point.System
	if err := sys.TwoLevelApplies(); err != nil {
		s.notef("two_level left out: %v", err)
		return nil
	}
	id := s.id(l.Level, sys.Spec().Sense == system.F)
	events, err := cached(s.ctx, s.cache, cacheKey{idealID: id, what: "two-level"}, func() ([2]*diagram.Diagram, int, error) {
		room := s.budget()
		events, err := s.twoLevelEvents(id, room)
		return events, int(s.Memory - room.Left()), err
	})
	var chances [2]tally
	for i := 0; i < len(events) && err == nil; i++ {
		chances[i], err = passThrough(s, events[i], nil, 0, need{}, s.floats)
	}
	if err != nil {
		return err
	}
	l.bounds().TwoLevel = &Interval{outward(chances[0].Chance.R).Lower, outward(chances[1].Chance.R).Upper}
	l.Bounds.atLeast(l.Bounds.TwoLevel.Lower)
	l.Bounds.atMost(l.Bounds.TwoLevel.Upper)
	return nil
}

func (b builder) twoLevelEvents(id idealID, room *budget.Budget) (events [2]*diagram.Diagram, err error) {
	vectors, err := b.family(id)
	if err != nil {
		return events, err
	}
	var rules [2]diagram.Rule
	rules[0], rules[1], err = id.system.TwoLevel(id.level, vectors, room)
	for i := 0; i < len(rules) && err == nil; i++ {
		events[i], err = diagram.Build(rules[i], room)
	}
	return events, err
}

func (s *solver) reducedK(l *Level) error {
	sys := s.point.System
	err := sys.ReducedKApplies()
	if err == nil && !s.hasIdenticalComponents() {
		err = errors.New("it needs identical components")
	}
	if err != nil {
		s.notef("reduced_k left out: %v", err)
		return nil
	}
	if steps := sys.ReducedKSteps(l.Level); steps > maxReducedKSteps {
		return &fault.Limit{What: "steps", Asked: fmt.Sprintf("%.3g", steps), Max: maxReducedKSteps}
	}
	var means [3]tally
	for _, e := range s.floats {
		lower, upper, lowerAlt, err := sys.ReducedK(s.ctx, l.Level, e.Row(0))
		if err != nil {
			return err
		}
		for i, bounds := range [...][]prob.Float{lower, upper, lowerAlt} {
			means[i].addSums(e.weight, bounds, 0)
		}
	}
	b, k := l.bounds(), &ReducedK{means[0].Sums, means[1].Sums, means[2].Sums}
	one := prob.NewFloat(1)
	for r := range k.Upper {
		k.Lower[r], k.Upper[r], k.LowerAlt[r] = outward(k.Lower[r]).Lower, outward(k.Upper[r]).Upper, outward(k.LowerAlt[r]).Lower
		b.atLeast(one.Sub(k.Upper[r]).Below(floatRounding))
		b.atMost(one.Sub(prob.Max(k.Lower[r], k.LowerAlt[r])).Above(floatRounding))
	}
	b.ReducedK = k
	return nil
}
