"""One export from start to end: a format's writer, then the readme and the manifest."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.export import Format
from weatheryears.export.draft import Draft
from weatheryears.export.folder import MANIFEST, drafting, publish, strangers
from weatheryears.export.selection import Selection
from weatheryears.export.writers.antares import write_antares
from weatheryears.export.writers.gridpath import write_gridpath
from weatheryears.export.writers.plexos import write_plexos
from weatheryears.export.writers.pras import write_pras
from weatheryears.export.writers.pypsa import write_pypsa
from weatheryears.export.writers.tables import write_csv, write_parquet
from weatheryears.export.writers.xlsx import write_xlsx

README = "export-readme.txt"
Writer = Callable[[Selection, Draft], None]


@dataclass(frozen=True)
class Exported:
    """`replaced` counts an earlier export's files; `others` are not ours, and were left alone."""

    files: list[str]
    warnings: list[str]
    replaced: int
    others: list[str]


def _writer(format: Format, pras_file: Path | None, kilowatts: bool) -> Writer:
    if kilowatts and format != Format.ANTARES:
        raise InputError("--kilowatts is only for --format antares. Remove it.")
    if format == Format.PRAS:
        if pras_file is None:
            raise InputError(
                "A PRAS file with load alone is not valid. Add --pras-file with your system; "
                "each scenario becomes a copy of it."
            )
        return partial(write_pras, pras_file=pras_file)
    if pras_file is not None:
        raise InputError("--pras-file is only for --format pras. Remove it.")
    writers: dict[Format, Writer] = {
        Format.CSV: write_csv,
        Format.PARQUET: write_parquet,
        Format.XLSX: write_xlsx,
        Format.ANTARES: partial(write_antares, kilowatts=kilowatts),
        Format.PYPSA: write_pypsa,
        Format.GRIDPATH: write_gridpath,
        Format.PLEXOS: write_plexos,
    }
    return writers[format]


def export_scenarios(
    selection: Selection,
    format: Format,
    folder: Path,
    *,
    pras_file: Path | None = None,
    kilowatts: bool = False,
    warnings: Sequence[str] = (),
    provenance: Mapping[str, Any] | None = None,
) -> Exported:
    """Write the selection to `folder`. `warnings` and `provenance` are handed on with it."""
    write = _writer(format, pras_file, kilowatts)
    with drafting(folder, selection.name, format) as draft:
        write(selection, draft)
        manifest = {
            "study": selection.name,
            "title": selection.title,
            "format": format,
            "timezone": selection.timezone,
            "regions": {region: draft.names.get(region, region) for region in selection.regions},
            "forecast_years": list(selection.forecast_years),
            "weather_years": list(selection.weather_years),
            "notes": draft.notes,
            "warnings": list(dict.fromkeys([*warnings, *draft.warnings])),
            **(provenance or {}),
        }
        draft.path(README).write_text(_readme(manifest), encoding="utf-8")
        replaced = publish(draft, folder, manifest)
        others = strangers(folder, draft.files)
    return Exported(list(draft.files), list(manifest["warnings"]), replaced, others)


def _what_a_scenario_is(manifest: Mapping[str, Any]) -> str:
    text = "A scenario is the load expected in its weather"
    if manifest.get("has_model_error"):
        text += ", times one draw of model error."
    else:
        text += ". It has no model error, so real peaks tend to be higher."
    if days := manifest.get("shift_days"):
        text += (
            f" Its weather is shifted by up to {days} days, so do not pair it with wind by date."
        )
    return text


def _readme(manifest: Mapping[str, Any]) -> str:
    regions = (
        name if name == plain else f"{name} (as {plain})"
        for name, plain in manifest["regions"].items()
    )
    paragraphs = [
        f"Study: {manifest['title']}",
        f"Hourly load from weatheryears, in the format {manifest['format']}. Forecast years: "
        f"{spell_years(manifest['forecast_years'])}. Weather years: "
        f"{spell_years(manifest['weather_years'])}. Regions: {'; '.join(regions)}.",
        *(f"Warning: {warning}" for warning in manifest["warnings"]),
        _what_a_scenario_is(manifest),
        *manifest["notes"],
        f"{MANIFEST} lists every file. If it is missing, the export is not complete.",
    ]
    wrap = partial(textwrap.fill, width=100, break_on_hyphens=False, break_long_words=False)
    return "\n\n".join(map(wrap, paragraphs)) + "\n"
