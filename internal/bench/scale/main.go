// Command scale estimates how a cluster behaves with more workers than one machine has.
//
// It records how a real tree splits, measures how fast one real coordinator takes
// and stores those results, and then drives the real scheduler in simulated time.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"text/tabwriter"
	"time"
)

func main() {
	work := flag.Duration("work", 24*time.Hour, "CPU time of the simulated tree")
	latency := flag.Duration("latency", time.Millisecond, "simulated time of a message, one way")
	flag.Parse()
	if err := run(context.Background(), *work, *latency); err != nil {
		fmt.Fprintln(os.Stderr, "scale:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, work, latency time.Duration) error {
	trace, err := record(ctx, recordedTree())
	if err != nil {
		return err
	}
	fmt.Printf("measured: %s takes %.2f s whole, and cut into %d tasks %v more for each; reading it takes %v\n",
		recordedName, trace.whole.Seconds(), len(trace.outcomes), trace.overhead.Round(time.Microsecond), trace.setup.Round(time.Microsecond))
	rate, err := commitRate(ctx, trace)
	if err != nil {
		return err
	}
	fmt.Printf("measured: one coordinator merges %.0f results a second and commits them to embedded etcd\n", rate)
	fmt.Printf("SIMULATED: a tree of %v that splits as the recorded one, on one-slot workers %v from the coordinator\n", work, latency)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "workers\tseconds\ttasks\tefficiency\tlost to splitting\tto latency\tto the coordinator\tto want of tasks\t")
	for _, workers := range []int{16, 64, 256, 1024} {
		s := simulate(trace, work, workers, latency, time.Duration(float64(time.Second)/rate))
		total := s.now * time.Duration(workers)
		share := func(part time.Duration) float64 { return 100 * part.Seconds() / total.Seconds() }
		fmt.Fprintf(table, "%d\t%.1f\t%d\t%.1f%%\t%.1f%%\t%.1f%%\t%.1f%%\t%.1f%%\t\n", workers, s.now.Seconds(), s.tasks,
			share(work), share(s.splitting), share(s.travelling), share(s.queueing), share(total-work-s.splitting-s.travelling-s.queueing))
	}
	return table.Flush()
}
