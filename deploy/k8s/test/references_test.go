package test

import (
	"slices"
	"strconv"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"
)

func selects(t *testing.T, selector *metav1.LabelSelector, set map[string]string) bool {
	t.Helper()
	parsed, err := metav1.LabelSelectorAsSelector(selector)
	must(t, err)
	return parsed.Matches(labels.Set(set))
}

// selected returns the one workload whose pods match.
func (in installation) selected(t *testing.T, selector *metav1.LabelSelector) workload {
	t.Helper()
	var found []workload
	for _, w := range in.workloads(t) {
		if selects(t, selector, w.pod.Labels) {
			found = append(found, w)
		}
	}
	if len(found) != 1 {
		t.Fatalf("%s selects %d workloads", metav1.FormatLabelSelector(selector), len(found))
	}
	return found[0]
}

// port resolves a name or a number to a port that the container declares, or to 0.
func (w workload) port(reference intstr.IntOrString) int32 {
	for _, port := range w.container.Ports {
		if reference == intstr.FromString(port.Name) || reference == intstr.FromInt32(port.ContainerPort) {
			return port.ContainerPort
		}
	}
	return 0
}

func (w workload) probes() []*corev1.Probe {
	all := []*corev1.Probe{w.container.StartupProbe, w.container.LivenessProbe, w.container.ReadinessProbe}
	return slices.DeleteFunc(all, func(probe *corev1.Probe) bool { return probe == nil })
}

func TestEverythingIsInTheNamespace(t *testing.T) {
	eachOverlay(t, func(t *testing.T, in installation) {
		for _, object := range in {
			if _, isNamespace := object.(*corev1.Namespace); !isNamespace && object.GetNamespace() != "mvrel" {
				t.Errorf("%T %s is in %q", object, object.GetName(), object.GetNamespace())
			}
		}
	})
}

func TestSelectorsFindTheirPods(t *testing.T) {
	eachOverlay(t, func(t *testing.T, in installation) {
		check := func(what, name string, selector *metav1.LabelSelector) {
			if got := in.selected(t, selector).name; got != name {
				t.Errorf("the %s of %s selects %s", what, name, got)
			}
		}
		for _, w := range in.workloads(t) {
			if w.selector != nil {
				check("selector", w.name, w.selector)
			}
			for _, spread := range w.pod.Spec.TopologySpreadConstraints {
				check("spread", w.name, spread.LabelSelector)
			}
		}
		for _, budget := range every[*policyv1.PodDisruptionBudget](in) {
			check("disruption budget", budget.Name, budget.Spec.Selector)
		}
		for _, service := range every[*corev1.Service](in) {
			check("Service", service.Name, metav1.SetAsLabelSelector(service.Spec.Selector))
		}
	})
}

func TestPortsAreDeclaredAndListenedOn(t *testing.T) {
	eachOverlay(t, func(t *testing.T, in installation) {
		workloads := in.workloads(t)
		for _, service := range every[*corev1.Service](in) {
			for _, port := range service.Spec.Ports {
				if workloads[service.Name].port(port.TargetPort) != port.Port {
					t.Errorf("Service %s: port %d is not the pod's %s", service.Name, port.Port, &port.TargetPort)
				}
			}
		}
		for _, w := range workloads {
			listening := w.listeningPorts(t)
			for _, port := range w.container.Ports {
				if listening[port.Name] != strconv.Itoa(int(port.ContainerPort)) {
					t.Errorf("%s declares %s as %d but listens on %q", w.name, port.Name, port.ContainerPort, listening[port.Name])
				}
			}
			if w.selector == nil {
				continue
			}
			if w.container.LivenessProbe == nil || w.container.ReadinessProbe == nil {
				t.Errorf("%s lacks a probe", w.name)
			}
			references := []intstr.IntOrString{intstr.Parse(w.pod.Annotations["prometheus.io/port"])}
			for _, probe := range w.probes() {
				references = append(references, probe.HTTPGet.Port)
			}
			for _, reference := range references {
				if strconv.Itoa(int(w.port(reference))) != listening["ops"] {
					t.Errorf("%s is probed or scraped on %s, which is not its ops port", w.name, &reference)
				}
			}
		}
	})
}

func TestWorkersHaveOneOwnerOfTheirNumber(t *testing.T) {
	eachOverlay(t, func(t *testing.T, in installation) {
		var targets []string
		for _, scaler := range every[*autoscalingv2.HorizontalPodAutoscaler](in) {
			targets = append(targets, scaler.Spec.ScaleTargetRef.Name)
		}
		for _, scaler := range every[*scaledObject](in) {
			targets = append(targets, scaler.Spec.ScaleTargetRef.Name)
		}
		if named[*appsv1.Deployment](t, in, "mvrel-worker").Spec.Replicas != nil {
			targets = append(targets, "mvrel-worker")
		}
		if !slices.Equal(targets, []string{"mvrel-worker"}) {
			t.Errorf("replicas and autoscalers set the number of %v", targets)
		}
	})
}
