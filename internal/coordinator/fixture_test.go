package coordinator_test

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/mvrel/mvrel/internal/families"
	"github.com/mvrel/mvrel/pkg/client"
	"github.com/mvrel/mvrel/pkg/study"
)

var writeFixture = flag.String("write-fixture", "", "write the stored data of the present format to this new file")

// fixture is the keys that a coordinator left in etcd, and the ID of each kind of study among them.
type fixture struct {
	Studies map[string]string `json:"studies"`
	Keys    map[string][]byte `json:"keys"`
}

// TestWriteFixture is how a new format gets its fixture. Those of released formats never change.
func TestWriteFixture(t *testing.T) {
	if *writeFixture == "" {
		t.Skip("needs -write-fixture")
	}
	c := startCluster(t)
	f := fixture{Studies: map[string]string{}, Keys: map[string][]byte{}}
	everything := textStudy(smallText + "compute: [counts, bounds, classical-bounds, betti, importance]\nsweep: [{components.p: [0.5, 0.999999]}]\n")
	everything.Options.Exact = true
	numerator := study.Request{
		Source:  study.Source{Name: "ideal.4ti2", Text: families.Matrix(families.Total(3, 2, 3))},
		Options: study.Options{Goal: study.GoalNumerator},
	}
	betti := numerator
	betti.Options = study.Options{Goal: study.GoalBetti, Grading: study.GradingMultigraded}
	stop := c.startWorker()
	for kind, request := range map[string]study.Request{"points": everything, "numerator": numerator, "betti": betti} {
		f.Studies[kind] = c.submit(request)
		_, err := c.Wait(t.Context(), f.Studies[kind], study.Observer{}, nil)
		c.check(err)
	}
	stop()
	f.Studies["cancelled"] = c.beginStudy(tree, 8)
	_, err := c.Cancel(t.Context(), f.Studies["cancelled"])
	c.check(err)
	f.Studies["unfinished"] = c.beginStudy(tree, 4)
	c.stop()
	response, err := c.etcd.Get(t.Context(), "/mvrel/", clientv3.WithPrefix())
	c.check(err)
	for _, kv := range response.Kvs {
		f.Keys[string(kv.Key)] = append([]byte{}, kv.Value...)
	}
	text, err := json.MarshalIndent(f, "", " ")
	c.check(err)
	c.check(os.WriteFile(*writeFixture, append(text, '\n'), 0o644))
}

func (c *cluster) loadFixture(edit func(key, value string) string) map[string]string {
	text, err := os.ReadFile("testdata/format-1.json")
	c.check(err)
	var f fixture
	c.check(json.Unmarshal(text, &f))
	for key, value := range f.Keys {
		_, err := c.etcd.Put(c.Context(), key, edit(key, string(value)))
		c.check(err)
	}
	c.start()
	return f.Studies
}

func TestFormat1Opens(t *testing.T) {
	c := newCluster(t, 0)
	studies := c.loadFixture(func(_, value string) string { return value })
	c.expectLocalAnswer(studies["points"])
	for _, kind := range []string{"numerator", "betti"} {
		var stored, fresh strings.Builder
		into := func(text *strings.Builder) study.Observer {
			return study.Observer{Chunk: func(chunk study.Chunk) error {
				if chunk.Numerator != nil {
					return chunk.Numerator.Write4ti2(text)
				}
				return json.NewEncoder(text).Encode(chunk.Betti)
			}}
		}
		request, err := c.Request(t.Context(), studies[kind])
		c.check(err)
		_, err = c.Result(t.Context(), studies[kind], into(&stored))
		c.check(err)
		_, err = study.Run(t.Context(), request, 1, into(&fresh))
		c.check(err)
		if sortedLines(stored.String()) != sortedLines(fresh.String()) || stored.Len() < 20 {
			t.Errorf("the stored %s is\n%s\nwant\n%s", kind, &stored, &fresh)
		}
	}
	if summary, err := c.Result(t.Context(), studies["cancelled"], study.Observer{}); !errors.Is(err, client.ErrCancelled) || len(summary.Brackets) != 1 {
		t.Errorf("the cancelled study gave %+v and %v", summary, err)
	}
	c.startWorker()
	c.expectLocalAnswer(studies["unfinished"])
}

func sortedLines(text string) string { return strings.Join(slices.Sorted(strings.Lines(text)), "") }

func TestLogOfAnotherPlanVersionIsNotReplayed(t *testing.T) {
	c := newCluster(t, 0)
	id := c.loadFixture(func(_, value string) string { return strings.Replace(value, `"plan":1,`, `"plan":-1,`, 1) })["unfinished"]
	c.startWorker()
	if summary := c.expectLocalAnswer(id); summary.Run.Workers != 1 {
		t.Errorf("the results of %d workers were merged, want only the new one's", summary.Run.Workers)
	}
}
