"""Opening a study file."""

import codecs
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from resources.study.cases import written_alone
from resources.study.faults import sound_part
from resources.study.top_level import Study
from weatheryears.errors import InputError


def load_study(
    path: Path | str,
    out: Path | str | None = None,
    vet: Callable[[Study], Iterable[str]] | None = None,
) -> Study:
    """Read and vet a study. Its results go to `out`, by default `output/` beside it.

    All its faults are told at once, with those that `vet` finds in it or in any of its cases.
    """
    path = Path(path).resolve()
    written = _parse(path)
    study, faults = sound_part(written)
    if study is None:
        raise _refusal(path, faults)
    is_whole, cases = not faults, {}
    faults += vet(study) if vet else ()
    for case in study.case if is_whole else ():
        alone, misplaced = written_alone(written, case.region)
        own, wrong = sound_part(alone)
        if own is not None:
            cases[case.name] = own
            wrong += [fault for fault in (vet(own) if vet else ()) if fault not in faults]
        for fault in (*misplaced, *wrong):
            joint = f", {fault[3:]}" if fault.startswith("in ") else f": {fault}"
            faults.append(f"in case '{case.name}'{joint}")
    if faults:
        raise _refusal(path, faults)
    return study.at(path, Path(out).resolve() if out else path.parent / "output", cases)


def _refusal(path: Path, faults: list[str]) -> InputError:
    if len(faults) == 1:
        return InputError(f"{path}: {faults[0]}")
    return InputError("\n- ".join([f"{path} has {len(faults)} faults:", *faults]))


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
        if "overwrite" in str(error):
            cure = "That key is there twice. Give it once, as in keep = [{ ... }, { ... }]."
        raise InputError(f"{path} is not valid TOML: {error}. {cure}") from None
