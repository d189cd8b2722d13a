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
			case json.Unmarshal([]byte(want[key]), &a) == nil && json.Unmarshal([]byte(got[key]), &b) == nil && math.Abs(a-b) < tolerance(key, a):
			default:
				t.Errorf("%s: %s is %s, and was %s", path, key, got[key], want[key])
			}
		}
	}
}

func tolerance(key string, value float64) float64 {
	switch {
	case strings.Contains(key, ".bounds."):
		return 1e-12 * max(1, math.Abs(value)) // Terms cancel, so a bound near 0 is all margin.
	case strings.HasSuffix(key, ".mttf"):
		return 2e-8 * value
	}
	return 2e-12 * math.Abs(value)
}

func TestCSVColumnsOfFormatVersion1(t *testing.T) {
	for format, want := range map[string]string{
		"csv": "study,level,reliability,unreliability,state_probability,path_count,cut_count,lower,upper,max_path,cut_product," +
			"two_level_lower,two_level_upper,mttf,betti,exact,ranks,path_bounds,cut_bounds," +
			"reduced_k_unreliability_lower,reduced_k_unreliability_upper,reduced_k_unreliability_lower_alt,error",
		"importance-csv": "study,level,component,state,birnbaum,criticality,risk_achievement_worth,risk_reduction_worth,error",
	} {
		got := succeed(t, "", "run", "testdata/v1/lifetimes.yaml", "-o", format, "--exact", "--compute", "counts,bounds,classical-bounds,betti,importance,mttf")
		if header, _, _ := strings.Cut(got, "\n"); header != want {
			t.Errorf("the header of %s is\n%s\nand was\n%s", format, header, want)
		}
	}
}
