package study_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mvrel/mvrel/pkg/study"
)

// Points share diagrams and trees, which must not leak from one to the next.
func TestEachPointOfASweepEqualsItsOwnStudy(t *testing.T) {
	const template = `
system: {type: consecutive, n: %v, k: [%v, 3], d: 1}
components: {pmf: %v}
compute: [counts, bounds, classical-bounds, betti, importance]
`
	sizes, thresholds := []int{4, 6}, []int{2, 5, 1}
	rows := []string{"[0.1, 0.2, 0.7]", "[0, 0, 1]", "[1e-40, 1e-20, 1]", "[0.5, 0.5, 0.5]", "[0.4, 0.3, 0.2, 0.1]"}
	sweep := fmt.Sprintf(template, 4, 2, rows[0]) + fmt.Sprintf(`sweep:
  - system.n: [4, 6]
  - system.k[0]: [2, 5, 1]
  - components.pmf: [%s]
`, strings.Join(rows, ", "))
	for seed, options := range []study.Options{
		{Pivot: study.PivotVariable}, {Minimal: true, Exact: true},
		{Method: study.MethodTree, Pivot: study.PivotGenerator, Ship: study.ShipSums},
		{Method: study.MethodTree, Pivot: study.PivotGenerator, Ship: study.ShipTerms},
	} {
		got := compute(t, request(sweep, options))
		if len(got.Points) != 30 {
			t.Fatalf("%d points", len(got.Points))
		}
		checkAlike(t, split(t, request(sweep, options), seed, 1000).result, got)
		for i, point := range got.Points {
			n, k, row := sizes[i/15], thresholds[i/5%3], rows[i%5]
			c := checker{t, fmt.Sprintf("%+v, point %d", options, i)}
			c.same("the place", fmt.Sprintf("%d %s %s", point.Index, point.Parameters["system.n"], point.Parameters["system.k[0]"]), fmt.Sprint(i, n, k))
			if k > n || i%5 == 3 {
				if !mentions(point.Error, "study.yaml:") || point.Levels != nil {
					c.failf("got %+v, want an error with its line", point)
				}
				continue
			}
			want := compute(t, request(fmt.Sprintf(template, n, k, row), options))
			want.Points[0].Parameters, want.Notes = point.Parameters, nil
			checkAlike(t, result{Chunk: study.Chunk{Points: got.Points[i : i+1]}}, want)
		}
	}
}

func TestALongSweepSurvivesSplitting(t *testing.T) {
	r := request(`
system: {type: k-out-of-n, n: 3, k: 3}
components: {p: 0.5}
sweep: [{system.k: [3, 4, 1]}, {components.p: {from: 0.001, to: 1, step: 0.001}}]
`, study.Options{})
	run := split(t, r, 1, 200)
	if len(run.Points) != 3000 || len(run.log) < 10 {
		t.Fatalf("%d points in %d tasks", len(run.Points), len(run.log))
	}
	cube := func(thousandths int) string { return fmt.Sprintf("%de-9", thousandths*thousandths*thousandths) }
	for i := range 1000 {
		c := checker{t, fmt.Sprint("point ", i)}
		c.near("R in series", run.Points[i].Levels[0].Reliability, rat(cube(i+1)))
		c.same("an error at k > n", run.Points[1000+i].Error != "", true)
		c.near("U in parallel", run.Points[2000+i].Levels[0].Unreliability, rat(cube(999-i)))
	}
}

func TestASweepWithNoValidPointIsRefused(t *testing.T) {
	refuse(t, request("system: {type: k-out-of-n, n: 3, k: 3}\ncomponents: {p: 0.5}\nsweep: [{system.k: [4, 5]}]\n", study.Options{}),
		"study.yaml:3", "system.k")
}

func TestAPointThatTheMethodCannotTakeKeepsTheOthers(t *testing.T) {
	options := study.Options{Method: study.MethodTree}
	points := compute(t, request(`
system: {type: weighted, n: 2, weights: [0, 1, 2], k: 4}
components: {pmf: [0.2, 0.3, 0.5]}
sweep: [{"system.weights[1]": [3, 1]}]
`, options)).Points
	if !mentions(points[0].Error, "component 1") || points[1].Error != "" {
		t.Fatalf("got %+v", points)
	}
	at(t, options, 1).near("R", points[1].Levels[0].Reliability, rat("0.25"))
}
