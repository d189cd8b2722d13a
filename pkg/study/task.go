package study

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"

	"github.com/mvrel/mvrel/pkg/mvtree"
	"github.com/mvrel/mvrel/pkg/prob"
	"github.com/mvrel/mvrel/pkg/system"
)

// PlanVersion changes whenever tasks or outcomes change meaning. A log of
// outcomes of another version cannot be replayed (start the study again from
// its request), and a worker of another cannot help.
const PlanVersion = 1

// Task is a piece of work. IDs count from 1 in the order the Job makes them.
// Payload is opaque, and usually about 1 KiB.
type Task struct {
	ID      uint64
	Payload []byte
}

// Outcome is what running a task gives. State is opaque, may be many MiB, and
// goes to [Job.Merge]. Chunks belong to the result if and only if that Merge
// succeeds; the Job does not need them.
type Outcome struct {
	State  []byte
	Chunks []Chunk
}

// Step is what a Job wants done next. Chunks is for output that the Job makes
// itself; at present all output comes in outcomes.
type Step struct {
	Tasks  []Task
	Chunks []Chunk
}

var errForeignTask = errors.New("the task is not one of this study")

// An order is a task's payload: the points from From up to To or, if it has
// Parts, a share of one need of the point From.
type order struct {
	From, To int
	// Known holds the needs of the point From that earlier tasks have met.
	Known []tally
	Need  need
	Parts []part
	// Ship asks for a tree's terms, and not their sums.
	Ship bool
}

// A part is a subtree or, in one environment, a prefix of an enumeration.
type part struct {
	Subtree     mvtree.Subtree
	Prefix      system.Prefix
	Environment int
	// Share is a guess at its fraction of the need's work.
	Share float64
	// Reach bounds what a subtree adds to the value: see [mvtree.Tree.Reach].
	Reach prob.Float
}

// A report is an outcome's state.
type report struct {
	// Done counts the points that were finished, from the order's first on.
	Done    int
	Notes   []note
	Methods []Method
	// Work is set when the order had parts, or the point after those done was left under way.
	Work  *work
	Known []tally
}

// work is what a task did towards a need, and what it left.
type work struct {
	Tally    tally
	Circuits [][]byte
	// Rest has the parts for each new task.
	Rest [][]part
}

// A note is a remark that holds for so many points.
type note struct {
	Text   string
	Points int
}

func encode[T order | report](message T) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(message)
	return buffer.Bytes(), err
}

func decode[T order | report](data []byte) (message T, err error) {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&message); err != nil {
		return message, fmt.Errorf("a task's message is malformed: %w", err)
	}
	return message, nil
}
