"""What a format's limits do to the numbers: whole units of power, and hours left out."""

from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from weatheryears.calendars.years import spell_years
from weatheryears.errors import InputError
from weatheryears.export.draft import Draft

# Of a scenario's peak. Half a MW is that much of 500 MW and of 50 MW.
ROUNDING_WARNED, ROUNDING_REFUSED = 0.001, 0.01
UNITS_PER_MW = {"kW": 1e3, "MW": 1.0, "GW": 1e-3, "TW": 1e-6}


@dataclass
class Losses:
    """Gathers over an export, so that each kind of loss is told once."""

    cure: str
    peak_cure: str
    rounding: dict[tuple[str, str], float] = field(default_factory=dict)
    peaks: dict[int, dict[str, list[int]]] = field(default_factory=dict)

    def to_whole(self, load_mw: np.ndarray, unit: str, region: str) -> np.ndarray:
        """One scenario in whole units, unless that would ruin it."""
        exact = load_mw * UNITS_PER_MW[unit]
        whole = np.rint(exact)
        share = np.abs(whole - exact).max() / (np.abs(exact).max() or 1)
        if share > ROUNDING_REFUSED:
            raise InputError(
                f"Region '{region}' peaks at {load_mw.max():.4g} MW, so rounding to whole {unit} "
                f"would change its load by up to {share:.1%} of the peak. {self.cure}"
            )
        if share > self.rounding.get((region, unit), ROUNDING_WARNED):
            self.rounding[region, unit] = share
        return whole.astype(np.int64)

    def mind_peak(
        self, load_mw: np.ndarray, used: np.ndarray, region: str | None, years: tuple[int, int]
    ) -> None:
        """Note a scenario whose peak is not among the hours that the target uses.

        A `region` of None is the regions' sum, which may peak when none of them does.
        """
        if load_mw[used].max() < load_mw.max():
            forecast_year, weather_year = years
            whose = "the regions' sum" if region is None else f"'{region}'"
            self.peaks.setdefault(forecast_year, {}).setdefault(whose, []).append(weather_year)

    def tell(self, draft: Draft) -> None:
        for (region, unit), share in self.rounding.items():
            draft.warnings.append(
                f"Rounding to whole {unit} changes the load of '{region}' by up to {share:.2%} of "
                f"its peak. {self.cure}"
            )
        for year, regions in self.peaks.items():
            where = (f"{name} in the weather of {spell_years(y)}" for name, y in regions.items())
            draft.warnings.append(
                f"The peak of {year} falls in the hours left out, so the exported peak is too low "
                f"for {'; '.join(where)}. {self.peak_cure}"
            )


def spell_offset(offset: timedelta) -> str:
    """For example "UTC-08:00"."""
    minutes = round(offset.total_seconds() / 60)
    return f"UTC{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
