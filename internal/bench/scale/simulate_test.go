package main

import (
	"testing"
	"time"
)

func TestSimulationAccountsForAllTime(t *testing.T) {
	halves := &trace{splits: []split{{done: 0.1, shares: []float64{0.5, 0.5}}}, overhead: time.Millisecond}
	lone := simulate(halves, time.Minute, 1, time.Millisecond, time.Millisecond)
	if idle := lone.now - time.Minute - lone.splitting - lone.travelling - lone.queueing; idle.Abs() > time.Microsecond || lone.tasks < 3 {
		t.Errorf("a lone worker was idle for %v over %d tasks", idle, lone.tasks)
	}
	if shared := simulate(halves, time.Hour, 60, time.Millisecond, time.Millisecond); shared.now < time.Minute || shared.now > 70*time.Second {
		t.Errorf("60 workers took %v for an hour's work", shared.now)
	}
}
