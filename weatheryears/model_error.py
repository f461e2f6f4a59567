"""The public home of `ModelError`."""

from weatheryears.ensemble.model_error import ModelError

__all__ = ["ModelError"]
