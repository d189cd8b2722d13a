package system

import (
	"fmt"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
)

// consecutive is the consecutive k-out-of-n system, sparse and circular ones included.
type consecutive struct {
	quota
	d        int
	maxGap   *int
	circular bool
}

func newConsecutive(spec Spec) (model, error) {
	if spec.D < 0 {
		return nil, fieldErrorf("d", nil, "%d must not be negative", spec.D)
	}
	if spec.MaxGap != nil && *spec.MaxGap < 0 {
		return nil, fieldErrorf("max_gap", nil, "%d must not be negative", *spec.MaxGap)
	}
	q, err := newQuota(spec)
	return consecutive{q, spec.D, spec.MaxGap, spec.Circular}, err
}

func (m consecutive) condition(level int, b *budget.Budget) (diagram.Machine, error) {
	shape := runShape{k: m.k[level-1], d: min(m.d, m.n), maxGap: unlimited}
	if m.maxGap != nil {
		shape.d = min(shape.d, *m.maxGap)
		if *m.maxGap < min((shape.k-1)*shape.d, m.n-shape.k) {
			shape.maxGap = *m.maxGap
		}
	}
	finder := newRunFinder(shape, mark{level, m.sense == F}, m.circular, b)
	if m.sense == F {
		return diagram.Not(finder), nil
	}
	return finder, nil
}

func (m consecutive) heading() string {
	heading := fmt.Sprintf("consecutive k-out-of-n:%s system", m.sense)
	if m.circular {
		return "circular " + heading
	}
	return heading
}

func (m consecutive) words(level int) string {
	k := m.k[level-1]
	words := fmt.Sprintf("a run of %s in state %d or above", counted(k, "component"), level)
	if m.sense == F {
		words = fmt.Sprintf("no run of %s below state %d", counted(k, "component"), level)
	}
	if m.d > 0 && k > 1 {
		words += fmt.Sprintf(", with at most %s between neighbours", counted(m.d, "other"))
		if m.maxGap != nil {
			words += fmt.Sprintf(" and %d in all", *m.maxGap)
		}
	}
	return words
}
