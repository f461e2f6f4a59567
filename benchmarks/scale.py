"""Time and memory of large studies: the demo widened, or GEFCom2012's 20 zones on a cluster."""

import argparse
import math
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from backtest_sets import SHARED
from measuring import WEATHERYEARS, Cost, compile_packages, judge, process, without_cases

from assets.graph import GRAPH
from resources.study.file import load_study
from resources.warehouse import FILE_NAME, open_warehouse
from resources.warehouse.lineage import hash_of
from weatheryears.demo.files import write_demo

ZONES = 20
ZONE = """
[[region]]
name = "zone {zone}"
holidays = "US"
[[region.load]]
files = '{data}/gefcom2012_load.csv'
where = {{ zone_id = {zone} }}
unit = "kW"
clock = "local"
[[region.station]]
name = "nearby"
[region.station.hourly]
files = '{data}/gefcom2012_temperature.csv'
where = {{ station_id = {station} }}
unit = "F"
clock = "local"
"""


def contents(study_file: Path, out: Path) -> tuple[dict[str, int], str]:
    """The rows in each table of the forecast, and a hash of them all and of the warnings."""
    with open_warehouse(out, load_study(study_file).name) as warehouse:
        tables = [table for table in GRAPH.tables if table.asset in GRAPH.forecast_assets]
        notices = warehouse.rows("FROM notices ORDER BY ALL")
        digest = hash_of(warehouse.digest(tables), notices)
        return warehouse.counts(table.name for table in tables), digest


def widened(folder: Path, regions: int, years: int, formats: list[str]) -> None:
    study = write_demo(folder)
    head, region = without_cases(study.read_text()).split("[[region]]\n")
    region = region.replace('value = "thousands"', 'value = "thousands"\ngrowth = 0.005')
    copies = (
        "[[region]]\n" + region.replace("simulated_northwest", f"region {n}")
        for n in range(regions)
    )
    study.write_text(head.replace("2014-2020", f"2014-{2013 + years}") + "\n".join(copies))
    time, memory, _ = process(*WEATHERYEARS, "run", study)
    rows = contents(study, folder / "output")[0]["scenario_hourly_load"]
    print(f"{regions} regions x {years} years: {rows / 1e6:.1f} million rows")
    size = (folder / "output" / FILE_NAME).stat().st_size
    print(f"  run: {time:.0f} s, {memory:.2f} GB of memory, {size / 1e9:.2f} GB on disk")
    for name in formats:
        to = folder / name
        time, memory, _ = process(*WEATHERYEARS, "export", study, "--format", name, "--to", to)
        size = sum(path.stat().st_size for path in to.rglob("*") if path.is_file())
        print(f"  {name}: {time:.0f} s, {memory:.2f} GB of memory, {size / 1e9:.2f} GB on disk")
        shutil.rmtree(to)


def zones(folder: Path, rounds: int) -> bool:
    data, study = (SHARED / "data/published").resolve().as_posix(), folder / "study.toml"
    # The competition does not say which station serves which zone. For timing, any will do.
    regions = (
        ZONE.format(zone=zone, station=zone % 11 + 1, data=data) for zone in range(1, ZONES + 1)
    )
    head = 'name = "GEFCom2012"\ntimezone = "America/New_York"\nforecast_years = "2009-2010"\n'
    study.write_text(head + "".join(regions))
    costs = []
    for _ in range(rounds):  # in turns, so that the machine's drift falls on both alike
        for out, *flags in ["alone"], ["shared", "--workers", 2]:
            shutil.rmtree(folder / out, ignore_errors=True)
            costs.append(process(*WEATHERYEARS, "run", study, "--out", folder / out, *flags))
            print(f"{out}: {costs[-1].seconds:.0f} s", flush=True)
    alone, shared = (Cost(*np.median(costs[first::2], axis=0)) for first in (0, 1))
    _, holds = judge("two_workers_speedup", shared.seconds, alone.seconds, 1.3, at_least=True)
    is_same = contents(study, folder / "alone") == contents(study, folder / "shared")
    print(f"The same rows in every table: {is_same}")
    # All that the command's own process does counts as serial, though workers are busy meanwhile.
    serial = shared.processor_seconds / alone.processor_seconds
    turns = math.ceil(ZONES / 15)  # of 15 workers beside the writer, in each stage
    print(
        f"Serial: {shared.processor_seconds:.0f} of {alone.processor_seconds:.0f} processor "
        f"seconds, {serial:.0%}. By Amdahl's law 16 cores would be "
        f"{1 / (serial + (1 - serial) * turns / ZONES):.1f} times as fast as one."
    )
    return holds and is_same


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=int, default=1)
    parser.add_argument("--years", type=int, default=7, help="forecast years")
    parser.add_argument("--export", nargs="*", default=["parquet"], metavar="FORMAT")
    parser.add_argument("--zones", action="store_true", help="the 20 zones, alone and on workers")
    parser.add_argument("--rounds", type=int, default=3, help="of the zones")
    parser.add_argument("--keep", type=Path, help="a new folder to work in and leave behind")
    options = parser.parse_args()
    compile_packages()
    with tempfile.TemporaryDirectory() as scratch:
        (place := (options.keep or Path(scratch)).resolve()).mkdir(exist_ok=True)
        if options.zones:
            sys.exit(0 if zones(place, options.rounds) else 1)
        widened(place, options.regions, options.years, options.export)
