package studyfile

import (
	"path/filepath"
	"testing"
)

func casePaths(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob("../../testdata/cases/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no reference cases: %v", err)
	}
	return paths
}

func TestReferenceCasesParse(t *testing.T) {
	for _, path := range casePaths(t) {
		source, err := Load(path)
		if err == nil {
			_, err = Parse(source)
		}
		if err != nil {
			t.Error(err)
		}
	}
}
