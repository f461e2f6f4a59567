"""What each process of `--workers` imports as it starts, while the command is still starting."""

import gc

gc.set_threshold(20_000)  # as the command does: at Python's own pace, collecting is a large cost

import assets.graph  # noqa: E402, F401

gc.freeze()
