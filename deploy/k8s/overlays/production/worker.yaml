apiVersion: apps/v1
kind: Deployment
metadata:
  name: mvrel-worker
spec:
  template:
    spec:
      containers:
        - name: worker
          resources:
            requests: {cpu: "2", memory: 4Gi}
