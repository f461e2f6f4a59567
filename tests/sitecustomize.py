"""Python runs this first in each process that a test starts."""

import gc

gc.set_threshold(10_000)  # imports make many objects and little garbage
