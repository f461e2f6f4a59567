"""Study keys that were added after a release."""

from typing import Any

from pydantic import Field


def added(default: Any = None) -> Any:
    """A field that is left out of a study's settings while it has its default.

    A warehouse keeps a hash of the settings that built it. With a plain field, an upgrade would
    change that hash, and results would count as stale though the study is as it was.
    """
    return Field(default, exclude_if=lambda value: value == default)
