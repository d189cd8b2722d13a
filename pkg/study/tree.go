package study

import (
	"math"

	"github.com/mvrel/mvrel/pkg/mvtree"
	"github.com/mvrel/mvrel/pkg/prob"
	"github.com/mvrel/mvrel/pkg/system"
)

// sharedMemory is the largest generator tree that the points of a sweep share.
const sharedMemory = 256 << 20

// treeNeed completes a need for a value: it takes the ideal whose tree is walked
// anyway or else is likely the smaller, and the sums along with the value.
func (s *solver) treeNeed(n need) need {
	spec := s.point.System.Spec()
	n.Method, n.Failure = MethodTree, spec.Type == system.Cuts || spec.Type == system.Consecutive && spec.Sense == system.F
	shared := s.Depth == 0 && !s.Minimal
	if shared && s.Side != SideBoth && s.truncates(!n.Failure) && !s.point.System.Listed() {
		n.Failure = !n.Failure
	}
	n.Sums = shared && s.truncates(n.Failure)
	for _, t := range s.known {
		n.Sums = n.Sums && t.Need.Level != n.Level
	}
	return n
}

func (s *solver) valueByTree(n need) (tally, error) { return s.byTree(s.treeNeed(n)) }

// byDiagramOrTree gives a diagram about a tenth of the time that the tree is likely to take.
func (s *solver) byDiagramOrTree(n need) (tally, error) {
	r, err := s.estimated(s.id(n.Level, s.treeNeed(n).Failure), 0)
	if err != nil {
		return tally{}, err
	}
	if memory := int64(min(r.steps/2, float64(s.Memory))); memory > 2*trialMemory {
		if t, err := s.byDiagram(n, false, memory); !refused(err) {
			return t, err
		}
	}
	return s.valueByTree(n)
}

func (s *solver) byTree(n need) (tally, error) {
	id := s.id(n.Level, n.Failure)
	r, err := s.route(id, n.Depth)
	if err != nil {
		return tally{}, err
	}
	whole := r.byVariable
	if whole == nil && s.points() > 1 {
		if whole, err = s.whole(id, n.Depth, min(sharedMemory, s.Memory)); err != nil && !refused(err) {
			return tally{}, err
		}
	}
	if whole != nil {
		return s.foldSeries(whole, n)
	}
	runner, err := s.newTreeRunner(n)
	if err != nil {
		return tally{}, err
	}
	return s.begin(n, runner, []part{{Subtree: r.byGenerator.Root(), Share: 1}})
}

func (s *solver) foldSeries(whole *series, n need) (tally, error) {
	t, err := fold(s.ctx, whole.Circuit, n, s.point, s.budget())
	if n.wantsRanks() {
		t.Ranks = whole.ranks
	}
	return t, err
}

// treeRunner walks the subtrees of a generator tree.
type treeRunner struct {
	*solver
	need need
	tree *mvtree.Tree
}

func (s *solver) newTreeRunner(n need) (partRunner, error) {
	r, err := s.byGenerator(s.id(n.Level, n.Failure))
	if err != nil {
		return nil, err
	}
	return treeRunner{s, n, r.byGenerator}, nil
}

func (r treeRunner) run(p part, w *work) ([]part, error) {
	room, walker := r.budget(), r.cache.walkers.take(r.tree, r.need.Depth)
	c, subtrees, err := walker.Walk(p.Subtree, r.yielded, room)
	if err != nil {
		return nil, err
	}
	defer r.cache.walkers.keep(walker)
	if r.ship {
		var terms []byte
		terms, err = c.MarshalBinary()
		w.Circuits = append(w.Circuits, terms)
	} else {
		var t tally
		t, err = foldAll(r.ctx, c, r.need, r.point, room)
		w.Tally.add(t)
	}
	rest := make([]part, len(subtrees))
	// What is left below the part's own node lies within the pivot before those left at it.
	whole, current := p.Subtree, p.Subtree.To-1
	for i, subtree := range subtrees {
		if rest[i].Subtree = subtree; len(subtree.Path) == len(whole.Path) {
			rest[i].Share, current = p.Share*cost(subtree.From, subtree.To)/cost(whole.From, whole.To), subtree.From-1
		} else {
			rest[i].Share = p.Share * cost(current, current+1) / cost(whole.From, whole.To) / float64(len(subtrees)+1)
		}
	}
	return rest, err
}

// cost guesses the work in a range of pivots. A later pivot has more generators in its colon ideal.
func cost(from, to int) float64 {
	return math.Pow(float64(to), costPower) - math.Pow(float64(from), costPower)
}

const costPower = 3

func (r treeRunner) divide(p part, halve bool) []part {
	parts := []part{p}
	if from, to := p.Subtree.From, p.Subtree.To; halve && to-from > 1 {
		middle := int(math.Pow(cost(0, from)+cost(from, to)/2, 1.0/costPower))
		middle = min(max(middle, from+1), to-1)
		parts = append(parts, p)
		parts[0].Subtree.From, parts[0].Share = middle, p.Share*cost(middle, to)/cost(from, to)
		parts[1].Subtree.To, parts[1].Share = middle, p.Share-parts[0].Share
	}
	if !r.need.Value {
		return parts
	}
	for i := range parts {
		parts[i].Reach = prob.Float{}
		for _, e := range r.floats {
			reach := r.tree.Reach(parts[i].Subtree, mvtree.Weigh(r.tree.Layout(), e.facing(r.need.Failure)))
			parts[i].Reach = parts[i].Reach.Add(e.weight.Mul(reach))
		}
	}
	return parts
}
