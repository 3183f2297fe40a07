{{- if .Values.networkPolicy.enabled }}
{{- $silos := list (dict "podSelector" (dict "matchLabels" (include "rns.selector" (list . "silo") | fromYaml))) }}
{{- $clients := .Values.networkPolicy.clientsFrom }}
{{- /* Who may reach each port of each component. Not every network plugin takes a port's name. */}}
{{- $open := dict "silo" (dict "11111" $silos "8080" .Values.networkPolicy.httpFrom "30000" $clients) }}
{{- if not .Values.redis.external.address }}{{ $_ := set $open "redis" (dict "6379" (concat $silos $clients)) }}{{ end }}
{{- if .Values.telemetry.collector.enabled }}{{ $_ := set $open "collector" (dict "4317" $silos) }}{{ end }}
{{- range $component, $ports := $open }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "rns.metadata" (list $ $component) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "rns.selector" (list $ $component) | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    {{- range $port, $peers := $ports }}
    {{- /* A rule with no peers would let everyone in. */}}
    {{- with $peers }}
    - ports: [{port: {{ $port }}}]
      from:
        {{- toYaml . | nindent 8 }}
    {{- end }}
    {{- end }}
{{- end }}
{{- end }}
