# promtool test rules deploy/prometheus/alerts.test.yaml
rule_files: [alerts.yaml]
evaluation_interval: 1m

tests:
  - name: a run stalls, also across a change of coordinator, while another goes on and a third ends
    interval: 1m
    input_series:
      - {series: 'rns_run_replications{job="c", instance="a", run="stuck"}', values: 0+10x10 100x7 stale}
      - {series: 'rns_run_replications{job="c", instance="b", run="stuck"}', values: _x19 100x30}
      - {series: 'rns_run_replications{job="c", instance="a", run="going"}', values: 0+1x50}
      - {series: 'rns_run_replications{job="c", instance="a", run="ended"}', values: 0+1x5 5x5 stale}
      - {series: 'rns_slots_busy{job="c", instance="a"}', values: 1x50}
      - {series: 'rns_slots_time_seconds_total{job="c", instance="a"}', values: 0+60x50}
      - {series: 'rns_replications_simulated_total{job="c", instance="a"}', values: 0+1x50}
    alert_rule_test:
      - {eval_time: 29m, alertname: RnsRunStalled}
      - eval_time: 30m
        alertname: RnsRunStalled
        exp_alerts:
          - exp_labels: {job: c, run: stuck, severity: warning}
            exp_annotations: &stalled
              summary: Run stuck has gained no replication for 20 minutes.
              description: Look for a model that hangs and has no timeout, for Redis being away, or for silos that lack the model.

  - name: replications of half an hour are no stall until the slots fall idle
    interval: 1m
    input_series:
      - {series: 'rns_run_replications{job="c", instance="a", run="stuck"}', values: 0 1x60}
      - {series: 'rns_slots_busy{job="c", instance="a"}', values: 1x40 0x20}
      - {series: 'rns_slots_time_seconds_total{job="c", instance="a"}', values: 0 1800x60}
      - {series: 'rns_replications_simulated_total{job="c", instance="a"}', values: 0 1x60}
    alert_rule_test:
      - {eval_time: 40m, alertname: RnsRunStalled}
      - eval_time: 50m
        alertname: RnsRunStalled
        exp_alerts:
          - {exp_labels: {job: c, run: stuck, severity: warning}, exp_annotations: *stalled}

  - name: a lost silo alerts once for all who saw it, and one that is scaled away does not
    interval: 1m
    input_series:
      - {series: 'rns_silos_lost_total{job="c", instance="a"}', values: 0x10 1x20}
      - {series: 'rns_silos_lost_total{job="c", instance="b"}', values: 0x10 1x20}
      - {series: 'rns_silos_lost_total{job="c", instance="gone"}', values: 0x4 stale}
      - {series: 'rns_silos_active{job="c", instance="a"}', values: 4x4 3x5 2x20}
    alert_rule_test:
      - {eval_time: 10m, alertname: RnsSiloLost}
      - eval_time: 12m
        alertname: RnsSiloLost
        exp_alerts:
          - exp_labels: {job: c, severity: warning}
            exp_annotations:
              summary: A silo of c was declared dead.
              description: Its work has moved to the others. Look for a killed process, a lack of memory or a network fault.
      - {eval_time: 25m, alertname: RnsSiloLost}

  - name: a cluster is down once its last silo is, and an embedded run that ends is no cluster
    interval: 1m
    input_series:
      - {series: 'rns_silos_active{job="c", instance="a"}', values: 2x4 stale}
      - {series: 'rns_silos_active{job="c", instance="b"}', values: 2x4 1x9 stale}
      - {series: 'rns_slots_capacity{job="laptop", instance="a"}', values: 2x4 stale}
    alert_rule_test:
      - {eval_time: 14m, alertname: RnsClusterDown}
      - eval_time: 18m
        alertname: RnsClusterDown
        exp_alerts:
          - exp_labels: {job: c, severity: critical}
            exp_annotations:
              summary: No silo of c can be scraped.
              description: Runs are safe in Redis, and go on when a silo returns. If silos are up, check the token that Prometheus sends.

  - name: a failed run or frequent retries alert, but rare retries and lost work do not
    interval: 1m
    input_series:
      - {series: 'rns_model_failures_total{job="failed", instance="a"}', values: 0x10 1x10}
      - {series: 'rns_retries_total{job="flaky", instance="a", cause="model"}', values: 0x10 20+20x10}
      - {series: 'rns_replications_simulated_total{job="flaky", instance="a"}', values: 0+100x21}
      - {series: 'rns_model_failures_total{job="sound", instance="a"}', values: 0x21}
      - {series: 'rns_retries_total{job="sound", instance="a", cause="model"}', values: 0+1x21}
      - {series: 'rns_retries_total{job="sound", instance="a", cause="lost_work"}', values: 0+50x21}
      - {series: 'rns_replications_simulated_total{job="sound", instance="a"}', values: 0+100x21}
    alert_rule_test:
      - {eval_time: 10m, alertname: RnsModelFailing}
      - eval_time: 20m
        alertname: RnsModelFailing
        exp_alerts:
          - exp_labels: {job: failed, severity: warning}
            exp_annotations:
              summary: A model is failing on failed.
              description: &failing A failed run's status names the system and the replication, and shows the end of the model's standard error.
          - exp_labels: {job: flaky, severity: warning}
            exp_annotations: {summary: A model is failing on flaky., description: *failing}

  - name: a cluster is idle, unless it works between scrapes or on one long replication
    interval: 1m
    input_series:
      - {series: 'rns_silos_active{job="idle", instance="a"}', values: 1x80}
      - {series: 'rns_slots_busy{job="idle", instance="a"}', values: 2x10 0x70}
      - {series: 'rns_replications_simulated_total{job="idle", instance="a"}', values: 0+100x10 1000x70}
      - {series: 'rns_silos_active{job="brief", instance="a"}', values: 1x80}
      - {series: 'rns_slots_busy{job="brief", instance="a"}', values: 0x80}
      - {series: 'rns_replications_simulated_total{job="brief", instance="a"}', values: 0+100x80}
      - {series: 'rns_silos_active{job="long", instance="a"}', values: 1x80}
      - {series: 'rns_slots_busy{job="long", instance="a"}', values: 1x80}
      - {series: 'rns_replications_simulated_total{job="long", instance="a"}', values: 0x80}
    alert_rule_test:
      - {eval_time: 70m, alertname: RnsClusterIdle}
      - eval_time: 80m
        alertname: RnsClusterIdle
        exp_alerts:
          - exp_labels: {job: idle, severity: info}
            exp_annotations:
              summary: No slot of idle has simulated for an hour.
              description: Scale the cluster down if no run is expected.
