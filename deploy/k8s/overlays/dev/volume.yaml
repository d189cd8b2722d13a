apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: mvrel-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 8Gi}
