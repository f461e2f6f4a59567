"""A known series over both changes of clock, and ways to write it down."""

import numpy as np
import pandas as pd

NEW_YORK = "America/New_York"
HOUR = pd.Timedelta(hours=1)


def planted(timezone=NEW_YORK, seed=0, minutes=60):
    """Whole local days of 2021 around the clock changes of America, Europe and Australia."""
    spans = [("03-12", "03-16"), ("03-27", "04-06"), ("10-02", "10-05"), ("10-30", "11-09")]
    first, *rest = (
        pd.date_range(f"2021-{a}", f"2021-{b}", freq=f"{minutes}min", tz=timezone, inclusive="left")
        for a, b in spans
    )
    times = first.append(rest)
    wave = 900 * np.sin((times.hour.to_numpy() - 9) * np.pi / 12)
    noise = np.random.default_rng(seed).normal(0, 20, len(times))
    return pd.Series((5000 + wave + noise).round(1), times)


def assert_same(found, truth):
    """`truth` is indexed by zone-aware starts of hours."""
    assert found.index.tolist() == truth.index.tz_convert(None).tolist()
    np.testing.assert_allclose(found, truth, rtol=1e-9)


def hourly_means(truth):
    return truth.resample("h").mean().dropna()


def lines(header, truth, row):
    return "\n".join([header, *(row(time, value) for time, value in truth.items())]) + "\n"


def wall(time):
    return time.tz_localize(None)


def nth_of_day(time, minutes=60):
    """1 for the day's first period, counting real time."""
    return (time - time.normalize()) // pd.Timedelta(minutes=minutes) + 1


def as_dict(series):
    return {f"{time:%Y-%m-%d %H:%M}": round(value, 6) for time, value in series.items()}
