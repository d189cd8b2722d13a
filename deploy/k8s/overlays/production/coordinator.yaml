apiVersion: apps/v1
kind: Deployment
metadata:
  name: mvrel-coordinator
spec:
  replicas: 2
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: mvrel-coordinator}
      containers:
        - name: coordinator
          env:
            - name: MVREL_ETCD
              value: mvrel-etcd-0.mvrel-etcd:2379,mvrel-etcd-1.mvrel-etcd:2379,mvrel-etcd-2.mvrel-etcd:2379
            - {name: MVREL_ETCD_CA, value: /etc/mvrel/etcd-ca.crt}
            - {name: MVREL_ETCD_CERT, value: /etc/mvrel/etcd.crt}
            - {name: MVREL_ETCD_KEY, value: /etc/mvrel/etcd.key}
          resources:
            requests: {cpu: "1", memory: 4Gi}
