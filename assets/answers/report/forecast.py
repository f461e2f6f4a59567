"""One region's planning tables under one case, as the page and the workbook both show them."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from assets.answers.planning import statements
from assets.answers.report.results import Results
from resources.study import ALL_REGIONS
from weatheryears.report.document import Columns, Grid, megawatts

BANDS = {"p10_mwh": "P10", "p50_mwh": "P50", "p90_mwh": "P90"}
ENERGY = (
    "Energy holds all three uncertainties: one year in ten falls below its P10, and one in ten "
    "passes its P90."
)
YEAR: Columns = {"forecast_year": ("Year", None)}
KEY: Columns = {"region": ("Region", None), "case_name": ("Case", None)} | YEAR


def title_of(period: str) -> str:
    return "Annual" if period == "year" else period[:1].upper() + period[1:]


def definitions(results: Results) -> str:
    """What the forecast's numbers mean."""
    crossing = [
        f" {title_of(name)} begins in {calendar.month_name[months[0]]} of the year before."
        for name, months in results.seasons.items()
        if months[0] > months[-1]
    ]
    return (
        "A 1-in-10 peak is passed in one year of ten. "
        f"{statements.UNCERTAINTY} {ENERGY}{''.join(crossing)}"
    )


@dataclass(frozen=True)
class Forecast:
    """`peaks` is as from `statements.peaks_of`, and `energy_gwh` is by forecast year too."""

    results: Results
    region: str
    case: str
    main_seasons: list[str]
    peaks: pd.DataFrame
    energy_gwh: pd.DataFrame
    parts: pd.DataFrame

    @property
    def label(self) -> str:
        return self.results.label(self.region, self.case)

    def headline(self) -> str:
        year = self.peaks.index[-1]
        usual, tenth, rare = (
            megawatts(self.peaks.loc[year, (peak, "weather", "year")]) for peak in statements.PEAKS
        )
        parts = self._parts("year", 2)
        parts = parts[parts["forecast_year"] == year]
        layers = parts["load_mw"][parts["part"] == "layer"].sum()
        added = f", when layers {'add' if layers > 0 else 'take off'} {megawatts(abs(layers))} MW"
        return (
            f"In {year} energy is {megawatts(self.energy_gwh.loc[year, 'p50_mwh'])} GWh, and the "
            f"peak passes {usual} MW in half of the years, {tenth} MW in one of ten and {rare} MW "
            f"in one of twenty. It usually comes in the hour ending "
            f"{parts['hour_ending'].iloc[0]:02}:00{added if layers else ''}. "
            f"{statements.season_statement(self.peaks) or ''}"
        ).strip()

    def _parts(self, period: str, one_in: int) -> pd.DataFrame:
        return self.parts[(self.parts["period"] == period) & (self.parts["one_in"] == one_in)]

    def growth(self) -> str:
        warehouse, study = self.results.warehouse, self.results.study
        said = statements.growth_statement(warehouse, study, self.region, self.case)
        if self.region != ALL_REGIONS:
            return said
        sql = """SELECT region, sum(yearly_pct) / count(DISTINCT forecast_year)
            FROM assumed_growth WHERE case_name = ? GROUP BY ALL"""
        grown = dict(warehouse.rows(sql, self.case))
        rates = sorted(grown.get(region.name, 0) for region in study.region)
        span = " to ".join(dict.fromkeys(f"{rate:+.2f}%" for rate in (rates[0], rates[-1])))
        return f"{said} It is {span} a year, before layers."

    def _peaks(self, periods: list[str], uncertainty: str) -> dict[str, pd.Series]:
        return {
            f"{title_of(period)} peak, MW\n{label}": self.peaks[peak, uncertainty, period]
            for period in periods
            for peak, label in statements.PEAKS.items()
        }

    def _grid(self, columns: dict[str, pd.Series], caption: str) -> Grid:
        forms: Columns = {name: (name, megawatts) for name in columns}
        return Grid(pd.DataFrame(columns).reset_index(), YEAR | forms, caption + self.label)

    def filing(self, seasons: list[str] | None = None) -> Grid:
        """The table that goes into a filing, by default for the main seasons."""
        columns = {f"Energy, GWh\n{label}": self.energy_gwh[band] for band, label in BANDS.items()}
        columns |= self._peaks([*(seasons or self.main_seasons), "year"], "weather")
        columns["All\n1-in-10"] = self.peaks["one_in_10_mw", "all", "year"]
        return self._grid(columns, "Energy and peaks by year")

    def every_season(self, uncertainty: str) -> Grid:
        held = "weather alone" if uncertainty == "weather" else "weather, model error and level"
        columns = self._peaks([*self.results.seasons, "year"], uncertainty)
        return self._grid(columns, f"Peaks with the uncertainty of {held}")

    def made_of(self, period: str, one_in: int) -> Grid:
        names = {"modelled": "Modelled load", "reconciliation": "Reconciliation"}
        years: dict[int, dict[str, float]] = {}
        columns: Columns = {}
        for row in self._parts(period, one_in).itertuples():
            key = f"{row.part} {row.layer}"  # a layer may have any name
            columns[key] = names.get(row.part, row.layer), megawatts
            own = years.setdefault(row.forecast_year, {"peak": 0, "hour": row.hour_ending})
            own |= {key: row.load_mw, "peak": own["peak"] + row.load_mw}
        columns |= {"peak": ("Peak", megawatts), "hour": ("Usual hour ending", "d")}
        frame = pd.DataFrame(years.values()).assign(forecast_year=list(years))
        caption = f"{title_of(period)} 1-in-{one_in} peak by part, MW{self.label}"
        return Grid(frame, YEAR | columns, caption)


def side_by_side(forecasts: Sequence[Forecast]) -> Grid:
    """Their filing tables as one, with the same seasons in each."""
    seasons = forecasts[0].results.seasons
    main = [name for name in seasons if any(name in one.main_seasons for one in forecasts)]
    grids = [one.filing(main) for one in forecasts]
    rows = pd.concat(
        grid.frame.assign(region=one.region, case_name=one.case)
        for one, grid in zip(forecasts, grids, strict=True)
    )
    return Grid(rows, KEY | dict(grids[0].columns), "Energy and peaks by year")


def forecasts(results: Results, regions: Sequence[str]) -> list[list[Forecast]]:
    """By region and then case."""
    warehouse, study, found = results.warehouse, results.study, []
    for region in regions:
        main, own = statements.main_seasons(warehouse, study, region), []
        for case in study.cases:
            energy, parts = (
                results.table(name, region, "case_name = ?", case)
                for name in ("energy_bands", "peak_parts")
            )
            energy = energy.set_index("forecast_year").sort_index()[list(BANDS)] / 1000
            parts = parts.sort_values("forecast_year", kind="stable")
            peaks = statements.peaks_of(warehouse, region, case)
            own.append(Forecast(results, region, case, main, peaks, energy, parts))
        found.append(own)
    return found
