"""Stored scenarios for an export, provided that they are what a run would give now."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from assets.answers.report.forecast import forecasts
from assets.answers.report.results import Results
from assets.answers.report.summary import summary_workbook
from assets.engine.changed_files import ABSENT, changed_files
from assets.engine.graph import Graph
from assets.engine.horizon import study_years
from assets.forecast.scenarios.scenario_store import READS
from assets.forecast.scenarios.stored_scenarios import (
    SCENARIO_HOURLY_LOAD,
    stored_load,
    survey_stored,
    why_scenarios_are_stale,
)
from resources.study import BASE, Study
from resources.warehouse import Warehouse
from resources.warehouse.notices import stored_notices
from weatheryears.calendars.years import Years, spell_years
from weatheryears.errors import InputError, first_and_more, suggest
from weatheryears.export.selection import Selection

NAME = SCENARIO_HOURLY_LOAD.name


def select_scenarios(
    warehouse: Warehouse,
    study: Study,
    graph: Graph,
    forecast_years: Years | None = None,
    weather_years: Years | None = None,
    regions: Sequence[str] = (),
    case: str = BASE,
) -> tuple[Selection, list[str]]:
    """The scenarios asked for, by default all, and the warnings that should travel with them."""
    study.require_regions(regions)
    if case not in study.cases:
        hint = suggest(case, study.cases)
        raise InputError(f"--case: {study.path} has no case '{case}'. {hint}")
    known = [region.name for region in study.region]
    if reason := why_scenarios_are_stale(warehouse, study):
        raise _refusal(study, reason)
    warnings = _vet_inputs(warehouse, study, graph)
    years = study_years(warehouse, study)
    selection = Selection(
        study.name,
        f"{study.title}, case {case}" if study.case else study.title,
        study.timezone,
        [name for name in known if name in (regions or known)],
        _among(forecast_years, years.forecast, "forecast", study),
        _among(weather_years, years.weather, "weather", study),
        partial(stored_load, warehouse, study, case=case),
        [name for name in known if name not in (regions or known)],
    )
    _require_whole(warehouse, study, selection, case)
    if not (results := Results(warehouse, study, graph, [])).why_no_answers():
        selection = replace(selection, summary=partial(_summary, results, selection))
    others = tuple(f"Case '{name}'" for name in study.cases if name != case)
    return selection, warnings + [
        f"Region '{notice.region}': {notice.message}" if notice.region else notice.message
        for notice in stored_notices(warehouse, "warning", graph.forecast_assets)
        if notice.region not in selection.other_regions and not notice.message.startswith(others)
    ]


def _summary(results: Results, selection: Selection) -> bytes:
    regions = selection.regions if selection.other_regions else results.regions
    return summary_workbook(results, forecasts(results, regions), years=selection.forecast_years)


def provenance(warehouse: Warehouse, study: Study, case: str = BASE) -> dict[str, Any]:
    """Which build the scenarios come from."""
    sql = "SELECT package_version, built_at_utc, content_hash FROM meta.builds WHERE asset = ?"
    version, built_at, content = warehouse.rows(sql, NAME)[0]
    return {
        "case": case,
        "simulated": study.simulated,
        "has_model_error": study.model_error.draws,
        "shift_days": study.model_error.shift_days,
        "weatheryears_version": version,
        "built_at_utc": built_at.isoformat(timespec="seconds"),
        "build": content,
    }


def _refusal(study: Study, reason: str) -> InputError:
    out = "" if study.out == study.folder / "output" else f' --out "{study.out}"'
    return InputError(
        f"The scenarios cannot be exported: {reason}. Bring them up to date with "
        f'`weatheryears run "{study.path}"{out}`.'
    )


def _among(asked: Years | None, own: list[int], kind: str, study: Study) -> list[int]:
    chosen = own if asked is None else asked.among(own)
    if (outside := set(chosen) - set(own)) or not chosen:
        lacking = spell_years(outside) if outside else "any that late"
        raise InputError(
            f"--{kind}-years: the study's {kind} years are {spell_years(own)}, without {lacking}. "
            f"Choose among those, or edit `{kind}_years` in {study.path} and run it."
        )
    return chosen


def _vet_inputs(warehouse: Warehouse, study: Study, graph: Graph) -> list[str]:
    """Refuse inputs that differ from those of the build. Warn of those that are not here."""
    changes = changed_files(
        warehouse, study, graph.groundwork_for(*(table.asset for table in READS))
    )
    for name, change in changes.items():
        if change != ABSENT:
            raise _refusal(study, f"the input {name} has been {change} since they were built")
    if not changes:
        return []
    missing = first_and_more(sorted(changes))
    return [
        f"Input files are no longer where the study names them ({missing}), so the "
        "scenarios could not be checked against them."
    ]


def _require_whole(warehouse: Warehouse, study: Study, selection: Selection, case: str) -> None:
    stored = survey_stored(warehouse, case)
    wanted = product(selection.regions, selection.forecast_years, selection.weather_years)
    if faulty := [key for key in wanted if not stored.get(key)]:
        region, forecast_year, weather_year = faulty[0]
        state = "damaged" if faulty[0] in stored else "missing"
        more = f", and {len(faulty) - 1} more are missing or damaged" if len(faulty) > 1 else ""
        raise _refusal(
            study, f"weather year {weather_year} of {forecast_year} is {state} in '{region}'{more}"
        )
