"""One region's share of a stage: what goes in, and what comes out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from threading import RLock

import pandas as pd
import pyarrow as pa
import scipy.linalg  # noqa: F401  # it has a BLAS of its own, which `_thread_pools` must find
from threadpoolctl import ThreadpoolController

from resources.downloads import local_source
from resources.study import BASE, Study
from resources.study.region import Region
from resources.warehouse import to_frame
from resources.warehouse.notices import Notice, collect_warnings
from resources.warehouse.table import Table
from weatheryears.errors import InputError
from weatheryears.reading import Reading, Source

Frames = Mapping[Table, pd.DataFrame]
# Python collects warnings for the whole process, so two threads would mix their regions' notices.
_ONE_REGION_AT_A_TIME = RLock()
_thread_pools = cache(ThreadpoolController)


@dataclass(frozen=True)
class Work:
    """All that a stage needs for one region. It holds no connection, so it can run anywhere."""

    study: Study
    region: Region
    tables: dict[str, pa.Table]
    years: dict[str, list[int]]
    notices: list[Notice] = field(default_factory=list)
    case: str = BASE

    @property
    def timezone(self) -> str:
        return self.study.zone_of(self.region)

    @property
    def forecast_years(self) -> list[int]:
        """For a stage that reads that key and `load_years`."""
        return self.years["forecast"]

    @property
    def weather_years(self) -> list[int]:
        """For a stage that reads that key and `temperature_years`."""
        return self.years["weather"]

    def read(self, table: Table) -> pd.DataFrame:
        return to_frame(self.tables[table.name])

    def having(self, frames: Frames) -> "Work":
        """The same work with these rows in place of those stored."""
        own = {t.name: t.to_arrow(None, rows).drop_columns("region") for t, rows in frames.items()}
        return replace(self, tables=self.tables | own)

    def read_source(
        self,
        reader: Callable[..., Reading],
        source: Source,
        label: str,
        timezone: str | None = None,
    ) -> Reading:
        """Read a source, keeping what was inferred about it as notes."""
        with blame(f"{label}:"):
            reading = reader(
                local_source(source, self.study.downloads),
                timezone or self.timezone,
                self.study.folder,
            )
        self.notices.extend(
            Notice(self.region.name, "note", f"{label}: {n}") for n in reading.notes
        )
        return reading

    @contextmanager
    def speaking(self) -> Iterator[None]:
        """Keep warnings as notices, and say in errors which study and region they concern."""
        name, case = self.region.name, "" if self.case == BASE else f" case '{self.case}',"
        with (
            _ONE_REGION_AT_A_TIME,
            # The matrices are small, so threads only cost time, and would change last digits.
            _thread_pools().limit(limits=1, user_api="blas"),
            blame(f"{self.study.path},{case} region '{name}':"),
            collect_warnings(name, self.notices),
        ):
            yield


@contextmanager
def blame(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place} {error}") from None


def stack(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """`pd.concat` that may be given nothing."""
    return pd.concat(
        [frame for frame in frames if len(frame)] or [pd.DataFrame()], ignore_index=True
    )


def by_table(tables: Iterable[Table], frames: Mapping[str, pd.DataFrame]) -> Frames:
    """Frames that the methods name after their tables. One that they skipped stays empty."""
    return {table: frames[table.name] for table in tables if table.name in frames}
