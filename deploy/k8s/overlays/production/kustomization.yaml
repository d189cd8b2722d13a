# Three etcd members, two coordinators, and workers that scale on CPU.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mvrel
resources: [../../base, etcd.yaml, autoscaler.yaml, budgets.yaml, network.yaml]
components: [../../components/pod]
patches:
  - path: coordinator.yaml
  - path: worker.yaml
