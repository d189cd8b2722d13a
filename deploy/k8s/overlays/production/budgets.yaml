apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mvrel-etcd
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: mvrel-etcd}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mvrel-coordinator
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: mvrel-coordinator}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mvrel-worker
spec:
  maxUnavailable: 25%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: mvrel-worker}
