"""Measures of error. Each takes grids for the same dates and skips hours without actual load.

Errors are predicted less actual, so a positive one is a forecast that was too high.
"""

import numpy as np
import pandas as pd

from weatheryears.ensemble.peaks import Seasons

PEAK_DAYS = 20
DECILES = np.arange(1, 10) / 10
LEAST_SEASON_SHARE = 0.8
LEAST_SHARE = 0.1  # of the mean: an hour's error is taken as a share of no less load than this

SEASONS: Seasons = {
    "Dec-Feb": (12, 1, 2),
    "Mar-May": (3, 4, 5),
    "Jun-Aug": (6, 7, 8),
    "Sep-Nov": (9, 10, 11),
}


def hourly_error(actual: np.ndarray, predicted: np.ndarray) -> dict[str, float]:
    known = np.isfinite(actual)
    load, error = actual[known], (predicted - actual)[known]
    return {
        "hours": int(known.sum()),
        "mape_pct": float(
            100 * np.mean(np.abs(error) / np.maximum(load, LEAST_SHARE * load.mean()))
        ),
        "rmse_mw": float(np.sqrt(np.mean(error**2))),
        "energy_error_pct": float(100 * error.sum() / load.sum()),
    }


def daily_peaks(actual: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    """By date, the two highest loads among the hours that have an actual one."""
    peaks = pd.DataFrame(
        {
            "actual_peak_mw": actual.max(axis=1),
            "predicted_peak_mw": predicted.where(actual.notna()).max(axis=1),
        }
    ).dropna()
    return peaks.assign(error_pct=100 * (peaks["predicted_peak_mw"] / peaks["actual_peak_mw"] - 1))


def peak_days(actual: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    """The 20 days of highest actual peak, highest first."""
    highest = daily_peaks(actual, predicted).nlargest(PEAK_DAYS, "actual_peak_mw")
    return highest.rename_axis("date").reset_index()


def highest_peak(peaks: pd.DataFrame) -> dict[str, float]:
    """The two maxima of a period's `daily_peaks`, which need not fall on the same day."""
    actual, predicted = peaks["actual_peak_mw"].max(), peaks["predicted_peak_mw"].max()
    error = 100 * (predicted / actual - 1)
    return {"actual_peak_mw": actual, "predicted_peak_mw": predicted, "error_pct": error}


def year_scores(actual: pd.DataFrame, predicted: pd.DataFrame) -> dict[str, float]:
    return hourly_error(actual.to_numpy(), predicted.to_numpy()) | {
        "peak_days_mape_pct": float(peak_days(actual, predicted)["error_pct"].abs().mean()),
        "annual_peak_error_pct": highest_peak(daily_peaks(actual, predicted))["error_pct"],
    }


def seasonal_peaks(actual: pd.DataFrame, predicted: pd.DataFrame, seasons: Seasons) -> pd.DataFrame:
    """The peak of one calendar year and of each season's months in it, if mostly there."""
    peaks = daily_peaks(actual, predicted)
    rows = [{"season": "year", **highest_peak(peaks)}]
    for name, months in seasons.items():
        days = peaks[peaks.index.month.isin(list(months))]
        if len(days) >= LEAST_SEASON_SHARE * 30 * len(months):
            rows.append({"season": name, **highest_peak(days)})
    return pd.DataFrame(rows)


def by_month(actual: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {"month": month, **hourly_error(days.to_numpy(), predicted.loc[days.index].to_numpy())}
        for month, days in actual.groupby(actual.index.month)
        if days.notna().any(axis=None)
    ]
    return pd.DataFrame(rows)


def by_hour(actual: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {"hour_ending": hour + 1, **hourly_error(load.to_numpy(), predicted[hour].to_numpy())}
        for hour, load in actual.items()
    ]
    return pd.DataFrame(rows)


def band_scores(actual: np.ndarray, ensemble: np.ndarray) -> dict[str, float]:
    """Pinball loss over the nine deciles of an ensemble (the first axis), and band coverage."""
    known = np.isfinite(actual)
    load = actual[known]
    deciles = np.quantile(ensemble[:, known], DECILES, axis=0)
    above = load - deciles
    pinball = np.maximum(DECILES[:, None] * above, (DECILES[:, None] - 1) * above)

    def coverage(decile: int) -> float:
        return float(100 * np.mean((load >= deciles[decile - 1]) & (load <= deciles[-decile])))

    return {
        "hours": int(known.sum()),
        "pinball_mw": float(pinball.mean()),
        "coverage_10_90_pct": coverage(1),
        "coverage_30_70_pct": coverage(3),
    }
