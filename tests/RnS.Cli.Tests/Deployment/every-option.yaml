# Chart values that turn every option on, but for an external Redis.
image: {repository: team/rns, tag: "7", pullSecrets: [registry]}
workers: 3
existingSecret: own
tls: {secret: certificate, mutual: true}
models:
  volume: {persistentVolumeClaim: {claimName: models, readOnly: true}}
redis: {storageClass: fast}
service: {type: LoadBalancer, port: 443}
disruptionBudget: {maxUnavailable: 25%}
autoscaling: {enabled: true}
networkPolicy:
  httpFrom: [{namespaceSelector: {matchLabels: {team: research}}}]
  clientsFrom: [{podSelector: {matchLabels: {app: client}}}]
telemetry:
  collector: {enabled: true, traceStore: "http://tempo:4318"}
  podMonitor: {enabled: true, labels: {release: prometheus}}
  rules: {enabled: true}
  dashboards: {enabled: true}
env:
  - {name: OTEL_METRICS_EXPORTER, value: "prometheus,otlp"}
  - {name: OTEL_METRIC_EXPORT_INTERVAL, value: "1000"}
podAnnotations: {team: research}
nodeSelector: {pool: simulation}
tolerations: [{key: spot, operator: Exists}]
affinity:
  nodeAffinity:
    requiredDuringSchedulingIgnoredDuringExecution:
      nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/arch, operator: In, values: [amd64]}]}]
