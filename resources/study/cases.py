"""Writing a case out as a study of its own, on the file's plain tables and lists."""

from copy import deepcopy
from typing import Any

from resources.study.layers import SIZES
from resources.study.region import Region
from weatheryears.errors import suggest
from weatheryears.reading import Source

Written = dict[str, Any]
FUTURE_KEYS = ("growth", "warming_c_per_decade", "reconcile", "layer", "driver")
_KEYS_OF_THE_FIT = {"layer": "history", "driver": "elasticity"}
# A key from one side of these takes the place of the base's keys from the other sides.
_ALTERNATIVES = [
    [{key} for key in SIZES],
    [{"shape"}, {"charging"}, {"profile", "by_weather_year"}],
    [{"values"}, set(Source.model_fields)],
]
SHARED_FIT = "which all cases share. Change it for the whole study, or make a second study"


def written_alone(study: Written, regions: list[Written]) -> tuple[Written, list[str]]:
    """The study with a case's keys in place, and the faults of those that cannot be placed."""
    alone = deepcopy({key: value for key, value in study.items() if key != "case"})
    known, faults = {region["name"]: region for region in alone["region"]}, list[str]()
    for name, changes in _named(regions, "region", faults).items():
        if name not in known:
            faults.append(f"there is no region '{name}'. {suggest(name, known)}")
            continue
        own: list[str] = []
        for key, value in changes.items():
            if key in _KEYS_OF_THE_FIT:
                _place(known[name].setdefault(key, []), _named(value, key, own), key, own)
            elif key in FUTURE_KEYS:
                known[name][key] = value
            elif key in Region.model_fields:
                own.append(f"`{key}` bears on the fit, {SHARED_FIT}.")
            else:
                own.append(f"unknown key '{key}'. {suggest(key, FUTURE_KEYS)}")
        faults += [f"in region '{name}': {fault}" for fault in own]
    return alone, faults


def _named(entries: Any, section: str, faults: list[str]) -> dict[str, Written]:
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        faults.append(
            f"`{section}` is a list. Write [[case.region.{section}]], with double brackets."
        )
        return {}
    named: dict[str, Written] = {}
    for entry in entries:
        if not isinstance(name := entry.get("name"), str):
            faults.append(f"a {section} has no `name`, by which it is matched. Add it.")
        elif name in named:
            faults.append(f"the {section} '{name}' is there twice. Join the two.")
        else:
            named[name] = {key: value for key, value in entry.items() if key != "name"}
    return named


def _place(base: list[Written], named: dict[str, Written], section: str, faults: list[str]) -> None:
    known = {entry["name"]: entry for entry in base}
    for name, changes in named.items():
        is_whole_layer = section == "layer" and changes.keys() & {"kind", *SIZES}
        if (key := _KEYS_OF_THE_FIT[section]) in changes:
            faults.append(f"the `{key}` of {section} '{name}' bears on the fit, {SHARED_FIT}.")
        elif name in known:
            _replace(known[name], changes)
        elif is_whole_layer:
            base.append({"name": name, **changes})
        else:
            new = {"layer": " A new one needs a `kind` or a size.", "driver": " A case adds none."}
            hint = f" {suggest(name, known)}" if known else ""
            faults.append(f"there is no {section} '{name}'.{hint}{new[section]}")


def _replace(entry: Written, changes: Written) -> None:
    gone = (
        set(entry) - {"name"}
        if changes.get("kind", entry.get("kind")) != entry.get("kind")
        else set()
    )
    for sides in _ALTERNATIVES:
        if any(side & changes.keys() for side in sides):
            gone.update(*(side for side in sides if not side & changes.keys()))
    for key in gone:
        entry.pop(key, None)
    entry.update(changes)
