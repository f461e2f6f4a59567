"""Stations' moves, real and planted.

    OMP_NUM_THREADS=1 python benchmarks/stations.py

The data are found through WEATHERYEARS_SHARED (default ../shared).
"""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
from backtest_sets import SHARED
from station_sets import as_station, networks

from weatheryears.errors import quietly
from weatheryears.temperature.homogeneity import find_moves
from weatheryears.temperature.moves import report_moves

TRIALS = 60


def planted(means: dict[str, pd.Series], count: int, size_c: float) -> Counter[str]:
    """One of `count` stations moves, at least a year from either end of five years or fewer."""
    rng, tally = np.random.default_rng(0), Counter[str]()
    days = pd.DataFrame(means).dropna()[-5 * 365 :]
    for _ in range(TRIALS):
        chosen = days[rng.choice(days.columns, count, replace=False)].copy()
        mover, first = rng.choice(chosen.columns), days.index[rng.integers(365, len(days) - 365)]
        chosen.loc[first:, mover] += rng.choice([-size_c, size_c])
        moves = find_moves(dict(chosen.items()))
        near = [move for move in moves if abs((move.first - first.date()).days) <= 183]
        if not near:
            tally["missed"] += 1
        elif near[0].is_either:
            tally["one of two"] += 1
        else:
            tally["named" if near[0].station == mover else "wrong station"] += 1
    return tally


def main() -> None:
    for name, network in networks(SHARED / "data").items():
        stations = [as_station(*item) for item in network.items()]
        with quietly():
            moves = report_moves(stations, 1928)
            pairs = [report_moves(pair, 1928) for pair in combinations(stations, 2)]
        warned = [pair for pair in pairs if len(pair) and pair["is_warned"].any()]
        print(f"\n{name}: {len(warned)} of {len(pairs)} pairs alone draw a warning")
        for table in (moves, *warned):
            print(table.round(2).to_string(header=False, index=False) if len(table) else "no move")
        means = {station: table.mean(axis=1, skipna=False) for station, table in network.items()}
        for count in (2, 3)[: len(means) - 1]:
            print(f"4 F planted in one of {count}:", dict(planted(means, count, 4 / 1.8)))


if __name__ == "__main__":
    main()
