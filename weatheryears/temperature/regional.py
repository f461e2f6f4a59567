"""The regional temperature: a weighted mean of stations whose gaps have been filled."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weatheryears.calendars.clock import complete_years
from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.history import bridge_gaps
from weatheryears.temperature.filling import fill_from
from weatheryears.temperature.hours import rebuild_hours
from weatheryears.temperature.stations import Observed, Station, all_dates, continued, observe
from weatheryears.units import to_celsius, to_fahrenheit

LONGEST_BRIDGED_DAYS = 3


@dataclass(frozen=True)
class RegionalTemperature:
    """`daily` is by date, `hourly` a grid, and `years` says what each year is good for.

    `stations` has the grid of each weighted station, by name, on the same dates.
    """

    daily: pd.DataFrame
    hourly: pd.DataFrame
    years: pd.DataFrame
    stations: dict[str, pd.DataFrame]


def regional_temperature(
    stations: Sequence[Station],
    *,
    normal_years: Collection[int] | None = None,
    last_fitted_year: int | None = None,
    earliest_year: int | None = None,
    offset_f: float | None = None,
    projected: Mapping[str, pd.DataFrame] | None = None,
) -> RegionalTemperature:
    """Fill each station's gaps, then weight the stations.

    Weights are normalised, unless `offset_f` is given: then the temperature is the weighted sum in
    Fahrenheit plus that offset, as in the Council's formulas. Everything estimated here uses the
    normal years, by default the complete years up to `last_fitted_year`. The result starts when
    every weighted station has begun, or at `earliest_year` if that is sooner.

    `projected` has days by station name. They continue the record after its last observed year,
    and are then the default weather years.
    """
    last_observed = all_dates(stations)[-1].year
    records = [station.dates() for station in stations]
    weighted = [i for i, station in enumerate(stations) if any(station.weights)]
    begun = max(records[i][0] for i in weighted)
    if projected:
        stations = [continued(s, projected.get(s.name), last_observed) for s in stations]
        records = [station.dates() for station in stations]
    first_year = min(begun.year, earliest_year or begun.year, *(normal_years or [begun.year]))
    # From December, so that the first year's lags are real days.
    dates = pd.date_range(f"{first_year - 1}-12-01", max(r[-1] for r in records), name="date")
    observed = [observe(station, dates) for station in stations]
    is_default = dates.year >= (begun - pd.Timedelta(days=1)).year + 1

    if normal_years is None:
        seen = np.any([o.mean.notna() | o.tmin.notna() for o in observed], axis=0)
        reach = pd.Series(bridge_gaps(np.where(seen, 0.0, np.nan), LONGEST_BRIDGED_DAYS), dates)
        whole = complete_years(reach[is_default])
        normal_years = [y for y in whole if y <= min(last_fitted_year or y, last_observed)]
        if not normal_years:
            raise InputError(
                f"The temperature record, {begun:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}, has no "
                "complete year up to the last year of load, so normal weather cannot be defined. "
                "Supply a longer record with fewer gaps."
            )
    learn = np.asarray(dates.year.isin(list(normal_years)))

    by_midpoint = any(_has_year_of_extremes_only(observed[i], learn) for i in weighted)
    own = [_daily_mean(o, by_midpoint, learn) for o in observed]
    filled = [_fill_station(i, observed, own, learn) for i in weighted]

    weights = np.array([stations[i].weights for i in weighted], float)[:, dates.month - 1]
    shares = weights / weights.sum(axis=0)

    def blend(parts: list[np.ndarray]) -> np.ndarray:
        """Weight arrays whose last axis is the date."""
        if offset_f is None:
            return np.sum([p * share for p, share in zip(parts, shares, strict=True)], axis=0)
        total = sum(to_fahrenheit(p) * weight for p, weight in zip(parts, weights, strict=True))
        return to_celsius(total + offset_f)

    daily = pd.DataFrame(
        blend([days.to_numpy().T for days, _ in filled]).T, dates, filled[0][0].columns
    )
    estimated = np.array([dates.isin(stations[i].estimated) for i in weighted])
    daily["filled_share"] = (shares * (estimated | [own[i].isna() for i in weighted])).sum(axis=0)
    daily["reanalysis_share"] = (shares * estimated).sum(axis=0)
    measured = shares * [observed[i].hours[0].notna() for i in weighted]
    daily["measured_hours_share"] = measured.sum(axis=0)
    daily["mean_definition"] = "midpoint" if by_midpoint else "mean"
    hourly = pd.DataFrame(blend([hours.to_numpy().T for _, hours in filled]).T, index=dates)

    years = _describe_years(daily[dates.year >= first_year])
    years["is_default"] = years["is_complete"] & years["year"].isin(dates.year[is_default])
    years["is_projected"] = years["year"] > last_observed
    if projected:
        years["is_default"] &= years["is_projected"]
    years["is_normal"] = years["year"].isin(list(normal_years))
    if lacking := set(normal_years) - set(years["year"][years["is_complete"]]):
        raise InputError(
            f"The normal years {spell_years(lacking)} lack temperature on some days, even after "
            "filling. Take them out of `normal_years`, or add a station that covers them and "
            "shares at least a year with each weighted station (weight = 0 only fills gaps)."
        )
    known = daily["temperature_c"].notna()
    grids = {stations[i].name: hours[known] for i, (_, hours) in zip(weighted, filled, strict=True)}
    return RegionalTemperature(daily[known], hourly[known], years, grids)


def _describe_years(daily: pd.DataFrame) -> pd.DataFrame:
    known = daily["temperature_c"].notna()
    counts = pd.DataFrame({"days": known, "filled_days": known & (daily["filled_share"] > 0)})
    years = counts.groupby(daily.index.year.rename("year")).sum().reset_index()
    return years.assign(is_complete=years["year"].isin(complete_years(daily["temperature_c"])))


def _has_year_of_extremes_only(station: Observed, learn: np.ndarray) -> bool:
    """Whether in some normal year most of the station's days have extremes but no mean."""
    days = pd.DataFrame({"extremes": station.tmin, "mean": station.mean})[learn]
    counts = days.groupby(days.index.year).count()
    return bool((counts["mean"] < counts["extremes"] / 2).any())


def _daily_mean(station: Observed, by_midpoint: bool, learn: np.ndarray) -> pd.Series:
    """The mean under one definition; a day that has only the other kind is converted to it."""
    wanted, other = (station.midpoint, station.mean)[:: 1 if by_midpoint else -1]
    return fill_from(wanted, other.to_frame(), learn).fillna(other)


def _fill_station(
    which: int, observed: list[Observed], means: list[pd.Series], learn: np.ndarray
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A station's days and hours, filled from the other stations, then across short gaps."""

    def fill(series: list[pd.Series]) -> pd.Series:
        target = series[which]
        donors = pd.DataFrame(dict(enumerate(series))).drop(columns=which)
        filled = fill_from(target, donors, learn).to_numpy()
        return pd.Series(bridge_gaps(filled, LONGEST_BRIDGED_DAYS), index=target.index)

    station, mean = observed[which], fill(means)
    # Where no extremes are known, the day has the usual range of its month, or none.
    ranges = [o.tmax - o.tmin for o in observed]
    month = mean.index.month
    usual = ranges[which][learn].groupby(month[learn]).mean().reindex(month).fillna(0)
    half = fill(ranges).fillna(usual.set_axis(mean.index)).clip(lower=0) / 2
    tmin, tmax = station.tmin.fillna(mean - half), station.tmax.fillna(mean + half)
    hours = station.hours.fillna(rebuild_hours(tmin, tmax, station.hours[learn]))
    return pd.DataFrame({"temperature_c": mean, "tmin_c": tmin, "tmax_c": tmax}), hours
