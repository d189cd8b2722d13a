package study_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/mvrel/mvrel/pkg/study"
)

// Three tanks, each empty, half full or full, that must hold 3 halves, or 5.
func ExampleRun() {
	source, err := study.Read("tanks.yaml", ".", strings.NewReader(`
system: {type: sum, n: 3, k: [3, 5]}
components: {pmf: [0.1, 0.3, 0.6]}
`))
	if err != nil {
		log.Fatal(err)
	}
	request := study.Request{Source: source, Options: study.Options{Exact: true}}
	_, err = study.Run(context.Background(), request, 0, study.Observer{Chunk: func(chunk study.Chunk) error {
		for _, level := range chunk.Points[0].Levels {
			fmt.Println(level.Level, level.Reliability, level.Exact)
		}
		return nil
	}})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1 0.945 189/200
	// 2 0.54 27/50
}
