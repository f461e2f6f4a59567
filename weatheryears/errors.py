"""What the product says when an input is wrong or doubtful."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """Something that the user can mend. The message names the place, the finding and the cure."""


class StudyWarning(UserWarning):
    """The work went on, but a person should know this before trusting its numbers."""


def warn(message: str) -> None:
    """Raise a `StudyWarning` at the caller."""
    warnings.warn(message, StudyWarning, stacklevel=3)


@contextmanager
def quietly() -> Iterator[None]:
    """For work that would only repeat warnings already given."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StudyWarning)
        yield


@contextmanager
def gathering_warnings() -> Iterator[list[str]]:
    """A list that ends up with each `StudyWarning`'s text. Other warnings go their usual way."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", StudyWarning)
        yield messages
    for one in caught:
        if issubclass(one.category, StudyWarning):
            messages.append(str(one.message))
        else:
            warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)


def no_permission(error: OSError) -> str:
    """On Windows, a file that another program has open can be neither read nor replaced."""
    path = error.filename2 or error.filename
    return (
        f"There is no permission for {path}. Close it in other programs, or choose another place."
    )


def first_and_more(names: Sequence[str]) -> str:
    """The first of `names`, and how many follow it."""
    return f"{names[0]} and {len(names) - 1} more" if len(names) > 1 else names[0]


def suggest(found: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of `known`, or else lists them."""
    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(found.lower(), names, n=1)
    if nearest:
        return f"Did you mean '{names[nearest[0]]}'?"
    listed = ", ".join(f"'{name}'" for name in list(names.values())[:30])
    return f"Choose from {listed}{', ...' if len(names) > 30 else '.'}"
