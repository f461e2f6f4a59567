# Written by weatheryears, which replaces it at every start.
telemetry:
  enabled: false
nux:
  enabled: false
# DuckDB has one writer.
concurrency:
  runs:
    max_concurrent_runs: 1
run_queue:
  dequeue_interval_seconds: 2
# Capturing each step's output costs a process or two a step, and the steps print nothing.
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
code_servers:
  local_startup_timeout: 300
retention:
  sensor:
    purge_after_days:
      skipped: 7
