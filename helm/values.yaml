# No image is published: build deploy/Dockerfile, push it, and name it here.
image:
  repository: rns
  # Empty: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

replicas: 2
# Replications that one silo runs at once. Keep it equal to the CPU request.
workers: 2
# No CPU limit: a throttled silo answers its peers late.
resources:
  requests: {cpu: "2", memory: 1Gi}
  limits: {memory: 4Gi}

# The cluster's id in Redis. Empty: made from the namespace and the release.
cluster: ""
# "::" where pods have IPv6 addresses.
bind: 0.0.0.0

# A Secret with the key "token" and, for the bundled Redis, "redis-password".
# Empty: the chart draws both at random, and keeps them across upgrades.
existingSecret: ""

tls:
  # A Secret with tls.crt and tls.key. It turns HTTPS on.
  secret: ""
  # Silos and Orleans clients show each other certificates signed by the Secret's ca.crt.
  mutual: false

models:
  # Any volume source, such as {persistentVolumeClaim: {claimName: models}}. {installed: NAME} is its NAME/model.yaml.
  volume: {}

redis:
  external:
    # HOST:PORT, with any options such as ,ssl=true. Empty: the chart runs its own Redis.
    address: ""
    # A Secret with the key "password".
    passwordSecret: ""
    # A Secret with the key "ca.crt". It turns TLS on.
    caSecret: ""
  image: redis:7.4-alpine
  storage: 8Gi
  # Empty: the default class.
  storageClass: ""
  resources:
    requests: {cpu: 250m, memory: 512Mi}
    limits: {memory: 4Gi}

service:
  type: ClusterIP
  port: 8080

disruptionBudget:
  enabled: true
  maxUnavailable: 1

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 16
  # Percent of the CPU request.
  targetCpu: 70

networkPolicy:
  enabled: true
  # Peers that may reach the API, the live page and /metrics. The default is the release's namespace.
  httpFrom:
    - podSelector: {}
  # Peers that connect as Orleans clients, which needs tls.mutual. They reach the gateways and the bundled Redis.
  clientsFrom: []

telemetry:
  # Where silos send traces and logs, if not to the chart's collector.
  otlpEndpoint: ""
  collector:
    enabled: false
    # The URL of a trace store's OTLP/HTTP port, such as http://tempo.monitoring:4318.
    traceStore: ""
    image: otel/opentelemetry-collector:0.135.0
    resources:
      requests: {cpu: 100m, memory: 128Mi}
      limits: {memory: 512Mi}
  # These two need the Prometheus Operator. Its Prometheus finds them by their labels.
  podMonitor:
    enabled: false
    labels: {}
  rules:
    enabled: false
    labels: {}
  # A ConfigMap for Grafana's dashboard sidecar.
  dashboards:
    enabled: false
    labels: {grafana_dashboard: "1"}

# More for the silos' pods. A variable here, such as OTEL_METRICS_EXPORTER, replaces the chart's.
env: []
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
