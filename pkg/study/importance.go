package study

import (
	"github.com/mvrel/mvrel/pkg/diagram"
	"github.com/mvrel/mvrel/pkg/prob"
)

// Importance is a difference, which is repeated with importancePrecision bits
// if it cancels and the diagram has at most maxRepeatedEdges.
const (
	importancePrecision = 4096
	maxRepeatedEdges    = 1 << 18
)

func (s *solver) importance(l *Level, _ reading) error {
	d, err := s.diagram(event{system: s.point.System, level: l.Level}, s.Memory)
	var lost prob.Float
	if err == nil {
		l.Importance, lost, err = measureImportance(s, d, s.floats)
	}
	if err == nil && lost.Sign() > 0 && d.Edges() <= maxRepeatedEdges {
		if finer, less, err := measureImportance(s, d, inBigs(s.point, importancePrecision)); err == nil {
			l.Importance, lost = finer, less
		}
	}
	if err == nil && lost.Sign() > 0 && lost.Cmp(prob.Power(s.floor(), 3)) > 0 {
		s.notef("level %d: some importances under 1e%d cannot be told from 0, and are given as 0", l.Level, int(lost.Log10()))
	}
	if err == nil {
		return s.ctx.Err()
	}
	return s.leaveOut(l.Level, "importance", err)
}

// measureImportance also returns the most that a difference which it had to give as 0 may be.
func measureImportance[T prob.Number[T]](s *solver, d *diagram.Diagram, mixture []environment[T]) ([]Importance, prob.Float, error) {
	given, err := condition(s, d, mixture)
	if err != nil {
		return nil, prob.Float{}, err
	}
	var lost prob.Float
	noise := mixture[0].Epsilon.Mul(prob.NewFloat(float64(d.Edges()+mixture[0].N*mixture[0].States()+len(mixture)) * 0x1p24))
	// rise returns to.R - from.R, to six digits at the least.
	rise := func(from, to prob.Chance[T]) prob.Float {
		value, size := to.R.Sub(from.R).Float(), to.R.Add(from.R).Float()
		if size.Float64() > 1 {
			value, size = from.U.Sub(to.U).Float(), to.U.Add(from.U).Float()
		}
		if size = size.Mul(noise); value.Abs().Cmp(size) < 0 {
			value, lost = prob.Float{}, prob.Max(lost, size)
		}
		return value
	}
	all := make([]Importance, len(given))
	for i, states := range given {
		m := Importance{Component: s.point.ComponentName(i), Birnbaum: make([]prob.Float, len(states)-1)}
		// U less U given the top state is the sum of each step's rise, times the chance of being below it.
		var u, below T
		var gain prob.Float
		for state, g := range states {
			if state > 0 && !g.AsBelow {
				m.Birnbaum[state-1] = rise(states[state-1].Chance, g.Chance)
				gain = gain.Add(m.Birnbaum[state-1].Mul(below.Float()))
			}
			var mass T
			for _, e := range mixture {
				mass = mass.AddProduct(e.weight, e.Row(i)[state])
			}
			u, below = u.AddProduct(mass, g.U), below.Add(mass)
		}
		m.Criticality, m.RiskAchievementWorth = ratio(gain, u.Float()), ratio(states[0].U.Float(), u.Float())
		m.RiskReductionWorth = ratio(u.Float(), states[len(states)-1].U.Float())
		all[i] = m
	}
	return all, lost, nil
}

func ratio(a, b prob.Float) *prob.Float {
	if b.Sign() == 0 {
		return nil
	}
	return new(a.Quo(b))
}

// condition returns the level's chance given each state of each component. In a
// mixture a state is evidence of the environment, unless it never occurs.
func condition[T prob.Number[T]](s *solver, d *diagram.Diagram, mixture []environment[T]) ([][]diagram.Conditional[T], error) {
	if len(mixture) == 1 {
		return diagram.Given(d, mixture[0].Table, s.budget())
	}
	var mean [][]diagram.Conditional[T]
	masses := make([][]T, mixture[0].N)
	for i := range masses {
		masses[i] = make([]T, len(mixture[0].Row(i)))
		mean = append(mean, make([]diagram.Conditional[T], len(masses[i])))
		for _, e := range mixture {
			for state, p := range e.Row(i) {
				masses[i][state] = masses[i][state].AddProduct(e.weight, p)
			}
		}
	}
	for _, e := range mixture {
		given, err := diagram.Given(d, e.Table, s.budget())
		if err != nil {
			return nil, err
		}
		for i, states := range given {
			for state, g := range states {
				weight := e.weight
				if mass := masses[i][state]; mass.Sign() > 0 {
					weight = weight.Mul(e.Row(i)[state]).Quo(mass)
				}
				mean[i][state].Chance = mean[i][state].AddScaled(weight, g.Chance)
			}
		}
	}
	return mean, nil
}
