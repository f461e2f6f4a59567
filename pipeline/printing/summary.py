"""The few lines that a finished run prints."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from assets.graph import GRAPH
from pipeline.last_run import Outcome, Refresh
from pipeline.printing.answers import print_answers
from pipeline.printing.console import say, show
from resources.runs.turns import take_turn
from resources.study import BASE, Study
from resources.warehouse import FILE_NAME, Warehouse, open_warehouse
from resources.warehouse.notices import grouped_warnings


@contextmanager
def reading(study: Study) -> Iterator[Warehouse]:
    with take_turn(study.out), open_warehouse(study.out, study.name) as warehouse:
        yield warehouse


def print_warnings(
    warehouse: Warehouse, study: Study, assets: Sequence[str] = GRAPH.forecast_assets
) -> None:
    for line in grouped_warnings(warehouse, study, assets):
        say(f"Warning: {line}")


def print_places(study: Study, tables: str) -> None:
    say(f"Results: {study.out / FILE_NAME}, in {tables}")
    say(f"Report: {study.report}")


def print_summary(study: Study, outcome: Outcome) -> None:
    with reading(study) as warehouse:
        total = (warehouse.count("scenario_summary") or 0) // len(study.region)
        if outcome.rebuilt or outcome.dropped:
            cases = f" (cases: {', '.join(outcome.cases)})" if study.case and outcome.cases else ""
            dropped = f", {outcome.dropped:,} dropped" if outcome.dropped else ""
            say(f"{study.title}: {outcome.rebuilt:,} of {total:,} scenarios built{cases}{dropped}.")
        else:
            same = "no scenario" if outcome.has_run else "nothing"
            say(f"{study.title}: {same} changed. All {total:,} scenarios are up to date.")
        print_answers(warehouse, study)
        say()
        print_warnings(warehouse, study)
    print_places(study, f"planning_peaks and {'case' if study.case else 'scenario'}_hourly_load")


def print_changes(study: Study, done: Refresh) -> None:
    if done.forecast_changes is None or done.input_changes is None:
        say("There was no earlier forecast to keep.")
        return
    say(f"\nThe previous forecast is kept in {study.out / 'vintages' / str(done.vintage)}.")
    say(f"Changed inputs: {', '.join(done.input_changes['input']) or 'none'}")
    measures = ["mean_mw", "median_peak_mw", "highest_peak_mw"]
    changes = done.forecast_changes.pivot(
        index=["region", "forecast_year"], columns="measure", values="change_pct"
    )
    show(
        ["Region", "Year", "Mean", "Median peak", "Highest peak"],
        (
            [region, str(year), *(f"{pct:+.2f}%" for pct in row)]
            for (region, year), row in changes[measures].dropna().iterrows()
        ),
    )
    if done.case_changes is not None and study.case:
        changes = done.case_changes.pivot(
            index=["region", "case_name", "forecast_year"], columns="measure", values="change_pct"
        )
        show(
            ["Region", "Case", "Year", "Mean", "Median peak", "Highest peak"],
            (
                [*map(str, key), *(f"{pct:+.2f}%" for pct in row)]
                for key, row in changes[measures].dropna().drop(BASE, level=1).iterrows()
            ),
            left=2,
        )
    if done.case_changes is not None:
        sides = done.case_changes.groupby("case_name")[["previous", "current"]].count()
        for side, word in ("previous", "new"), ("current", "gone"):
            for case in sides.index[sides[side] == 0].drop(BASE, errors="ignore"):
                say(f"Case {case} is {word}.")
    say("The tables forecast_changes, case_changes and input_changes have the rest.")
