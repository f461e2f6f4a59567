"""What the product offers today, as lines in the form of surface.txt."""

import inspect
from enum import EnumType
from importlib import import_module
from itertools import chain
from typing import get_args, get_type_hints

import typer
from pydantic import BaseModel

from assets.forecast.scenarios.vintages import FORECAST_CHANGES, INPUT_CHANGES
from assets.graph import GRAPH
from pipeline.cli import app
from pipeline.definitions import build_definitions
from resources.study import Study
from resources.warehouse import scratch_warehouse


def _choices(kind):
    return list(kind) if isinstance(kind, EnumType) else chain(*map(_choices, get_args(kind)))


def commands():
    root = typer.main.get_command(app)
    for name, command in {"weatheryears": root, **root.commands}.items():
        yield f"command {name}"
        kinds = get_type_hints(inspect.unwrap(command.callback))
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for parameter in command.params:
            is_argument = parameter in arguments
            for flag in [f"#{arguments.index(parameter) + 1}"] if is_argument else parameter.opts:
                yield f"command {name} {flag}"
                for choice in _choices(kinds.get(parameter.name)):
                    yield f"command {name} {flag} {choice}"


def keys(kind=Study, place=""):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield f"key {place}{name}"
            yield from keys(field.annotation, f"{place}{name}.")
    for inner in get_args(kind):
        yield from [f"key {place[:-1]} = {inner}"] if isinstance(inner, str) else keys(inner, place)


def dagster_names(study):
    definitions = build_definitions(study)
    graph = definitions.resolve_asset_graph()
    yield from (f"asset {key.to_user_string()}" for key in graph.get_all_asset_keys())
    yield from (f"check {key.to_user_string()}" for key in graph.asset_check_keys)
    for kind in ("job", "schedule", "sensor"):
        yield from (f"{kind} {one.name}" for one in getattr(definitions, f"{kind}s"))


def columns():
    with scratch_warehouse("any") as warehouse:
        for table in (*GRAPH.tables, FORECAST_CHANGES, INPUT_CHANGES):
            warehouse.create(table)
        sql = """SELECT schema_name, table_name, column_name, data_type
            FROM duckdb_columns() WHERE NOT internal"""
        return ["column {}.{}.{} {}".format(*row) for row in warehouse.rows(sql)]


def _arguments(name, function):
    yield f"python {name}"
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return
    for place, parameter in enumerate(parameters):
        where = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else place
        yield f"python {name}({where}: {parameter.name})"
        if parameter.default is not parameter.empty:
            yield f"python {name}({parameter.name} is optional)"


def python(name):
    """For "module:name": its arguments and, for a class, those of its own public methods."""
    module, _, attribute = name.partition(":")
    found = getattr(import_module(module), attribute.partition(".")[0])
    yield from _arguments(name, found)
    if isinstance(found, type):
        ours = [kind for kind in found.__mro__ if kind.__module__.startswith(module.split(".")[0])]
        for member in {member for kind in ours for member in vars(kind)}:
            if not member.startswith(("_", "model_")) or member == "__call__":
                yield from _arguments(f"{name}.{member}", getattr(found, member))
