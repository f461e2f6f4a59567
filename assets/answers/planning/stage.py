"""The stage: each case's regions, and then their total."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import reduce
from itertools import chain

from assets.answers.planning.pooling import POOLING_READS, Share, Task, pool_region, years_to_replay
from assets.answers.planning.tables import NAME, PLANNING_PEAKS, WRITES
from assets.answers.planning.tabulating import Record, Tabulator
from assets.engine.batch import Batch
from assets.engine.display import show_table
from assets.engine.horizon import study_years
from assets.engine.stage import WITH_CASES, Metadata, StudyStage
from assets.forecast.cases import CASE_READS, case_marks, case_work, unchanged_cases
from assets.forecast.scenarios.stored_scenarios import SCENARIO_HOURLY_LOAD
from assets.history.regional_temperature import periods_of
from resources.runs.cluster import Cluster
from resources.runs.progress import progress
from resources.runs.sums import Sums
from resources.study import ALL_REGIONS, Study
from resources.warehouse import Warehouse, lineage
from weatheryears.ensemble.planning import SHIFTS_DAYS, Loads

SCENARIOS_IN_A_TASK = 260  # bounds what a worker sends back at once


def _build_case(warehouse: Warehouse, study: Study, case: str, cluster: Cluster) -> Iterator[Batch]:
    seasons, years = periods_of(warehouse, study), study_years(warehouse, study)
    cluster = cluster.for_a_total(len(study.region), len(years.weather))
    step = len(years.forecast)
    if cluster.has_workers and len(study.region) > 1:
        step = max(SCENARIOS_IN_A_TASK // len(years.weather), 1)
    tasks = (
        Task(work, years.forecast[first : first + step], seasons)
        for work in case_work(warehouse, study, case, POOLING_READS)
        for first in range(0, len(years.forecast), step)
    )
    records, layers = [], defaultdict[int, dict[str, None]](dict)
    with closing(Sums(study.out)) as sums:
        for done in cluster.chain(pool_region, tasks):
            if isinstance(done, Record):
                records.append(done)
            elif isinstance(done, Share):
                year, days, loads = done
                layers[year] |= dict.fromkeys(loads.layers)
                for key, load in chain(enumerate(loads[:2]), loads.layers.items()):
                    sums.add((year, days, key), load)
            else:
                if peaks := done.rows.get(NAME):
                    region, year = (peaks[key][0].as_py() for key in ("region", "forecast_year"))
                    progress.debug("%s: %s, %s, %d", NAME, case, region, year)
                yield done
        if not records:
            return
        tabulate = Tabulator(case, seasons, study.timezone, reduce(Record.plus, records))
        for year in years_to_replay(years.forecast, seasons):
            for days in SHIFTS_DAYS:
                own = {name: sums[year, days, name] for name in layers[year]}
                tabulate.add(year, Loads(sums[year, days, 0], sums[year, days, 1], own))
            if year in years.forecast:
                yield Batch.of(ALL_REGIONS, tabulate(year))


def build(warehouse: Warehouse, study: Study, cluster: Cluster) -> Iterator[Batch]:
    """The rows of a case whose inputs have not changed are kept as they are."""
    kept = unchanged_cases(warehouse, NAME, case_marks(warehouse, study, POOLING_READS))
    last = lineage.builds(warehouse).get(NAME)
    if not last or not lineage.is_as_built(warehouse, WRITES, last):
        kept = []
    parts: list[Iterable[Batch]] = []
    for case in study.cases:
        if case in kept:
            sql = "FROM {} WHERE case_name = ?"
            parts.append([Batch({t.name: warehouse.arrow(sql.format(t), case) for t in WRITES})])
        else:
            parts.append(_build_case(warehouse, study, case, cluster))
    return chain(*parts)


def describe(warehouse: Warehouse, study: Study) -> Metadata:
    sql = f"SELECT * EXCLUDE period FROM {PLANNING_PEAKS} WHERE period = 'year'"
    return {"annual peaks": show_table(warehouse.query(sql))}


READS = [*POOLING_READS, *CASE_READS, SCENARIO_HOURLY_LOAD]
STAGE = StudyStage("answers", WRITES, READS, build, keys=WITH_CASES, describe=describe)
