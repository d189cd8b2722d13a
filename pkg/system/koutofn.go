package system

import (
	"fmt"
	"slices"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
)

// quota is what the models that count components have in common.
type quota struct {
	n     int
	sense Sense
	k     []int
}

func newQuota(spec Spec) (quota, error) {
	q := quota{n: len(spec.Top), sense: spec.Sense}
	for i, k := range spec.K {
		if !k.IsInt() || k.Sign() < 1 || !k.Num().IsInt64() || k.Num().Int64() > int64(q.n) {
			return q, fieldErrorf("k", []int{i}, "%s must be a whole number from 1 to n = %d", decimal(k), q.n)
		}
		q.k = append(q.k, int(k.Num().Int64()))
	}
	if top := slices.Max(spec.Top); len(q.k) > top {
		return q, fieldErrorf("k", nil, "%d levels, but the highest state of any component is %d", len(q.k), top)
	}
	return q, nil
}

func (q quota) implies(a, b int) bool {
	if q.sense == F {
		return a >= b && q.k[a-1] <= q.k[b-1]
	}
	return a >= b && q.k[a-1] >= q.k[b-1]
}

// good returns how many components must be at or above a level, in either sense.
func (q quota) good(level int) int {
	if q.sense == F {
		return q.n - q.k[level-1] + 1
	}
	return q.k[level-1]
}

// kOutOfN is the generalized multi-state k-out-of-n system.
type kOutOfN struct{ quota }

func newKOutOfN(spec Spec) (model, error) {
	q, err := newQuota(spec)
	return kOutOfN{q}, err
}

func (m kOutOfN) condition(level int, _ *budget.Budget) (diagram.Machine, error) {
	return atLeast(m.good(level), m.n, level), nil
}

func (m kOutOfN) heading() string { return fmt.Sprintf("k-out-of-n:%s system", m.sense) }

func (m kOutOfN) words(level int) string {
	if m.sense == F {
		return fmt.Sprintf("fewer than %s below state %d", counted(m.k[level-1], "component"), level)
	}
	return fmt.Sprintf("at least %s in state %d or above", counted(m.k[level-1], "component"), level)
}

// atLeast accepts when k of n components are at or above a state. It counts
// whichever kind it needs fewer of, which keeps it steady for longest.
func atLeast(k, n, state int) diagram.Machine {
	if failed := n - k + 1; failed < k {
		return diagram.Not(counter{failed, n, mark{state, true}})
	}
	return counter{k, n, mark{state, false}}
}

// A mark picks the components that count: those below a state, or all others.
type mark struct {
	state int
	below bool
}

func (m mark) counts(state int) bool { return state < m.state == m.below }

// counter remembers how many more components it needs.
type counter struct {
	k, n int
	mark
}

func (c counter) Start() diagram.Memory     { return diagram.Memory(c.k) }
func (counter) Accepts(diagram.Memory) bool { return false }
func (c counter) Steady(component int) bool { return c.n-1-component >= c.k }

func (c counter) Next(component int, need diagram.Memory, state int) diagram.Memory {
	if c.counts(state) {
		need--
	}
	switch {
	case need == 0:
		return diagram.Accept
	case int(need) > c.n-1-component:
		return diagram.Reject
	}
	return need
}
