# One coordinator with embedded etcd on a volume, and two workers.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mvrel
resources: [../../base, volume.yaml]
replicas:
  - {name: mvrel-coordinator, count: 1}
  - {name: mvrel-worker, count: 2}
patches:
  - path: coordinator.yaml
