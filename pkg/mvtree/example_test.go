package mvtree_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/ideal"
	"github.com/mvrel/mvrel/pkg/mvtree"
	"github.com/mvrel/mvrel/pkg/prob"
)

// The 2-out-of-3 system, with components that work nine times in ten.
func Example() {
	ctx := context.Background()
	room := budget.New(ctx, 1<<20)
	paths, err := ideal.New(3, [][]int{{1, 1, 0}, {1, 0, 1}, {0, 1, 1}}, room)
	if err != nil {
		log.Fatal(err)
	}
	circuit, err := mvtree.NewTree(paths).Whole(0, room)
	if err != nil {
		log.Fatal(err)
	}
	component, _ := prob.NewDistribution([]*big.Rat{big.NewRat(1, 10), big.NewRat(9, 10)})
	weights := mvtree.Weigh(circuit.Layout(), prob.Components{N: 3, Rows: []*prob.Distribution{component}}.Floats())

	ranks, _ := circuit.Ranks(room)
	reliability, _, _ := mvtree.Value(ctx, circuit, weights)
	fmt.Println(ranks, reliability)
	// Output: [3 2] 0.972
}
