global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files: [alerts.yaml]

scrape_configs:
  # Compose gives a service's name one address for each of its containers.
  - job_name: rns-cluster
    authorization:
      credentials_file: /run/rns/token
    dns_sd_configs:
      - names: [api, silo]
        type: A
        port: 8080
        refresh_interval: 10s

  # Embedded runs that export to the collector. They keep their own job and instance.
  - job_name: collector
    honor_labels: true
    static_configs:
      - targets: [collector:8889]
