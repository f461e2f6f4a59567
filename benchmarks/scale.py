"""Time and memory of large studies: the demo widened, or GEFCom2012's 20 zones on a cluster."""

import argparse
import shutil
import tempfile
from pathlib import Path

from backtest_sets import SHARED
from measuring import WEATHERYEARS, process

from resources.study.file import load_study
from resources.warehouse import FILE_NAME, open_warehouse
from weatheryears.demo.files import write_demo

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


def contents(study_file: Path, out: Path) -> tuple[int, int]:
    """The scenario table's rows, and a hash of them."""
    with open_warehouse(out, load_study(study_file).name) as warehouse:
        sql = "SELECT count(*), sum(hash(s)::HUGEINT) FROM scenario_hourly_load s"
        return warehouse.rows(sql)[0]


def widened(folder: Path, regions: int, years: int, formats: list[str]) -> None:
    study = write_demo(folder)
    head, region = study.read_text().split("[[region]]\n")
    region = region.replace('value = "thousands"', 'value = "thousands"\ngrowth = 0.005')
    copies = (
        "[[region]]\n" + region.replace("simulated_northwest", f"region {n}")
        for n in range(regions)
    )
    study.write_text(head.replace("2014-2020", f"2014-{2013 + years}") + "\n".join(copies))
    time, memory = process(*WEATHERYEARS, "run", study)
    rows = contents(study, folder / "output")[0]
    print(f"{regions} regions x {years} years: {rows / 1e6:.1f} million rows")
    size = (folder / "output" / FILE_NAME).stat().st_size
    print(f"  run: {time:.0f} s, {memory:.2f} GB of memory, {size / 1e9:.2f} GB on disk")
    for name in formats:
        to = folder / name
        time, memory = process(*WEATHERYEARS, "export", study, "--format", name, "--to", to)
        size = sum(path.stat().st_size for path in to.rglob("*") if path.is_file())
        print(f"  {name}: {time:.0f} s, {memory:.2f} GB of memory, {size / 1e9:.2f} GB on disk")
        shutil.rmtree(to)


def zones(folder: Path) -> None:
    from distributed import LocalCluster

    data, study = (SHARED / "data/published").resolve().as_posix(), folder / "study.toml"
    # The competition does not say which station serves which zone. For timing, any will do.
    regions = (ZONE.format(zone=zone, station=zone % 11 + 1, data=data) for zone in range(1, 21))
    head = 'name = "GEFCom2012"\ntimezone = "America/New_York"\nforecast_years = "2009-2010"\n'
    study.write_text(head + "".join(regions))
    alone = process(*WEATHERYEARS, "run", study, "--out", folder / "alone")[0]
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        shared = process(
            *WEATHERYEARS, "run", study, "--out", folder / "dask", "--scheduler", address
        )[0]
    is_same = contents(study, folder / "alone") == contents(study, folder / "dask")
    print(
        f"20 zones: {alone:.0f} s alone, {shared:.0f} s with two workers; the same rows: {is_same}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regions", type=int, default=1)
    parser.add_argument("--years", type=int, default=7, help="forecast years")
    parser.add_argument("--export", nargs="*", default=["parquet"], metavar="FORMAT")
    parser.add_argument("--zones", action="store_true", help="the 20 zones, alone and on a cluster")
    parser.add_argument("--keep", type=Path, help="a new folder to work in and leave behind")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (place := options.keep or Path(scratch)).mkdir(exist_ok=True)
        if options.zones:
            zones(place)
        else:
            widened(place, options.regions, options.years, options.export)
