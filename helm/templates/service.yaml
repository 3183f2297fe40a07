apiVersion: v1
kind: Service
metadata:
  {{- include "rns.metadata" (list . "silo") | nindent 2 }}
spec:
  type: {{ .Values.service.type }}
  selector:
    {{- include "rns.selector" (list . "silo") | nindent 4 }}
  ports:
    - {name: {{ ternary "http" "https" (empty .Values.tls.secret) }}, port: {{ .Values.service.port }}, targetPort: http}
