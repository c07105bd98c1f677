# Prometheus alert rules for one grouppath service. Scrape /metrics on each replica.
groups:
  - name: grouppath
    rules:
      - alert: GroupPathDown
        expr: sum(grouppath_ready) == 0 or absent(grouppath_ready)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No replica is ready. Check the database; a replica's log gives the cause.

      - alert: GroupPathStoreDown
        expr: grouppath_store_up == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot write to the store, which is away or full. Its log says why."

      - alert: GroupPathReplicaNotReady
        expr: grouppath_ready == 0 and on () sum(grouppath_ready) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} is not ready, though others are. Its log says why."

      - alert: GroupPathCallsFailing
        expr: >-
          sum(rate(grouppath_calls_total{code=~"INTERNAL|UNAVAILABLE|DATA_LOSS|UNKNOWN"}[5m]))
          / sum(rate(grouppath_calls_total[5m])) > 0.05
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Over 5% of calls fail through no fault of the caller. Read the replicas' logs.

      - alert: GroupPathAtCapacity
        expr: sum(rate(grouppath_calls_total{code="RESOURCE_EXHAUSTED"}[5m])) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Calls keep being refused for lack of room. Add replicas, or raise the limits.

      - alert: GroupPathLimitMet
        expr: sum by (limit) (rate(grouppath_refusals_total[5m])) > 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The limit {{ $labels.limit }} is met more than once a second. A caller may be misbehaving."

      - alert: GroupPathOutOfThreads
        expr: increase(grouppath_refusals_total{limit="threads"}[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} could not start a thread. Raise its limit on processes."

      - alert: GroupPathOverMemory
        expr: grouppath_resident_bytes > grouppath_memory_limit_bytes
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} uses more than its --memory, and may be killed for it."

      - alert: GroupPathPredictionsSlow
        expr: >-
          histogram_quantile(0.99,
          sum by (le) (rate(grouppath_call_seconds_bucket{method="Predict"}[5m]))) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Over 1% of predictions take more than a second.

      - alert: GroupPathQueueStalled
        expr: max(grouppath_queued_fits) > 0 and sum(grouppath_busy_workers) == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Fits wait while every worker is idle. They may need more memory than any has.

      - alert: GroupPathQueueSlow
        expr: >-
          histogram_quantile(0.9,
          sum by (le) (rate(grouppath_queue_wait_seconds_bucket[15m]))) > 300
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Over 10% of fits wait more than five minutes to start. Add replicas.

      - alert: GroupPathReplicasLosingFits
        expr: sum(increase(grouppath_takeovers_total[30m])) > 5
        labels:
          severity: warning
        annotations:
          summary: Fits keep being taken over. Look for replicas that crash or run out of memory.

      - alert: GroupPathFitsFailing
        expr: >-
          sum(rate(grouppath_fits_total{outcome="failed"}[15m]))
          / sum(rate(grouppath_fits_total[15m])) > 0.1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Over 10% of fits fail. The logs give their ids and codes.

      - alert: GroupPathPointsUnconverged
        expr: >-
          sum(rate(grouppath_unconverged_points_total[15m]))
          / sum(rate(grouppath_points_total[15m])) > 0.01
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Over 1% of points miss their tolerance.
