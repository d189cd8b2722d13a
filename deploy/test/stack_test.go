//go:build e2e

package test

import (
	"crypto/rand"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A stack is the Compose deployment under a name, images and secrets of its own.
type stack struct {
	*testing.T
	project, secrets string
	compose          []string
}

func startStack(t *testing.T) stack {
	s := stack{T: t, project: "mvrele2e" + strings.ToLower(rand.Text()[:8]), compose: []string{"docker", "compose"}}
	if command(".", "docker", "compose", "version").Run() != nil {
		s.compose = []string{"docker-compose"}
	}
	s.secrets = filepath.Join(t.TempDir(), "secrets")
	output(t, command(".", "../make-secrets.sh", s.secrets))
	t.Cleanup(func() { _ = command(".", "docker", "rmi", s.project+":test", s.project+"-etcd:test").Run() })
	output(t, command(repository, "make", "image", "IMAGE="+s.project, "VERSION=test"))
	t.Cleanup(func() {
		if t.Failed() {
			logs, _ := s.composeCommand("logs", "--no-color", "--tail", "60").CombinedOutput()
			t.Logf("%s", logs)
		}
		output(t, s.composeCommand("down", "--volumes", "--remove-orphans", "--timeout", "1"))
	})
	output(t, s.composeCommand("up", "--detach"))
	return s
}

func (s stack) composeCommand(args ...string) *exec.Cmd {
	process := command(".", s.compose[0], s.compose[1:]...)
	process.Args = append(process.Args, "--project-name", s.project, "--file", "../compose.yaml", "--file", "private.yaml")
	process.Args = append(process.Args, args...)
	// Port 0 keeps the test clear of a deployment on the same machine.
	process.Env = append(process.Env, "MVREL_IMAGE="+s.project, "MVREL_TAG=test", "MVREL_SECRETS="+s.secrets,
		"MVREL_SLOTS=1", "MVREL_PORT_0=0", "MVREL_PORT_1=0")
	return process
}

func (s stack) docker(args ...string) string {
	s.Helper()
	return output(s.T, command(".", "docker", args...))
}

func (s stack) containers(service string) []string {
	return strings.Fields(s.docker("ps", "--quiet", "--filter", "label=com.docker.compose.project="+s.project,
		"--filter", "label=com.docker.compose.service="+service))
}

func (s stack) scaleWorkers(count int) {
	output(s.T, s.composeCommand("up", "--detach", "--no-recreate", "--no-deps", "--scale", "worker="+strconv.Itoa(count), "worker"))
}

// client runs mvrel as the manual does.
func (s stack) client(stdin string, args ...string) *exec.Cmd {
	process := s.composeCommand(append([]string{"run", "--rm", "-T", "mvrel"}, args...)...)
	process.Stdin = strings.NewReader(stdin)
	return process
}

func (s stack) tasksDone(id string) int {
	s.Helper()
	var status struct {
		TasksDone int `json:"tasks_done"`
	}
	must(s.T, json.Unmarshal([]byte(output(s.T, s.client("", "status", id, "-o", "json"))), &status))
	return status.TasksDone
}

// lastLine is the latest line of a container's log that carries a message, or "". It begins with its time.
func (s stack) lastLine(container, message string) (last string) {
	logs, err := command(".", "docker", "logs", container).CombinedOutput()
	must(s.T, err)
	for line := range strings.Lines(string(logs)) {
		if strings.Contains(line, ": "+message) {
			last = strings.TrimSpace(line)
		}
	}
	return last
}

func (s stack) await(what string, done func() bool) {
	s.Helper()
	start := time.Now()
	for !done() {
		if time.Since(start) > 2*time.Minute {
			s.Fatalf("gave up waiting until %s", what)
		}
		time.Sleep(200 * time.Millisecond)
	}
	s.Logf("%s (%.1f s)", what, time.Since(start).Seconds())
}

func (s stack) cutOff(container string) {
	for _, network := range []string{"work", "store"} {
		s.docker("network", "disconnect", s.project+"_"+network, container)
	}
}

func (s stack) reconnect(container, service string) {
	for _, network := range []string{"work", "store"} {
		s.docker("network", "connect", "--alias", service, s.project+"_"+network, container)
	}
}
