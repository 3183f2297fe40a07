{{- if .Values.telemetry.collector.enabled }}
{{- $collector := list . "collector" }}
{{- $config := .Files.Get "files/collector.yaml" }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "rns.metadata" $collector | nindent 2 }}
data:
  collector.yaml: |
    {{- $config | trim | nindent 4 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "rns.metadata" $collector | nindent 2 }}
spec:
  selector:
    {{- include "rns.selector" $collector | nindent 4 }}
  ports:
    - {name: otlp, port: 4317, targetPort: otlp, appProtocol: grpc}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "rns.metadata" $collector | nindent 2 }}
spec:
  replicas: 1
  selector:
    matchLabels:
      {{- include "rns.selector" $collector | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "rns.selector" $collector | nindent 8 }}
      annotations:
        checksum/config: {{ sha256sum $config | quote }}
    spec:
      {{- include "rns.pod" (list . 10001) | nindent 6 }}
      containers:
        - name: collector
          image: {{ quote .Values.telemetry.collector.image }}
          {{- include "rns.container" . | nindent 10 }}
          args: [--config=/etc/rns/collector.yaml]
          env:
            - name: TRACE_STORE
              value: {{ quote .Values.telemetry.collector.traceStore }}
          ports:
            - {name: otlp, containerPort: 4317}
            - {name: health, containerPort: 13133}
          readinessProbe:
            httpGet: {path: /, port: health}
          livenessProbe:
            httpGet: {path: /, port: health}
          resources: {{ toJson .Values.telemetry.collector.resources }}
          volumeMounts:
            - {name: config, mountPath: /etc/rns, readOnly: true}
      volumes:
        - {name: config, configMap: {name: {{ include "rns.name" . }}-collector}}
{{- end }}
