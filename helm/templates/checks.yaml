{{- /* Rules that join several values. The schema holds the rest. */}}
{{- with .Values }}
{{- if and .tls.mutual (not .tls.secret) }}{{ fail "tls.mutual needs tls.secret." }}{{ end }}
{{- if and .networkPolicy.clientsFrom (not .tls.mutual) }}{{ fail "networkPolicy.clientsFrom needs tls.mutual, without which the gateways are closed." }}{{ end }}
{{- if and (not .redis.external.address) (or .redis.external.passwordSecret .redis.external.caSecret) }}{{ fail "The secrets under redis.external need redis.external.address." }}{{ end }}
{{- if and .telemetry.collector.enabled (not .telemetry.collector.traceStore) }}{{ fail "telemetry.collector.enabled needs telemetry.collector.traceStore." }}{{ end }}
{{- if and .telemetry.collector.enabled .telemetry.otlpEndpoint }}{{ fail "Set telemetry.otlpEndpoint or telemetry.collector.enabled, not both." }}{{ end }}
{{- if and .autoscaling.enabled (gt (int .autoscaling.minReplicas) (int .autoscaling.maxReplicas)) }}{{ fail "autoscaling.minReplicas is above autoscaling.maxReplicas." }}{{ end }}
{{- if and .autoscaling.enabled (not (dig "requests" "cpu" "" .resources)) }}{{ fail "autoscaling.enabled needs resources.requests.cpu." }}{{ end }}
{{- end }}
