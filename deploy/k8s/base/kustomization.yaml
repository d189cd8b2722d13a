# Not deployable alone: an overlay gives the coordinator its etcd.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [namespace.yaml, coordinator.yaml, worker.yaml]
components: [../components/pod]
