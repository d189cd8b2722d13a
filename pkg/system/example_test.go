package system_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/diagram"
	"github.com/mvrel/mvrel/pkg/prob"
	"github.com/mvrel/mvrel/pkg/system"
)

// Four lamps in a row, of which two neighbours must work.
func Example() {
	lamps, err := system.New(system.Spec{Type: system.Consecutive, Top: []int{1, 1, 1, 1}, K: []*big.Rat{big.NewRat(2, 1)}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(lamps.Describe()[1])

	room := budget.New(context.Background(), 1<<20)
	rule, _ := lamps.Rule(1, room)
	lamp, _ := prob.NewDistribution([]*big.Rat{big.NewRat(1, 10), big.NewRat(9, 10)})
	chance, _ := diagram.Stream(rule, prob.Components{N: 4, Rows: []*prob.Distribution{lamp}}.Floats(), room)
	fmt.Println(chance.R, chance.U)
	// Output:
	// level 1: a run of 2 components in state 1 or above
	// 0.972 0.028
}
