# A job is one cluster. A run's series move with its coordinator, so the rules drop the instance.
groups:
  - name: rns
    rules:
      - alert: RnsRunStalled
        # Busy slots are no stall in a cluster whose replications are known to take minutes.
        expr: |
          max by (job, run) (rns_run_replications) == max by (job, run) (rns_run_replications offset 15m)
          unless on (job) (
            sum by (job) (rns_slots_busy) > 0
            and
            sum by (job) (increase(rns_slots_time_seconds_total[1d])) > 180 * sum by (job) (increase(rns_replications_simulated_total[1d]))
          )
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Run {{ $labels.run }} has gained no replication for 20 minutes.
          description: Look for a model that hangs and has no timeout, for Redis being away, or for silos that lack the model.

      - alert: RnsSiloLost
        expr: max by (job) (increase(rns_silos_lost_total[10m])) > 0
        labels:
          severity: warning
        annotations:
          summary: A silo of {{ $labels.job }} was declared dead.
          description: Its work has moved to the others. Look for a killed process, a lack of memory or a network fault.

      - alert: RnsClusterDown
        expr: count by (job) (max_over_time(rns_silos_active[1h])) unless count by (job) (rns_silos_active)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No silo of {{ $labels.job }} can be scraped.
          description: Runs are safe in Redis, and go on when a silo returns. If silos are up, check the token that Prometheus sends.

      - alert: RnsModelFailing
        # Either a run has ended in failure, or more than one replication in twenty needs another try.
        expr: |
          sum by (job) (increase(rns_model_failures_total[15m])) > 0
          or
          sum by (job) (increase(rns_retries_total{cause="model"}[15m])) > 0.05 * sum by (job) (increase(rns_replications_simulated_total[15m]))
        labels:
          severity: warning
        annotations:
          summary: A model is failing on {{ $labels.job }}.
          description: A failed run's status names the system and the replication, and shows the end of the model's standard error.

      - alert: RnsClusterIdle
        expr: |
          sum by (job) (rns_slots_busy) == 0
          and sum by (job) (increase(rns_replications_simulated_total[5m])) == 0
          and count by (job) (rns_silos_active)
        for: 1h
        labels:
          severity: info
        annotations:
          summary: No slot of {{ $labels.job }} has simulated for an hour.
          description: Scale the cluster down if no run is expected.
