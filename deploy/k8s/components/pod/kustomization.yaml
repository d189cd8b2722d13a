# What every pod shares: the images' tag, and the "restricted" Pod Security level.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
images:
  - {name: mvrel, newTag: 0.1.0}
  - {name: mvrel-etcd, newTag: 0.1.0}
patches:
  - target: {kind: Deployment|StatefulSet|Job}
    patch: |-
      - {op: add, path: /spec/template/spec/automountServiceAccountToken, value: false}
      # Service links would add variables that begin with MVREL_, as the flags' do.
      - {op: add, path: /spec/template/spec/enableServiceLinks, value: false}
      - op: add
        path: /spec/template/spec/securityContext
        value:
          runAsNonRoot: true
          runAsUser: 65532
          runAsGroup: 65532
          fsGroup: 65532
          fsGroupChangePolicy: OnRootMismatch
          seccompProfile: {type: RuntimeDefault}
      - op: add
        path: /spec/template/spec/containers/0/securityContext
        value:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities: {drop: [ALL]}
