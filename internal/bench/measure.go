package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// slowRun is the length beside which the cost of starting GNU time is negligible.
const slowRun = time.Second

type bench struct {
	ctx      context.Context
	bin, dir string
	repeats  int
	budget   time.Duration
}

type command struct {
	args  []string
	stdin string // a file's path, or empty
}

type timing struct {
	runs    []time.Duration
	wanted  int    // how many runs were asked for
	peakKiB int    // of the process that the command started
	output  string // the file that holds its standard output
	// daemonKiB is the largest peak of the coordinator and workers, if any served.
	daemonKiB int
}

func (t timing) median() time.Duration {
	sorted := slices.Sorted(slices.Values(t.runs))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// over is how many times as long t takes as other.
func (t timing) over(other timing) float64 { return t.median().Seconds() / other.median().Seconds() }

func (b *bench) mvrel(args ...string) command {
	return command{args: append([]string{filepath.Join(b.bin, "mvrel")}, args...)}
}

// write stores an input under a row's name and returns its path.
func (b *bench) write(name string, content []byte) (string, error) {
	path := filepath.Join(b.dir, strings.ReplaceAll(name, " ", "-"))
	return path, os.WriteFile(path, content, 0o644)
}

// inTurn alternates between the commands, so that a drift in the machine's
// speed touches them alike. The first round warms caches and measures memory.
func (b *bench) inTurn(commands ...command) ([]timing, error) {
	timings := make([]timing, len(commands))
	spent := make([]time.Duration, len(commands))
	for i, c := range commands {
		t := &timings[i]
		t.wanted, t.output = b.repeats, filepath.Join(b.dir, "output-"+strconv.Itoa(i))
		var err error
		if spent[i], t.peakKiB, err = b.runForPeak(c, t.output); err != nil {
			return nil, err
		}
		if spent[i] > slowRun {
			t.runs = append(t.runs, spent[i])
		}
	}
	for range b.repeats {
		for i, c := range commands {
			t := &timings[i]
			if len(t.runs) == b.repeats || len(t.runs) > 0 && spent[i] >= b.budget {
				continue
			}
			elapsed, err := b.run(c, t.output)
			if err != nil {
				return nil, err
			}
			t.runs = append(t.runs, elapsed)
			spent[i] += elapsed
		}
	}
	return timings, nil
}

// runForPeak goes through GNU time because Linux starts a child's ru_maxrss at
// its parent's size, and this process holds large ideals.
func (b *bench) runForPeak(c command, output string) (elapsed time.Duration, peakKiB int, err error) {
	record := filepath.Join(b.dir, "peak")
	c.args = append([]string{"time", "--format=%M", "--output=" + record}, c.args...)
	if elapsed, err = b.run(c, output); err != nil {
		return 0, 0, err
	}
	text, err := os.ReadFile(record)
	if err != nil {
		return 0, 0, err
	}
	peakKiB, err = strconv.Atoi(strings.TrimSpace(string(text)))
	return elapsed, peakKiB, err
}

func (b *bench) run(c command, output string) (time.Duration, error) {
	process := b.process(c.args...)
	stdout, err := os.Create(output)
	if err != nil {
		return 0, err
	}
	defer stdout.Close()
	var stderr bytes.Buffer
	process.Stdout, process.Stderr = stdout, &stderr
	if c.stdin != "" {
		stdin, err := os.Open(c.stdin)
		if err != nil {
			return 0, err
		}
		defer stdin.Close()
		process.Stdin = stdin
	}
	start := time.Now()
	if err := process.Run(); err != nil {
		return 0, fmt.Errorf("%s: %w\n%.2000s", strings.Join(c.args, " "), err, &stderr)
	}
	return time.Since(start), nil
}

// process leaves out the MVREL_ variables, one of which would send a local run to a cluster.
func (b *bench) process(args ...string) *exec.Cmd {
	process := exec.CommandContext(b.ctx, args[0], args[1:]...)
	process.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "MVREL_") })
	// An interrupt has to reach the program under GNU time as well.
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process.Cancel = func() error { return syscall.Kill(-process.Process.Pid, syscall.SIGKILL) }
	return process
}
