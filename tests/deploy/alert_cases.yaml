# promtool's unit tests of the alert rules. Each case lists every alert that fires after 40 minutes.
rule_files: [../../deploy/alerts.yaml]
evaluation_interval: 1m

tests:
  - name: a busy service, just under every threshold
    interval: 1m
    input_series:
      - &ready {series: 'grouppath_ready{instance="a"}', values: 1x40}
      - {series: 'grouppath_ready{instance="b"}', values: 1x36 0x3}
      - {series: grouppath_store_up, values: 1x38 0x1}
      - {series: 'grouppath_calls_total{code="OK"}', values: 0+50x40}
      - {series: 'grouppath_calls_total{code="INVALID_ARGUMENT"}', values: 0+46x40}
      - {series: 'grouppath_calls_total{code="UNAVAILABLE"}', values: 0+4x40}
      - {series: 'grouppath_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0x35 9x4}
      - {series: 'grouppath_call_seconds_bucket{method="Predict",le="1"}', values: 0+995x40}
      - {series: 'grouppath_call_seconds_bucket{method="Predict",le="3"}', values: 0+1000x40}
      - {series: 'grouppath_call_seconds_bucket{method="Predict",le="+Inf"}', values: 0+1000x40}
      - {series: 'grouppath_call_seconds_bucket{method="Fit",le="1"}', values: 0x40}
      - {series: 'grouppath_call_seconds_bucket{method="Fit",le="3"}', values: 0+500x40}
      - {series: 'grouppath_call_seconds_bucket{method="Fit",le="+Inf"}', values: 0+500x40}
      - {series: 'grouppath_refusals_total{limit="idle"}', values: 0+59x40}
      - {series: 'grouppath_refusals_total{limit="threads"}', values: 0x20 1x19}
      - {series: grouppath_resident_bytes, values: 100x40}
      - {series: grouppath_memory_limit_bytes, values: 100x40}
      - {series: grouppath_queued_fits, values: 50x40}
      - {series: 'grouppath_busy_workers{instance="a"}', values: 2x40}
      - {series: 'grouppath_busy_workers{instance="b"}', values: 0x40}
      - {series: 'grouppath_queue_wait_seconds_bucket{le="300"}', values: 0+91x40}
      - {series: 'grouppath_queue_wait_seconds_bucket{le="1000"}', values: 0+100x40}
      - {series: 'grouppath_queue_wait_seconds_bucket{le="+Inf"}', values: 0+100x40}
      - {series: grouppath_takeovers_total, values: 0x29 4x10}
      - {series: 'grouppath_fits_total{outcome="succeeded"}', values: 0+91x40}
      - {series: 'grouppath_fits_total{outcome="failed"}', values: 0+9x40}
      - {series: grouppath_points_total, values: 0+1000x40}
      - {series: grouppath_unconverged_points_total, values: 0+9x40}
    promql_expr_test:
      - <<: &firing {expr: 'count by (alertname) (ALERTS{alertstate="firing"})', eval_time: 40m}
        exp_samples: []

  - name: just over every threshold
    interval: 1m
    input_series:
      - *ready
      - {series: 'grouppath_ready{instance="b"}', values: 1x30 0x9}
      - {series: grouppath_store_up, values: 1x37 0x2}
      - {series: 'grouppath_calls_total{code="OK"}', values: 0+93x40}
      - {series: 'grouppath_calls_total{code="UNAVAILABLE"}', values: 0+3x40}
      - {series: 'grouppath_calls_total{code="INTERNAL"}', values: 0+3x40}
      - {series: 'grouppath_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0+1x40}
      - {series: 'grouppath_call_seconds_bucket{method="Predict",le="1"}', values: 0+985x40}
      - {series: 'grouppath_call_seconds_bucket{method="Predict",le="3"}', values: 0+1000x40}
      - {series: 'grouppath_call_seconds_bucket{method="Predict",le="+Inf"}', values: 0+1000x40}
      - {series: 'grouppath_refusals_total{limit="idle"}', values: 0+61x40}
      - {series: 'grouppath_refusals_total{limit="threads"}', values: 0x35 1x4}
      - {series: grouppath_resident_bytes, values: 101x40}
      - {series: grouppath_memory_limit_bytes, values: 100x40}
      - {series: grouppath_queued_fits, values: 1x40}
      - {series: grouppath_busy_workers, values: 0x40}
      - {series: 'grouppath_queue_wait_seconds_bucket{le="300"}', values: 0+89x40}
      - {series: 'grouppath_queue_wait_seconds_bucket{le="1000"}', values: 0+100x40}
      - {series: 'grouppath_queue_wait_seconds_bucket{le="+Inf"}', values: 0+100x40}
      - {series: grouppath_takeovers_total, values: 0x29 6x10}
      - {series: 'grouppath_fits_total{outcome="succeeded"}', values: 0+89x40}
      - {series: 'grouppath_fits_total{outcome="failed"}', values: 0+11x40}
      - {series: grouppath_points_total, values: 0+1000x40}
      - {series: grouppath_unconverged_points_total, values: 0+11x40}
    promql_expr_test:
      - <<: *firing
        exp_samples:
          - {labels: '{alertname="GroupPathStoreDown"}', value: 1}
          - {labels: '{alertname="GroupPathReplicaNotReady"}', value: 1}
          - {labels: '{alertname="GroupPathCallsFailing"}', value: 1}
          - {labels: '{alertname="GroupPathAtCapacity"}', value: 1}
          - {labels: '{alertname="GroupPathLimitMet"}', value: 1}
          - {labels: '{alertname="GroupPathOutOfThreads"}', value: 1}
          - {labels: '{alertname="GroupPathOverMemory"}', value: 1}
          - {labels: '{alertname="GroupPathPredictionsSlow"}', value: 1}
          - {labels: '{alertname="GroupPathQueueStalled"}', value: 1}
          - {labels: '{alertname="GroupPathQueueSlow"}', value: 1}
          - {labels: '{alertname="GroupPathReplicasLosingFits"}', value: 1}
          - {labels: '{alertname="GroupPathFitsFailing"}', value: 1}
          - {labels: '{alertname="GroupPathPointsUnconverged"}', value: 1}

  - name: an outage of the database is one alert, not one for each replica
    interval: 1m
    input_series:
      - {series: 'grouppath_ready{instance="a"}', values: 1x20 0x19}
      - {series: 'grouppath_ready{instance="b"}', values: 1x20 0x19}
    promql_expr_test:
      - &down
        <<: *firing
        exp_samples:
          - {labels: '{alertname="GroupPathDown"}', value: 1}

  - name: every replica has gone
    interval: 1m
    input_series:
      - {series: 'grouppath_ready{instance="a"}', values: 1x20 stale}
    promql_expr_test:
      - *down
