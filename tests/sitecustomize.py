"""Python runs this first in each process that a test starts."""

import gc
import sys

gc.set_threshold(10_000)  # imports make many objects and little garbage

if "dagster-daemon" in sys.orig_argv:
    # Dagster moves a backfill one step every 30 seconds, and has no setting for that. Were the
    # constant to be renamed, the tests would be slower and no less true.
    from dagster._daemon import controller

    controller.DEFAULT_DAEMON_INTERVAL_SECONDS = 3
