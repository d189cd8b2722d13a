apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: mvrel-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: mvrel-worker}
  minReplicas: 1
  maxReplicas: 32
  metrics:
    - type: Resource
      resource:
        name: cpu
        # A busy worker cannot pass 100%, so this doubles the workers at each step.
        target: {type: Utilization, averageUtilization: 50}
