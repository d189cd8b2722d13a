// Package system defines the models of multi-state systems.
//
// A model gives each level a condition, as a small machine that reads the
// components in order. Probabilities, paths, cuts and importance all follow
// from that one definition, through package diagram.
package system

import (
	"fmt"
	"slices"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
)

// System is a checked Spec. It is immutable and safe for concurrent use.
type System struct {
	spec   Spec
	model  model
	levels int
	// deciding holds, per level from 1, the conditions that decide whether
	// it is reached, without those that the others make needless.
	deciding   [][]int
	incoherent error
}

// A model is one type of system. Levels count from 1.
type model interface {
	// condition returns a new machine for a level's condition.
	condition(level int, b *budget.Budget) (diagram.Machine, error)
	// implies reports whether the condition of a is known to imply that of b.
	implies(a, b int) bool
	heading() string
	words(level int) string
}

// MaxLevels is the most levels that a system may have.
const MaxLevels = 4096

// New checks a Spec, whose slices it keeps. Its errors are of type *FieldError.
func New(spec Spec) (*System, error) {
	if err := spec.settle(); err != nil {
		return nil, err
	}
	s := &System{spec: spec, levels: len(spec.K)}
	field := "k"
	if s.Listed() {
		s.levels, field = len(spec.Vectors), "vectors"
	}
	if s.levels < 1 || s.levels > MaxLevels {
		return nil, fieldErrorf(field, nil, "%d levels: must be from 1 to the limit of %d", s.levels, MaxLevels)
	}
	var err error
	switch spec.Type {
	case KOutOfN:
		s.model, err = newKOutOfN(spec)
	case Consecutive:
		s.model, err = newConsecutive(spec)
	case Weighted:
		s.model, err = newWeighted(spec)
	case Sum:
		s.model, err = newSum(spec)
	case Paths, Cuts:
		s.model, err = newListed(spec)
	default:
		err = fieldErrorf("type", nil, "%q is not a type of system", spec.Type)
	}
	if err != nil {
		return nil, err
	}
	if w, ok := s.model.(*weighted); ok {
		s.incoherent = w.coherent()
	}
	s.findDeciding()
	return s, nil
}

// findDeciding starts from the level that has a single condition, and adds one
// for each further level.
func (s *System) findDeciding() {
	covers := s.model.implies
	if s.spec.Combine == AnyAbove {
		covers = func(a, b int) bool { return s.model.implies(b, a) }
	}
	s.deciding = make([][]int, s.levels+1)
	var kept []int
	for step := range s.levels {
		level := step + 1
		if s.spec.Combine == AnyAbove {
			level = s.levels - step
		}
		if !slices.ContainsFunc(kept, func(l int) bool { return covers(l, level) }) {
			kept = slices.DeleteFunc(slices.Clone(kept), func(l int) bool { return covers(level, l) })
			kept = append(kept, level)
		}
		s.deciding[level] = kept
	}
}

// Spec returns the system's description, with the defaults filled in.
func (s *System) Spec() Spec { return s.spec }

// N returns the number of components.
func (s *System) N() int { return len(s.spec.Top) }

// Levels returns the highest state of the system.
func (s *System) Levels() int { return s.levels }

// Listed reports whether the system is given by its paths or cuts.
func (s *System) Listed() bool { return s.spec.Type == Paths || s.spec.Type == Cuts }

// Alike reports whether two levels are known to be reached by the same states.
func (s *System) Alike(a, b int) bool { return slices.Equal(s.deciding[a], s.deciding[b]) }

// Coherent returns an error that names the component whose weights fall, if any.
func (s *System) Coherent() error { return s.incoherent }

// Rule returns the event that the system is at or above a level. Its machines
// draw on the budget and serve one computation.
func (s *System) Rule(level int, b *budget.Budget) (diagram.Rule, error) {
	conditions, err := s.conditions(s.deciding[level], b)
	return diagram.Rule{Top: s.spec.Top, Conditions: conditions, Any: s.spec.Combine == AnyAbove, Bulging: s.spec.Type == KOutOfN}, err
}

// Exactly is Rule for the event that the system is at a level, not its highest, and no higher.
func (s *System) Exactly(level int, b *budget.Budget) (diagram.Rule, error) {
	hold, fail := s.deciding[level], []int{level + 1}
	if s.spec.Combine == AnyAbove {
		hold, fail = []int{level}, s.deciding[level+1]
	}
	conditions, err := s.conditions(slices.Concat(hold, fail), b)
	for c := len(hold); c < len(conditions); c++ {
		conditions[c] = diagram.Not(conditions[c])
	}
	return diagram.Rule{Top: s.spec.Top, Conditions: conditions}, err
}

func (s *System) conditions(levels []int, b *budget.Budget) ([]diagram.Machine, error) {
	conditions := make([]diagram.Machine, len(levels))
	for c, level := range levels {
		var err error
		if conditions[c], err = s.model.condition(level, b); err != nil {
			return nil, err
		}
	}
	return conditions, nil
}

// Describe restates the rule in words: a heading line, then one line per level.
func (s *System) Describe() []string {
	lines := []string{fmt.Sprintf("%s of %s", s.model.heading(), counted(s.N(), "component"))}
	for level := 1; level <= s.levels; level++ {
		line := fmt.Sprintf("level %d: %s", level, s.model.words(level))
		switch alone := slices.Equal(s.deciding[level], []int{level}); {
		case alone:
		case s.spec.Combine == AnyAbove:
			line += ", or a higher level is reached"
		default:
			line += ", and the level below is reached"
		}
		lines = append(lines, line)
	}
	return lines
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
