"""Python runs this in each process of the tests' UI, and it hurries only the daemon.

Dagster moves a backfill one step every 30 seconds, and has no setting for that. Were the constant
to be renamed, the tests would be slower and no less true.
"""

import sys

if "dagster-daemon" in sys.orig_argv:
    from dagster._daemon import controller

    controller.DEFAULT_DAEMON_INTERVAL_SECONDS = 3
