package cli

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mvrel/mvrel/pkg/prob"
	"github.com/mvrel/mvrel/pkg/study"
)

// twoOfThree has R = 3p^2 - 2p^3 = 0.972.
const twoOfThree = "{name: two-of-three, system: {type: k-out-of-n, n: 3, k: 2}, components: {p: 0.9, names: [a, b, c]}}"

// TestMain keeps the tests away from any cluster that the developer's shell names.
func TestMain(m *testing.M) {
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "MVREL_") {
			_ = os.Unsetenv(name)
		}
	}
	m.Run()
}

type outcome struct {
	status         int
	stdout, stderr string
}

func invoke(ctx context.Context, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := Main(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// shellWords splits a command line at the spaces outside double quotes.
func shellWords(line string) []string {
	words := regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, `"`)
	}
	return words
}

// succeed runs a command that must exit with 0, and returns its output.
func succeed(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	got := invoke(t.Context(), stdin, args...)
	if got.status != exitDone {
		t.Fatalf("mvrel %s: exit %d: %s", strings.Join(args, " "), got.status, got.stderr)
	}
	return got.stdout
}

func (o outcome) want(t *testing.T, status int, message string) {
	t.Helper()
	if o.status != status || !strings.Contains(o.stderr, message) {
		t.Errorf("exit %d with %q, want exit %d with %q", o.status, o.stderr, status, message)
	}
}

type result struct {
	Name   string
	Points []study.Point
	study.Summary
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

func wantNear(t *testing.T, what string, got prob.Float, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got.Float64()-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %s, want %v", what, got, want)
	}
}

func save(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
