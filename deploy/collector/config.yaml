# Takes OTLP from silos and embedded runs. TRACE_STORE is the URL of a trace store's OTLP/HTTP port.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: :4317
      http:
        endpoint: :4318

processors:
  memory_limiter:
    check_interval: 1s
    limit_mib: 400
  batch: {}

exporters:
  otlphttp:
    endpoint: ${env:TRACE_STORE}
  # For embedded runs, which end before they can be scraped. Silos are scraped directly.
  prometheus:
    endpoint: :8889
    metric_expiration: 2m
  # There is no log store here: logs go to the collector's own output.
  debug:
    verbosity: normal

extensions:
  health_check:
    endpoint: :13133

service:
  extensions: [health_check]
  pipelines:
    traces:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [otlphttp]
    metrics:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [prometheus]
    logs:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [debug]
