{{- $silo := list . "silo" }}
{{- $name := include "rns.name" . }}
{{- $redis := .Values.redis.external }}
{{- $scheme := ternary "HTTP" "HTTPS" (empty .Values.tls.secret) }}
{{- $otlp := ternary (printf "http://%s-collector:4317" $name) .Values.telemetry.otlpEndpoint .Values.telemetry.collector.enabled }}
{{- $own := list }}
{{- range .Values.env }}{{ $own = append $own .name }}{{ end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "rns.metadata" $silo | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 1}
  selector:
    matchLabels:
      {{- include "rns.selector" $silo | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "rns.labels" $silo | nindent 8 }}
      annotations: {{ toJson .Values.podAnnotations }}
    spec:
      {{- include "rns.pod" (list . 1654) | nindent 6 }}
      # The pause before stopping, and the 30 s within which a silo hands its runs over.
      terminationGracePeriodSeconds: 40
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      affinity: {{ toJson .Values.affinity }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "rns.selector" $silo | nindent 14 }}
      containers:
        - name: silo
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          {{- include "rns.container" . | nindent 10 }}
          args:
            - silo
            - --cluster={{ include "rns.cluster" . }}
            - {{ printf "--bind=%s" .Values.bind | quote }}
            - --advertise=$(POD_IP)
            - --http-port=8080
            - --silo-port=11111
            - --gateway-port=30000
            - --workers={{ .Values.workers }}
            {{- if .Values.models.volume }}
            - --models=/models
            {{- end }}
            {{- if .Values.tls.secret }}
            - --tls-cert=/etc/rns/tls/tls.crt
            - --tls-key=/etc/rns/tls/tls.key
            {{- end }}
            {{- if .Values.tls.mutual }}
            - --tls-ca=/etc/rns/tls/ca.crt
            {{- end }}
            {{- if $redis.caSecret }}
            - --redis-ca=/etc/rns/redis/ca.crt
            {{- end }}
          env:
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: RNS_TOKEN
              valueFrom: {secretKeyRef: {name: {{ include "rns.secret" . | quote }}, key: token}}
            - name: RNS_REDIS
              value: {{ $redis.address | default (printf "%s-redis:6379" $name) | quote }}
            {{- if not $redis.address }}
            - name: RNS_REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: {{ include "rns.secret" . | quote }}, key: redis-password}}
            {{- else if $redis.passwordSecret }}
            - name: RNS_REDIS_PASSWORD
              valueFrom: {secretKeyRef: {name: {{ quote $redis.passwordSecret }}, key: password}}
            {{- end }}
            {{- range $variable, $value := dict "OTEL_METRICS_EXPORTER" "prometheus" "OTEL_EXPORTER_OTLP_ENDPOINT" $otlp }}
            {{- if and $value (not (has $variable $own)) }}
            - name: {{ $variable }}
              value: {{ quote $value }}
            {{- end }}
            {{- end }}
            {{- with .Values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - {name: http, containerPort: 8080}
            - {name: silo, containerPort: 11111}
            {{- if .Values.tls.mutual }}
            - {name: gateway, containerPort: 30000}
            {{- end }}
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ $scheme }}}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 60
          # A silo that has lost Redis is not ready, but a restart would not help it.
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: {{ $scheme }}}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ $scheme }}}
            timeoutSeconds: 5
            failureThreshold: 6
          # Gives the Service time to stop sending it requests.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          resources: {{ toJson .Values.resources }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.models.volume }}
            - {name: models, mountPath: /models, readOnly: true}
            {{- end }}
            {{- if .Values.tls.secret }}
            - {name: tls, mountPath: /etc/rns/tls, readOnly: true}
            {{- end }}
            {{- if $redis.caSecret }}
            - {name: redis-ca, mountPath: /etc/rns/redis, readOnly: true}
            {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- with .Values.models.volume }}
        - name: models
          {{- toYaml . | nindent 10 }}
        {{- end }}
        {{- with .Values.tls.secret }}
        - {name: tls, secret: {secretName: {{ quote . }}}}
        {{- end }}
        {{- with $redis.caSecret }}
        - {name: redis-ca, secret: {secretName: {{ quote . }}}}
        {{- end }}
