package ideal_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mvrel/mvrel/pkg/budget"
	"github.com/mvrel/mvrel/pkg/ideal"
)

// The ideal (x², xy, x²y³) has two minimal generators, and the numerator x² + xy - x²y.
func Example() {
	room := budget.New(context.Background(), 1<<20)
	i, err := ideal.New(2, [][]int{{2, 0}, {1, 1}, {2, 3}}, room)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(i.Generators())
	numerator, _ := i.Tabulate(room)
	for coefficient, exponents := range numerator.Terms() {
		fmt.Println(coefficient, exponents)
	}
	// Output:
	// [[2 0] [1 1]]
	// 1 [2 0]
	// 1 [1 1]
	// -1 [2 1]
}
