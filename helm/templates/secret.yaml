{{- if not .Values.existingSecret }}
{{- $kept := (lookup "v1" "Secret" .Release.Namespace (include "rns.name" .)).data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "rns.metadata" (list . "silo") | nindent 2 }}
data:
  token: {{ get $kept "token" | default (randAlphaNum 48 | b64enc) }}
  {{- if not .Values.redis.external.address }}
  redis-password: {{ get $kept "redis-password" | default (randAlphaNum 48 | b64enc) }}
  {{- end }}
{{- end }}
