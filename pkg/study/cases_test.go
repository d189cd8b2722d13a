package study_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mvrel/mvrel/pkg/study"
)

// referenceCase is an .expected.json file. Its levels hold only the keys that it checks.
type referenceCase struct {
	Methods []study.Method
	Args    []string
	Levels  json.RawMessage
}

func loadCase(t *testing.T, name string) (study.Source, referenceCase) {
	t.Helper()
	path := filepath.Join("../../testdata/cases", name)
	source, err := study.Load(path + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path + ".expected.json")
	if err != nil {
		t.Fatal(err)
	}
	var want referenceCase
	if err := json.Unmarshal(text, &want); err != nil || len(want.Methods) == 0 {
		t.Fatalf("%s: %d methods and %v", path, len(want.Methods), err)
	}
	return source, want
}

func TestReferenceCases(t *testing.T) {
	paths, err := filepath.Glob("../../testdata/cases/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".yaml")
		source, want := loadCase(t, name)
		for _, method := range want.Methods {
			t.Run(name+"/"+string(method), func(t *testing.T) {
				t.Parallel()
				options := study.Options{Method: method, Minimal: slices.Contains(want.Args, "--minimal")}
				want.check(t, compute(t, study.Request{Source: source, Options: options}))
			})
		}
	}
}

func TestPublishedSparseSystemsByEveryTree(t *testing.T) {
	for _, name := range []string{"sparse-15-d3", "sparse-15-d5", "sparse-15-d7"} {
		source, want := loadCase(t, name)
		for _, options := range trees[1:] {
			t.Run(fmt.Sprintf("%s/%s/%s", name, options.Pivot, options.Ship), func(t *testing.T) {
				t.Parallel()
				options.Method = study.MethodTree
				got := compute(t, study.Request{Source: source, Options: options})
				want.check(t, got)
				at(t, options, 0).same("methods", got.Run.Methods, "[tree]")
			})
		}
	}
}

func (want referenceCase) check(t *testing.T, got result) {
	t.Helper()
	text, err := json.Marshal(got.levels())
	if err != nil {
		t.Fatal(err)
	}
	checkJSON(t, "levels", parseJSON(t, text), parseJSON(t, want.Levels))
}

func parseJSON(t *testing.T, text []byte) (value any) {
	t.Helper()
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		t.Fatal(err)
	}
	return value
}

// checkJSON wants got to hold all that want does. Each of two numbers may have
// the promised error, and a bound its margin for rounding outward.
func checkJSON(t *testing.T, place string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		for key, value := range want {
			checkJSON(t, place+"."+key, got[key], value)
		}
	case []any:
		got, _ := got.([]any)
		if len(got) != len(want) {
			t.Errorf("%s: %d entries, want %d", place, len(got), len(want))
			return
		}
		for i := range want {
			checkJSON(t, fmt.Sprintf("%s[%d]", place, i), got[i], want[i])
		}
	case json.Number:
		share := big.NewRat(2, 1e12)
		if strings.Contains(place, ".bounds.") {
			share = big.NewRat(1, 1e9)
		}
		if got, ok := got.(json.Number); !ok || !within(rat(string(got)), rat(string(want)), share) {
			t.Errorf("%s: got %v, want %v", place, got, want)
		}
	default:
		if got != want {
			t.Errorf("%s: got %v, want %v", place, got, want)
		}
	}
}
