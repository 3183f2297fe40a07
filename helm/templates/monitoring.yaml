{{- $telemetry := .Values.telemetry }}
{{- if $telemetry.podMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  {{- include "rns.metadata" (list . "silo" $telemetry.podMonitor.labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "rns.selector" (list . "silo") | nindent 6 }}
  podMetricsEndpoints:
    - port: http
      path: /metrics
      interval: 15s
      authorization:
        credentials: {name: {{ include "rns.secret" . | quote }}, key: token}
      {{- with .Values.tls.secret }}
      scheme: https
      tlsConfig:
        serverName: {{ include "rns.name" $ }}.{{ $.Release.Namespace }}.svc
        ca:
          secret: {name: {{ quote . }}, key: ca.crt}
      {{- end }}
{{- end }}
{{- if $telemetry.rules.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "rns.metadata" (list . "rules" $telemetry.rules.labels) | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | trim | nindent 2 }}
{{- end }}
{{- if $telemetry.dashboards.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "rns.metadata" (list . "dashboards" $telemetry.dashboards.labels) | nindent 2 }}
data:
  {{- range $path, $_ := .Files.Glob "files/dashboards/*.json" }}
  rns-{{ base $path }}: |
    {{- $.Files.Get $path | trim | nindent 4 }}
  {{- end }}
{{- end }}
