apiVersion: batch/v1
kind: Job
metadata:
  name: mvrel-sweep
spec:
  backoffLimit: 6
  # Status 2 means bad input, which another try cannot mend.
  podFailurePolicy:
    rules:
      - action: FailJob
        onExitCodes: {operator: In, values: [2]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: mvrel-client}
    spec:
      restartPolicy: Never
      containers:
        - name: mvrel
          image: mvrel
          command: [mvrel]
          args: [submit, /study/sweep.yaml]
          env:
            - {name: MVREL_SERVER, value: "mvrel-coordinator:7400"}
            - {name: MVREL_TLS_CA, value: /etc/mvrel/ca.crt}
            - {name: MVREL_TLS_SERVER_NAME, value: mvrel-coordinator}
            - {name: MVREL_TOKEN_FILE, value: /etc/mvrel/token}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {cpu: "1", memory: 1Gi}
          volumeMounts:
            - {name: credentials, mountPath: /etc/mvrel, readOnly: true}
            - {name: study, mountPath: /study, readOnly: true}
      volumes:
        - name: credentials
          secret: {secretName: mvrel-client, defaultMode: 0440}
        - name: study
          configMap: {name: mvrel-sweep}
