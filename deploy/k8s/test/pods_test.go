package test

import (
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
)

func TestPodsAreRestricted(t *testing.T) {
	evaluator, err := policy.NewEvaluator(policy.DefaultChecks(), nil)
	must(t, err)
	restricted := api.LevelVersion{Level: api.LevelRestricted, Version: api.LatestVersion()}
	eachOverlay(t, func(t *testing.T, in installation) {
		if level := named[*corev1.Namespace](t, in, "mvrel").Labels[api.EnforceLevelLabel]; level != "restricted" {
			t.Errorf("the namespace enforces %q", level)
		}
		for _, w := range in.workloads(t) {
			result := policy.AggregateCheckResults(evaluator.EvaluatePod(restricted, &w.pod.ObjectMeta, &w.pod.Spec))
			if !result.Allowed {
				t.Errorf("%s: %s", w.name, result.ForbiddenDetail())
			}
			if security := w.container.SecurityContext; security == nil || !isTrue(security.ReadOnlyRootFilesystem) {
				t.Errorf("%s has a writable root", w.name)
			}
		}
	})
}

func isTrue(flag *bool) bool { return flag != nil && *flag }

func TestResourcesAreRequestedAndLimited(t *testing.T) {
	eachOverlay(t, func(t *testing.T, in installation) {
		for _, w := range in.workloads(t) {
			for _, resource := range []corev1.ResourceName{corev1.ResourceCPU, corev1.ResourceMemory} {
				request, limit := w.container.Resources.Requests[resource], w.container.Resources.Limits[resource]
				if request.IsZero() || limit.Cmp(request) < 0 {
					t.Errorf("%s: %s request %s, limit %s", w.name, resource, &request, &limit)
				}
			}
		}
	})
}

func TestGracePeriodOutlastsTheDrain(t *testing.T) {
	eachOverlay(t, func(t *testing.T, in installation) {
		worker := in.workloads(t)["mvrel-worker"]
		drain, err := time.ParseDuration(worker.environment(t)["MVREL_DRAIN"])
		must(t, err)
		if grace := time.Duration(*worker.pod.Spec.TerminationGracePeriodSeconds) * time.Second; grace < drain+5*time.Second {
			t.Errorf("a grace period of %v is too short for a drain of %v", grace, drain)
		}
	})
}

func TestImagesAreOfThisVersion(t *testing.T) {
	words := strings.Fields(output(t, program(t, "mvrel", "--version")))
	version := words[len(words)-1]
	eachOverlay(t, func(t *testing.T, in installation) {
		for _, w := range in.workloads(t) {
			want := "mvrel:" + version
			if w.container.Command[0] == "etcd" {
				want = "mvrel-etcd:" + version
			}
			if w.container.Image != want {
				t.Errorf("%s runs %s, want %s", w.name, w.container.Image, want)
			}
		}
	})
	for name, service := range composeServices(t) {
		if !strings.HasSuffix(service.Image, ":${MVREL_TAG:-"+version+"}") {
			t.Errorf("Compose's %s runs %s, want version %s", name, service.Image, version)
		}
	}
}
