{{/* Short enough for the longest suffix, and for the hash that a StatefulSet adds. */}}
{{- define "rns.name" -}}
{{- $name := ternary .Release.Name (printf "%s-rns" .Release.Name) (contains "rns" .Release.Name) | replace "." "-" -}}
{{- include "rns.shortened" (list $name 40) -}}
{{- end }}

{{- define "rns.cluster" -}}
{{- .Values.cluster | default (include "rns.shortened" (list (printf "%s_%s" .Release.Namespace .Release.Name | replace "." "-") 64)) -}}
{{- end }}

{{/* Takes (list TEXT LENGTH). Texts that differ only past the cut stay apart. */}}
{{- define "rns.shortened" -}}
{{- $text := first . -}}
{{- ternary $text (printf "%s-%s" (trunc (sub (last .) 9 | int) $text) (sha256sum $text | trunc 8)) (le (len $text) (last .)) -}}
{{- end }}

{{- define "rns.secret" -}}
{{- .Values.existingSecret | default (include "rns.name" .) -}}
{{- end }}

{{/* These two take (list $ COMPONENT). */}}
{{- define "rns.selector" -}}
app.kubernetes.io/name: rns
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "rns.labels" -}}
{{ include "rns.selector" . }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ (first .).Release.Service }}
{{- end }}

{{/* Takes (list $ COMPONENT), and then any more labels. */}}
{{- define "rns.metadata" -}}
{{- $root := first . -}}
name: {{ include "rns.name" $root }}{{ if ne (index . 1) "silo" }}-{{ index . 1 }}{{ end }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "rns.labels" (slice . 0 2) | nindent 2 }}
  {{- range $more := slice . 2 }}
  {{- with $more }}{{ toYaml . | nindent 2 }}{{ end }}
  {{- end }}
{{- end }}

{{/* What the "restricted" Pod Security Standard asks of a pod. Takes (list $ USER_ID). */}}
{{- define "rns.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: {{ last . }}
  runAsGroup: {{ last . }}
  fsGroup: {{ last . }}
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
{{- with (first .).Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- end }}

{{- define "rns.container" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}
