# A cluster on one machine, with its dashboards. docs/deployment.md says how to make the three secrets.
x-silo: &silo
  build:
    context: .
    dockerfile: deploy/Dockerfile
  command: [silo, --bind, 0.0.0.0, --http-port, "8080", --silo-port, "11111", --workers, "${RNS_WORKERS:-2}", --models, /models]
  environment:
    RNS_TOKEN: &token ${RNS_TOKEN:?set it to a long random string}
    RNS_REDIS: redis:6379
    RNS_REDIS_PASSWORD: &redis-password ${RNS_REDIS_PASSWORD:?set it to a long random string}
    OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4317
    OTEL_METRICS_EXPORTER: prometheus
  volumes:
    - ${RNS_MODELS:-./deploy/models}:/models:ro
  depends_on:
    redis:
      condition: service_healthy
  healthcheck:
    test: [CMD, python3, -c, "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8080/readyz')"]
    interval: 10s
    timeout: 5s
    start_period: 60s
  # A silo that was declared dead exits, and must start again.
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  # The silo that the host reaches. It simulates like any other.
  api:
    <<: *silo
    ports: ["127.0.0.1:8080:8080"]

  # docker compose up -d --scale silo=4
  silo: *silo

  redis:
    image: redis:7.4-alpine
    user: redis
    # The password goes in on standard input, so that no list of processes shows it.
    command:
      - sh
      - -c
      - |
        exec redis-server --bind 0.0.0.0 --port 6379 --dir /data --appendonly yes --maxmemory-policy noeviction - <<END
        requirepass "$$REDISCLI_AUTH"
        END
    environment:
      REDISCLI_AUTH: *redis-password
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, sh, -c, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 2s
      retries: 60
    restart: unless-stopped

  collector:
    image: otel/opentelemetry-collector:0.135.0
    command: [--config=/etc/rns/collector.yaml]
    environment:
      TRACE_STORE: http://tempo:4318
    volumes: ["./deploy/collector/config.yaml:/etc/rns/collector.yaml:ro"]
    ports: ["127.0.0.1:4317:4317"]
    restart: unless-stopped

  tempo:
    image: grafana/tempo:2.8.2
    command: [-config.file=/etc/rns/tempo.yaml]
    volumes:
      - ./deploy/tempo/config.yaml:/etc/rns/tempo.yaml:ro
      - tempo:/var/tempo
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    # Prometheus reads a token from a file, but not from a variable.
    entrypoint: [sh, -c]
    command:
      - >-
        printf %s "$$RNS_TOKEN" > /run/rns/token &&
        exec prometheus --config.file=/etc/rns/prometheus.yaml --storage.tsdb.path=/prometheus --web.listen-address=0.0.0.0:9090
    environment:
      RNS_TOKEN: *token
    volumes:
      - ./deploy/prometheus:/etc/rns:ro
      - prometheus:/prometheus
    tmpfs: ["/run/rns:mode=1777"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it to the password for the user admin}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/rns/dashboards/selection.json
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/rns/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  redis:
  tempo:
  prometheus:
  grafana:
