apiVersion: apps/v1
kind: Deployment
metadata:
  name: mvrel-coordinator
spec:
  # Two coordinators cannot open one data folder.
  strategy: {type: Recreate}
  template:
    spec:
      containers:
        - name: coordinator
          env:
            - {name: MVREL_DATA_DIR, value: /var/lib/mvrel/etcd}
          volumeMounts:
            - {name: data, mountPath: /var/lib/mvrel}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: mvrel-data}
