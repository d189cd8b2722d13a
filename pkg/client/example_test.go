package client_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/mvrel/mvrel/pkg/client"
	"github.com/mvrel/mvrel/pkg/study"
)

// This needs a running cluster, so the tests only compile it.
func Example() {
	cluster, err := client.New(client.Config{Servers: []string{"127.0.0.1:7400"}})
	if err != nil {
		log.Fatal(err)
	}
	defer cluster.Close()

	ctx, text := context.Background(), "system: {type: k-out-of-n, n: 3, k: 2}\ncomponents: {p: 0.9}\n"
	id, err := cluster.Submit(ctx, study.Request{Source: study.Source{Name: "voting.yaml", Text: []byte(text)}}, time.Hour)
	if err != nil {
		fmt.Println(err)
		return
	}
	show := func(chunk study.Chunk) error {
		for _, point := range chunk.Points {
			fmt.Println(point.Levels[0].Reliability)
		}
		return nil
	}
	if _, err := cluster.Wait(ctx, id, study.Observer{Chunk: show}, nil); err != nil {
		fmt.Println(err)
	}
}
