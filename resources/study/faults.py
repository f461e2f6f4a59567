"""Saying plainly all that is wrong with a study file's keys."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from resources.study.layers import KINDS, Layer
from resources.study.region import Region
from resources.study.station import Station
from resources.study.top_level import Case, Study
from weatheryears.errors import suggest

_STAND_INS = {"name": "study", "timezone": "UTC"}


def sound_part(written: dict[str, Any]) -> tuple[Study | None, list[str]]:
    """The study without its faulty entries, if any of it is left, and their faults.

    A fault hides those that only a sound section can show, so it is set aside for another look.
    """
    written, faults = deepcopy(written), list[str]()
    while True:
        try:
            return Study.model_validate(written), faults
        except ValidationError as error:
            errors = error.errors()
        if faults and any(error["loc"] == ("region",) for error in errors):
            return None, faults  # no region was left
        by_key: dict[tuple[Any, ...], list[ErrorDetails]] = {}
        misspelt = {error["loc"][:-1] for error in errors if error["type"] == "extra_forbidden"}
        for one in errors:
            if one["type"] != "missing" or one["loc"][:-1] not in misspelt:
                by_key.setdefault(_key_of(one["loc"], written), []).append(one)
        faults += dict.fromkeys(_explain(own, written) for own in by_key.values())
        if not _set_aside(written, [error["loc"] for error in errors]):
            return None, faults


def _key_of(place: tuple[Any, ...], written: Any) -> tuple[Any, ...]:
    """The way to the key of a section that holds an error. A union's members share it."""
    depth = max((i + 1 for i in (1, 3) if place[i:] and isinstance(place[i], int)), default=0)
    for part in place[:depth]:
        written = written[part]
    keys = [part for part in place[depth:] if isinstance(written, dict) and part in written]
    return (*place[:depth], *(keys[:1] or place[depth:][-1:]))


def _set_aside(written: dict[str, Any], places: list[tuple[Any, ...]]) -> bool:
    """Take out each faulty key, or the whole entry of a list. False if nothing sound is left."""
    gone = []
    for place in places:
        if not place or place == ("region",):
            return False
        if place[0] != "region":
            written.pop(place[0], None)
            written |= {key: value for key, value in _STAND_INS.items() if key == place[0]}
        elif len(place) == 2 or place[2] == "name":
            gone.append((written["region"], place[1]))
        elif place[2] in ("layer", "driver") and len(place) > 3:
            gone.append((written["region"][place[1]][place[2]], place[3]))
        else:
            written["region"][place[1]].pop(place[2], None)
    for entries, index in gone:
        entries[index] = None
    for entries, _ in gone:
        entries[:] = [entry for entry in entries if entry is not None]
    return True


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _sections(inner)


def _locate(error: ErrorDetails, written: Any) -> tuple[list[str], type[BaseModel]]:
    """The way to an error in the user's words, and the section that holds its last key."""
    steps: list[str] = []
    holder: type[BaseModel] = Study
    section = holder
    for part in error["loc"]:
        if isinstance(written, list) and isinstance(part, int):
            written = written[part]
            name = written.get("name") if isinstance(written, dict) else None
            steps[-1] += f" '{name}'" if name else f" {part + 1}"
            if section is Layer and isinstance(written, dict):
                section = KINDS.get(str(written.get("kind")), Layer)
        elif isinstance(written, dict) and part in written:  # other parts name a union's members
            steps.append(str(part))
            written, holder = written[part], section
            if field := section.model_fields.get(str(part)):
                section = next(_sections(field.annotation), section)
    return steps, holder


def _explain(errors: list[ErrorDetails], written: dict[str, Any]) -> str:
    # A misspelt key is also a missing one, and a union fails once for each member. The unknown
    # key, or else the error furthest in, is the one to tell.
    def telling(error: ErrorDetails) -> tuple[bool, int]:
        key = str(error["loc"][-1]) if error["loc"] else ""
        is_unknown = error["type"] == "extra_forbidden" and not key.isdigit()
        return is_unknown, len(_locate(error, written)[0]) - (error["type"] == "extra_forbidden")

    error = max(errors, key=telling)
    steps, holder = _locate(error, written)
    if error["type"] == "extra_forbidden":
        key = steps.pop()
        misplaced = key in Study.model_fields and key not in holder.model_fields
        kinds = [kind for kind, fleet in KINDS.items() if key in fleet.model_fields]
        hint = suggest(key, holder.model_fields)
        if misplaced and holder is Case:
            hint = "All cases share it, so it belongs above the first [[region]]."
        elif misplaced:
            hint = "Move it above the first [[region]]."
        elif holder is Case and key in Region.model_fields:
            hint = "Put it under a [[case.region]] that has the region's `name`."
        elif key in Region.model_fields and key not in holder.model_fields:
            hint = "It is a region's: put it right under [[region]], above the next heading."
        elif key in Station.model_fields and key not in holder.model_fields:
            hint = "It is a station's: put it right under [[region.station]]."
        elif holder is Layer and kinds:
            hint = f"It is for a layer with a `kind`: {', '.join(kinds)}."
        problem = f"unknown key '{key}'. {hint}"
    elif error["type"] == "missing":
        problem = f"the key '{error['loc'][-1]}' is missing. Add it."
    elif error["type"] == "value_error":
        problem = str(error["ctx"]["error"])
    elif error["type"] == "list_type" and isinstance(error["input"], dict):
        name = ".".join(part for part in error["loc"] if isinstance(part, str))
        problem = f"this is a list. Write [[{name}]], with double brackets."
    elif error["type"] == "model_type":
        section = next(_sections(holder.model_fields[steps[-1].split()[0]].annotation))
        keys = ", ".join(list(section.model_fields)[:3])
        problem = f"found {error['input']!r}. Write a table in braces, with keys such as {keys}."
    else:
        problem = f"found {error['input']!r}. {error['msg'].replace('Input', 'It', 1)}."
    place = f"in {', '.join(steps)}: " if steps else ""
    return place + problem + ("" if problem.endswith((".", "?")) else ".")
