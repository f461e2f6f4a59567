"""Opening a study file, and saying plainly what is wrong with it."""

import codecs
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from resources.study.top_level import Study
from weatheryears.errors import InputError, suggest


def load_study(path: Path | str, out: Path | str | None = None) -> Study:
    """Read and vet a study. Its results go to `out`, by default `output/` beside it."""
    path = Path(path).resolve()
    written = _parse(path)
    try:
        study = Study.model_validate(written)
    except ValidationError as error:
        raise InputError(f"{path}: {_explain(error.errors(), written)}") from None
    return study.at(path, Path(out).resolve() if out else path.parent / "output")


def _parse(path: Path) -> dict[str, Any]:
    if not path.is_file():
        hint = f"Name the file in it, such as {path / 'study.toml'}." if path.is_dir() else ""
        raise InputError(f"There is no study file {path}. {hint or 'Check the path.'}")
    raw = path.read_bytes()
    # Notepad and PowerShell put a byte-order mark first.
    is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(raw.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8. Save the file as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        is_escape = any(word in str(error) for word in ("escape", "hex value", "Unescaped"))
        cure = "Write Windows paths with forward slashes." if is_escape else "Correct that line."
        raise InputError(f"{path} is not valid TOML: {error}. {cure}") from None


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
        hint = (
            "Move it above the first [[region]]."
            if misplaced
            else suggest(key, holder.model_fields)
        )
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
