package system

import (
	"context"
	"errors"
	"slices"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
	"github.com/mvrel/mvrel/pkg/prob"
)

// TwoLevelApplies says why a system has no two-level bounds, or returns nil.
func (s *System) TwoLevelApplies() error {
	m, ok := s.model.(consecutive)
	if !ok {
		return errors.New("it applies to consecutive systems")
	}
	k, combine := slices.Clone(m.k), AnyAbove
	if m.sense == G {
		slices.Reverse(k)
		combine = AllBelow
	}
	switch {
	case !slices.IsSorted(k) || s.spec.Combine != combine && k[0] != k[len(k)-1]:
		return errors.New("it applies to G systems with combine: all-below whose k never rises, and F systems with any-above whose k never falls")
	case m.sense == G && slices.Min(s.spec.Top) < s.levels-1:
		return errors.New("it needs every component to reach the state below the highest level")
	}
	return nil
}

// TwoLevel returns two events whose probabilities bound a level's reliability
// from below and above (Huang, Zuo and Fang 2003): its own condition, with a
// limit on every component. vectors holds the level's paths in a G system, and
// the generators of its failure ideal in an F system.
func (s *System) TwoLevel(level int, vectors *diagram.Family, b *budget.Budget) (lower, upper diagram.Rule, err error) {
	dual := s.spec.Sense == F
	var outside []int // the entries that play no part in the level's run
	for component, state := range vectors.Entries() {
		if dual {
			state = s.spec.Top[component] - state
		}
		if state < level != dual && !slices.Contains(outside, state) {
			outside = append(outside, state)
		}
	}
	own, err := s.model.condition(level, b)
	lower = diagram.Rule{Top: s.spec.Top, Conditions: []diagram.Machine{own}, Any: dual}
	upper = lower
	if vectors.Empty() {
		upper, err = s.Rule(level, b)
		return upper, upper, err
	}
	if len(outside) == 0 {
		return lower, upper, err
	}
	limit := func(state int) diagram.Machine {
		if dual {
			return atLeast(1, s.N(), state+1)
		}
		return atLeast(s.N(), s.N(), state)
	}
	lower.Conditions = []diagram.Machine{own, limit(slices.Max(outside))}
	upper.Conditions = []diagram.Machine{own, limit(slices.Min(outside))}
	return lower, upper, err
}

// ReducedKApplies says why a system has no reduced-k bounds, or returns nil.
// They also need identical components.
func (s *System) ReducedKApplies() error {
	if s.spec.Type != KOutOfN {
		return errors.New("it applies to k-out-of-n systems")
	}
	for level := 1; level <= s.levels; level++ {
		if s.spec.Combine == AllBelow && !slices.Equal(s.deciding[level], []int{level}) {
			return errors.New("it applies to combine: any-above")
		}
	}
	return nil
}

// ReducedK returns the bounds of Tian, Yam, Zuo and Huang on a level's
// unreliability, which come from k vectors with fewer distinct entries. They are not rounded outward.
func (s *System) ReducedK(ctx context.Context, level int, pmf []prob.Float) (lower, upper, lowerAlt []prob.Float, err error) {
	m := s.model.(kOutOfN)
	levels := slices.Sorted(slices.Values(s.deciding[level]))
	// unreliability is that of the system whose i-th condition takes the k of the from(i)-th.
	unreliability := func(from func(i int) int) prob.Float {
		var kept, k []int
		for i, l := range levels {
			// Of equal thresholds, the lowest level's decides.
			if good := m.good(levels[from(i)]); i == 0 || good != k[len(k)-1] {
				kept, k = append(kept, l), append(k, good)
			}
		}
		var distribution []prob.Float
		if distribution, err = highestMet(ctx, m.n, bands(pmf, kept), k); err != nil {
			return prob.Float{}
		}
		return distribution[0]
	}
	last := len(levels) - 1
	for r := range levels {
		upper = append(upper, unreliability(func(i int) int { return min(i, r) }))
		lowerAlt = append(lowerAlt, unreliability(func(i int) int { return max(i, last-r) }))
		lower = append(lower, unreliability(func(i int) int {
			if i < r {
				return i
			}
			return last
		}))
	}
	return lower, upper, lowerAlt, ctx.Err()
}

// ReducedKSteps returns about how many steps ReducedK takes.
func (s *System) ReducedKSteps(level int) float64 {
	m, n := float64(len(s.deciding[level])), float64(s.N())
	return 3 * m * n * (10 + (m-1)*n/4)
}
