package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// flatten lists the leaves of a JSON value by their paths.
func flatten(path string, value json.RawMessage, leaves map[string]string) map[string]string {
	var object map[string]json.RawMessage
	var array []json.RawMessage
	switch {
	case value[0] == '{' && json.Unmarshal(value, &object) == nil:
		for key, member := range object {
			flatten(path+"."+key, member, leaves)
		}
	case value[0] == '[' && json.Unmarshal(value, &array) == nil:
		for i, item := range array {
			flatten(fmt.Sprintf("%s[%d]", path, i), item, leaves)
		}
		leaves[path+".length"] = fmt.Sprint(len(array))
	default:
		leaves[path] = string(value)
	}
	return leaves
}

// TestFormatVersion1 holds every later version to the files in testdata/v1, which must never be
// edited: each study still runs, each result still opens, and all that it says is still said.
// The bounds are from the minimal resolution, so they do not depend on how a tree is built.
func TestFormatVersion1(t *testing.T) {
	results, _ := filepath.Glob("testdata/v1/*.result")
	if len(results) == 0 {
		t.Fatal("the fixture is missing")
	}
	for _, path := range results {
		stored := read(t, path)
		decoder := json.NewDecoder(strings.NewReader(stored))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(new(result)); err != nil {
			t.Errorf("%s no longer opens: %v", path, err)
		}
		fresh := succeed(t, "", "run", strings.TrimSuffix(path, ".result"), "-o", "json", "--minimal", "--exact")
		want, got := flatten("", []byte(stored), map[string]string{}), flatten("", []byte(fresh), map[string]string{})
		for _, key := range slices.Sorted(maps.Keys(want)) {
			var a, b float64
			switch {
			case want[key] == got[key], strings.HasPrefix(key, ".notes"), strings.HasPrefix(key, ".run.methods["):
			case got[key] != "" && (strings.HasPrefix(key, ".run.") || strings.HasSuffix(key, ".error")): // free to vary
			case json.Unmarshal([]byte(want[key]), &a) == nil && json.Unmarshal([]byte(got[key]), &b) == nil && math.Abs(a-b) < tolerance(key)*math.Abs(a):
			default:
				t.Errorf("%s: %s is %s, and was %s", path, key, got[key], want[key])
			}
		}
	}
}

func tolerance(key string) float64 {
	if strings.HasSuffix(key, "reliability") || strings.Contains(key, ".distribution") {
		return 2e-12
	}
	return 2e-8
}
