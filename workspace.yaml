# For Dagster's own commands in a checkout. `weatheryears ui` writes its own beside the results.
load_from:
  - python_module:
      module_name: pipeline.definitions
      attribute: from_environment
      location_name: weatheryears
