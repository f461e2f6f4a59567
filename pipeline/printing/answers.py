"""What a planner came for: each year's energy and peaks."""

from assets.answers.planning import statements
from assets.models import model_of
from pipeline.printing.console import say, show
from resources.study import ALL_REGIONS, BASE, Study
from resources.warehouse import Warehouse
from weatheryears.report.document import megawatts

MOST_IN_FULL = 4  # regions; of more, only the total is shown year by year


def _print_years(
    warehouse: Warehouse, study: Study, region: str, case: str, seasons: list[str]
) -> None:
    peaks = statements.peaks_of(warehouse, region, case)
    sql = (
        "SELECT forecast_year, p50_mwh / 1000 FROM energy_bands WHERE region = ? AND case_name = ?"
    )
    energy = dict(warehouse.rows(sql, region, case))
    columns = {
        f"{season}\n{label}": (peak, "weather", season)
        for season in seasons
        for peak, label in statements.PEAKS.items()
    }
    columns["All\n1-in-10"] = "one_in_10_mw", "all", "year"
    show(
        ["Year", "Energy\nGWh", *columns],
        (
            [str(year), *map(megawatts, (energy[year], *row))]
            for year, row in peaks[list(columns.values())].iterrows()
        ),
    )
    if moves := statements.season_statement(peaks, study.seasons):
        say(moves)


def print_answers(warehouse: Warehouse, study: Study) -> None:
    names = [region.name for region in study.region]
    for name in [*names, ALL_REGIONS] if len(names) > 1 else names:
        is_total = name == ALL_REGIONS
        in_full = is_total or len(names) <= MOST_IN_FULL
        seasons = statements.main_seasons(warehouse, study, name) if in_full else []
        fit = "the hour-by-hour sum" if is_total else model_of(study).summary(warehouse, name)
        say(f"\n{name}: {fit}")
        for case in study.cases:
            said = [f"Case {case}."] if study.case else []
            if not is_total:
                said.append(statements.growth_statement(warehouse, study, name, case))
            if case != BASE and in_full:
                say()
            if said:
                say(" ".join(said))
            if in_full:
                _print_years(warehouse, study, name, case, seasons)
    say(f"\nIn MW. {statements.UNCERTAINTY}")
