{{- if not .Values.redis.external.address }}
{{- $redis := list . "redis" }}
apiVersion: v1
kind: Service
metadata:
  {{- include "rns.metadata" $redis | nindent 2 }}
# Not headless: silos reconnect to one address wherever the pod comes back.
spec:
  selector:
    {{- include "rns.selector" $redis | nindent 4 }}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "rns.metadata" $redis | nindent 2 }}
spec:
  replicas: 1
  serviceName: {{ include "rns.name" . }}-redis
  selector:
    matchLabels:
      {{- include "rns.selector" $redis | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "rns.selector" $redis | nindent 8 }}
    spec:
      {{- include "rns.pod" (list . 999) | nindent 6 }}
      containers:
        - name: redis
          image: {{ quote .Values.redis.image }}
          {{- include "rns.container" . | nindent 10 }}
          # The password goes in on standard input, so that no list of processes shows it.
          command:
            - sh
            - -c
            - |
              exec redis-server --bind {{ .Values.bind }} --port 6379 --dir /data --appendonly yes --maxmemory-policy noeviction - <<END
              requirepass "$REDISCLI_AUTH"
              END
          env:
            - name: REDISCLI_AUTH
              valueFrom: {secretKeyRef: {name: {{ include "rns.secret" . | quote }}, key: redis-password}}
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            exec: {command: [sh, -c, "redis-cli -h {{ ternary "::1" "127.0.0.1" (eq .Values.bind "::") }} -p 6379 ping | grep -q PONG"]}
            periodSeconds: 2
            timeoutSeconds: 5
          # Redis listens while it loads its file, so a long load is not taken for a hang.
          livenessProbe:
            tcpSocket: {port: redis}
            failureThreshold: 6
          resources: {{ toJson .Values.redis.resources }}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.redis.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.redis.storage }}}
{{- end }}
