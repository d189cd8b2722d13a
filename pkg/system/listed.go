package system

import (
	"fmt"
	"slices"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
)

// listed is a system given by its paths or by its cuts.
type listed struct{ spec Spec }

func newListed(spec Spec) (model, error) {
	for l, vectors := range spec.Vectors {
		for v, vector := range vectors {
			if len(vector) != len(spec.Top) {
				return nil, fieldErrorf("vectors", []int{l, v}, "%d entries, but n = %d", len(vector), len(spec.Top))
			}
			for i, state := range vector {
				if state < 0 || state > spec.Top[i] {
					return nil, fieldErrorf("vectors", []int{l, v, i}, "%d is not a state of component %d, which has 0 to %d", state, i+1, spec.Top[i])
				}
			}
		}
	}
	return listed{spec}, nil
}

// generators returns those of the ideal that a level's vectors stand for: the
// paths themselves, or Top - z for the cuts z.
func (m listed) generators(level int) [][]int {
	if m.spec.Type == Paths {
		return m.spec.Vectors[level-1]
	}
	cuts, n := m.spec.Vectors[level-1], len(m.spec.Top)
	generators, entries := make([][]int, len(cuts)), make([]int, n*len(cuts))
	for v, cut := range cuts {
		generators[v] = entries[v*n:][:n]
		for i, state := range cut {
			generators[v][i] = m.spec.Top[i] - state
		}
	}
	return generators
}

func (m listed) condition(level int, b *budget.Budget) (diagram.Machine, error) {
	family, err := diagram.NewFamily(len(m.spec.Top), m.generators(level), b)
	if err != nil {
		return nil, err
	}
	forest := diagram.NewForest(b)
	machine := forest.Above(forest.Add(family))
	if m.spec.Type == Cuts {
		machine = diagram.Not(upsideDown{machine, m.spec.Top})
	}
	return machine, nil
}

// upsideDown shows a machine Top - x in place of x.
type upsideDown struct {
	diagram.Machine
	top []int
}

func (u upsideDown) Next(component int, from diagram.Memory, state int) diagram.Memory {
	return u.Machine.Next(component, from, u.top[component]-state)
}

func (listed) implies(a, b int) bool { return a == b }

func (m listed) heading() string { return fmt.Sprintf("system given by the %s", m.spec.Type) }

func (m listed) words(level int) string {
	vectors := counted(len(m.spec.Vectors[level-1]), "listed vector")
	if m.spec.Type == Cuts {
		return "the states are at or below none of " + vectors
	}
	return "the states are at or above one of " + vectors
}

// Generators returns the generators, not all minimal, of a level's reliability
// ideal or of its failure ideal, where the system lists them. The ideal is the
// sum of the lists' ideals, or else their intersection.
func (s *System) Generators(level int, failure bool) (lists [][][]int, sum bool) {
	m, ok := s.model.(listed)
	if !ok || failure != (s.spec.Type == Cuts) {
		return nil, false
	}
	for _, l := range slices.Backward(s.deciding[level]) {
		lists = append(lists, m.generators(l))
	}
	return lists, len(lists) == 1 || failure == (s.spec.Combine == AllBelow)
}
