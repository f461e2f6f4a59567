# For Dagster's own commands in a checkout. The commands use pipeline/dagster.yaml.
telemetry:
  enabled: false
