package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/mvrel/mvrel/pkg/client"
)

// A cluster is a coordinator with embedded etcd and its one-slot workers, on loopback.
type cluster struct {
	address, dir string
	workers      int
	processes    []*exec.Cmd
}

func (b *bench) startCluster(workers int) (*cluster, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	c := &cluster{address: listener.Addr().String(), workers: workers}
	if err := listener.Close(); err != nil {
		return nil, err
	}
	if c.dir, err = os.MkdirTemp(b.dir, "etcd"); err != nil {
		return nil, err
	}
	start := func(program string, args ...string) error {
		process := b.process(append([]string{filepath.Join(b.bin, program), "--log-level", "error"}, args...)...)
		process.Stderr = os.Stderr
		if err := process.Start(); err != nil {
			return err
		}
		c.processes = append(c.processes, process)
		return nil
	}
	err = start("coordinator", "--listen", c.address, "--data-dir", c.dir)
	for range workers {
		err = errors.Join(err, start("worker", "--coordinator", c.address, "--slots", "1"))
	}
	if err == nil {
		err = c.awaitWorkers(b.ctx)
	}
	if err != nil {
		c.stop()
		return nil, err
	}
	return c, nil
}

func (c *cluster) awaitWorkers(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	connection, err := client.New(client.Config{Servers: []string{c.address}})
	if err != nil {
		return err
	}
	defer connection.Close()
	for {
		workers, err := connection.Workers(ctx)
		if len(workers) == c.workers {
			return nil
		}
		if ctx.Err() != nil {
			return errors.Join(fmt.Errorf("%d of %d workers joined", len(workers), c.workers), err)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// peakKiB is the largest high-water mark among the daemons.
func (c *cluster) peakKiB() (peak int, err error) {
	for _, process := range c.processes {
		kiB, err := procKiB(fmt.Sprintf("/proc/%d/status", process.Process.Pid), "VmHWM")
		if err != nil {
			return 0, fmt.Errorf("%s is no longer running", process.Path)
		}
		peak = max(peak, kiB)
	}
	return peak, nil
}

func (c *cluster) stop() {
	for _, process := range c.processes {
		_ = process.Process.Kill()
		_ = process.Wait()
	}
	_ = os.RemoveAll(c.dir)
}
