"""What a run is doing. The command line shows every level on a terminal, and INFO up elsewhere."""

import logging

progress = logging.getLogger("weatheryears.progress")
