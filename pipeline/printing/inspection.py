"""What `check` prints."""

import pandas as pd

from assets.engine.horizon import study_years
from assets.graph import GRAPH
from assets.history import regional_temperature
from assets.history.quality import coverage, flagged_stretches
from assets.history.screened_load import INTERRUPTIONS
from pipeline.printing.console import say, show
from pipeline.printing.summary import print_warnings
from pipeline.survey import try_out
from resources.study import Study
from resources.warehouse import Warehouse, scratch_warehouse
from resources.warehouse.notices import stored_notices
from weatheryears.calendars.years import spell_years
from weatheryears.demand.served import dates_line
from weatheryears.report.document import megawatts
from weatheryears.screening import REASONS

LONGEST_LISTED = 15


def inspect_study(study: Study, every_flag: bool) -> None:
    """What could be learnt is printed even if an error then ends the command."""
    say(study.title)
    with scratch_warehouse(study.name) as warehouse:
        try:
            try_out(warehouse, study)
        finally:
            _print_inputs(warehouse, study, None if every_flag else LONGEST_LISTED)
        if study.forecast_years is None:
            say("The inputs can be analysed. Scenarios need `forecast_years` and a station.")
        else:
            years = study_years(warehouse, study)
            cases = f" in each of {len(study.cases)} cases" if study.case else ""
            names = [region.name for region in study.region]
            say("\n".join(regional_temperature.describe_normal_years(warehouse, names)))
            say(
                f"Ready to run: forecast years {spell_years(years.forecast)} by weather years "
                f"{spell_years(years.weather)}, {len(years.partitions):,} scenarios{cases}."
            )


def _when(time: pd.Timestamp, step: str) -> str:
    return f"{time:%Y-%m-%d}" if step == "day" else f"{time:%Y-%m-%d %H}h"


def _print_interruptions(found: pd.DataFrame) -> None:
    if len(found):
        say()
        show(
            ["Interrupted; this overrules it", "Served peak", "Demanded peak", "Energy lost"],
            (
                [
                    dates_line("keep", one.first_date, one.last_date),
                    *(f"{megawatts(mw)} MW" for mw in (one.served_peak_mw, one.expected_peak_mw)),
                    f"{1 - one.served_mwh / one.expected_mwh:.0%}",
                ]
                for one in found.itertuples()
            ),
        )


def _print_inputs(warehouse: Warehouse, study: Study, most: int | None) -> None:
    notes = stored_notices(warehouse, "note", GRAPH.forecast_assets)
    covered, stretches = coverage(warehouse, study), flagged_stretches(warehouse, study)
    for region in study.region:
        say(f"\nRegion {region.name}")
        for note in notes:
            if note.region == region.name:
                say(f"  {note.message}")
        if covered.empty:
            continue
        say()
        show(
            ["Series", "From", "To", "Used", "Flagged", "Missing"],
            (
                [
                    s.series,
                    f"{s.first:%Y-%m-%d}",
                    f"{s.last:%Y-%m-%d}",
                    *(f"{n:,}" for n in (s.used, s.flagged, s.missing)),
                ]
                for s in covered[covered["region"] == region.name].itertuples()
            ),
            left=3,
        )
        own = stretches[stretches["region"] == region.name]
        if own.empty:
            continue
        say()
        show(
            ["Flagged", "Reason", "From (local)", "To", "Values"],
            (
                [s.series, s.reason, _when(s.first, s.step), _when(s.last, s.step), f"{s.count:,}"]
                for s in own[:most].itertuples()
            ),
            left=4,
        )
        if most and len(own) > most:
            say(f"... and {len(own) - most:,} shorter stretches. --all lists them.")
        for reason in own["reason"].unique():
            say(f"  {reason}: {REASONS[reason]}")
        if warehouse.count(INTERRUPTIONS.name):
            _print_interruptions(warehouse.read(INTERRUPTIONS, region.name))
    say()
    print_warnings(warehouse, study)
