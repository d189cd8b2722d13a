package study

import "slices"

// A partRunner works on one kind of part.
type partRunner interface {
	// run adds what it can of a part to w, and returns what is left, largest first.
	run(p part, w *work) ([]part, error)
	// divide cuts a part in two where it can, and readies the pieces for other tasks.
	divide(p part, halve bool) []part
}

// shippedBytes is how much of a tree's terms one task sends before it ends.
const shippedBytes = 4 << 20

// advance works through parts until they are done or the task's time is up.
func (s *solver) advance(n need, runner partRunner, parts []part) (*work, error) {
	w := &work{Tally: tally{Need: n}}
	parts = slices.Clone(parts)
	for started, bytes := false, 0; len(parts) > 0 && bytes < shippedBytes && (!started || !s.yielded()); started = true {
		shipped, last := len(w.Circuits), len(parts)-1
		rest, err := runner.run(parts[last], w)
		if err != nil {
			return nil, err
		}
		parts = append(parts[:last], rest...)
		for _, circuit := range w.Circuits[shipped:] {
			bytes += len(circuit)
		}
	}
	if len(parts) > 0 {
		w.Rest = deal(runner, parts)
	}
	return w, s.ctx.Err()
}

// deal makes up to three tasks of what is left: enough to feed idle workers
// quickly, and few enough that the queue stays short.
func deal(runner partRunner, parts []part) [][]part {
	var pieces []part
	total := 0.0
	for _, p := range parts {
		total += p.Share
	}
	for _, p := range parts {
		pieces = append(pieces, runner.divide(p, p.Share >= total/2)...)
	}
	tasks, shares := make([][]part, min(3, len(pieces))), make([]float64, min(3, len(pieces)))
	for i, p := range pieces {
		lightest := i
		if i >= len(tasks) {
			lightest = slices.Index(shares, slices.Min(shares))
		}
		tasks[lightest], shares[lightest] = append(tasks[lightest], p), shares[lightest]+p.Share
	}
	return tasks
}

// begin meets a need within this task if it can, and otherwise leaves the point under way.
func (s *solver) begin(n need, runner partRunner, parts []part) (tally, error) {
	w, err := s.advance(n, runner, parts)
	if err != nil {
		return tally{}, err
	}
	if len(w.Rest) > 0 || len(w.Circuits) > 0 {
		s.underWay = w
		return tally{}, errUnderWay
	}
	return w.Tally, nil
}

// runParts carries on with a need that another task began.
func (s *solver) runParts(o order) (*work, error) {
	if err := s.open(o.From); err != nil {
		return nil, err
	}
	if o.Need.Level < 1 || o.Need.Level > s.point.System.Levels() {
		return nil, errForeignTask
	}
	newRunner := s.newTreeRunner
	if o.Need.Method == MethodEnumerate {
		newRunner = s.newPrefixRunner
	}
	runner, err := newRunner(o.Need)
	var w *work
	if err == nil {
		w, err = s.advance(o.Need, runner, o.Parts)
	}
	if refused(err) {
		return &work{Tally: tally{Need: o.Need, Refusal: err.Error()}}, nil
	}
	return w, err
}
