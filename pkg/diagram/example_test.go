package diagram_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
)

// reaches remembers how far the states still have to add up.
type reaches int

func (r reaches) Start() diagram.Memory     { return diagram.Memory(r) }
func (reaches) Accepts(diagram.Memory) bool { return false }
func (reaches) Steady(int) bool             { return true }

func (reaches) Next(_ int, need diagram.Memory, state int) diagram.Memory {
	if int(need) <= state {
		return diagram.Accept
	}
	return need - diagram.Memory(state)
}

// A machine is all that a new kind of system needs to have paths.
func Example() {
	room := budget.New(context.Background(), 1<<20)
	d, err := diagram.Build(diagram.Rule{Top: []int{2, 1, 2}, Conditions: []diagram.Machine{reaches(4)}}, room)
	if err != nil {
		log.Fatal(err)
	}
	paths, _ := d.Paths(room)
	for path := range paths.Vectors() {
		fmt.Println(path)
	}
	// Output:
	// [2 1 1]
	// [2 0 2]
	// [1 1 2]
}
