# The production overlay, with workers that scale on tasks.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mvrel
resources: [../production]
components: [../../components/keda]
