"""The DuckDB file: declared schemas, and writes that are whole or nothing."""

import re
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import psutil
import pyarrow as pa
import pyarrow.compute as pc

from resources.warehouse.table import Table
from weatheryears.errors import InputError

FORMAT_VERSION = 1
FILE_NAME = "study.duckdb"
WAIT_SECONDS = 25
# Spilling to disk beyond this keeps memory flat however large the study.
SETTINGS: dict[str, Any] = {"memory_limit": "400MB", "autoinstall_known_extensions": False}
IDLE_MEMORY = "48MB"
FEW_ROWS = 100_000  # up to here, a statement costs more than its rows do

_BOOKKEEPING = """
CREATE SCHEMA meta;
CREATE TABLE meta.warehouse (key VARCHAR, value VARCHAR);
CREATE TABLE meta.builds (
    asset VARCHAR, fingerprint VARCHAR, settings_hash VARCHAR, content_hash VARCHAR,
    upstream VARCHAR, row_counts VARCHAR, package_version VARCHAR, built_at_utc TIMESTAMP);
CREATE TABLE meta.input_files (asset VARCHAR, file VARCHAR, sha256 VARCHAR, bytes BIGINT);
CREATE TABLE meta.checks (asset VARCHAR, name VARCHAR, is_blocking BOOLEAN, passed BOOLEAN);
CREATE TABLE notices (
    region VARCHAR, asset VARCHAR, origin VARCHAR, level VARCHAR, message VARCHAR);
"""


class Warehouse:
    """An open connection. Values go in as parameters; only our own names are part of the SQL."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, *, has_file: bool = False) -> None:
        self.connection, self._has_file = connection, has_file

    def execute(self, sql: str, *parameters: Any) -> None:
        self.connection.execute(sql, parameters)

    def rows(self, sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()

    def arrow(self, sql: str, *parameters: Any) -> pa.Table:
        return self.connection.sql(sql, params=parameters).to_arrow_table()

    def query(self, sql: str, *parameters: Any) -> pd.DataFrame:
        return to_frame(self.arrow(sql, *parameters))

    def read_arrow(self, table: Table, region: str) -> pa.Table:
        """A region's rows in the order written."""
        return self.arrow(f"SELECT * EXCLUDE region FROM {table.name} WHERE region = ?", region)

    def by_region(
        self, tables: Sequence[Table], regions: Sequence[str]
    ) -> Iterator[dict[str, pa.Table]]:
        """`read_arrow` of each table, for each region in turn. A small table is read only once."""
        counts = self.counts(table.name for table in tables) if len(regions) > 1 else {}
        small = {name: self.arrow(f"FROM {name}") for name, n in counts.items() if n <= FEW_ROWS}

        def own(table: Table, region: str) -> pa.Table:
            if (rows := small.get(table.name)) is None:
                return self.read_arrow(table, region)
            return rows.drop_columns("region").filter(pc.equal(rows["region"], region))

        for region in regions:
            yield {table.name: own(table, region) for table in tables}

    def read(self, table: Table, region: str | None = None) -> pd.DataFrame:
        if region is None:
            return self.query(f"FROM {table.name}")
        return to_frame(self.read_arrow(table, region))

    def has(self, name: str, schema: str = "main") -> bool:
        # Trying the table and catching the error would abort an open transaction.
        sql = "SELECT 1 FROM duckdb_tables() WHERE table_name = ? AND schema_name = ?"
        return bool(self.rows(sql, name, schema))

    def count(self, name: str) -> int | None:
        """None if there is no such table."""
        return self.counts([name]).get(name)

    def counts(self, names: Iterable[str]) -> dict[str, int]:
        """The rows in each of these tables that exists."""
        sql = (
            "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'main' AND table_name IN ?"
        )
        found = sorted(name for (name,) in self.rows(sql, list(names)))
        each = ", ".join(f"(SELECT count(*) FROM {name})" for name in found)
        return dict(zip(found, self.rows(f"SELECT {each}")[0], strict=True)) if found else {}

    def create(self, table: Table, *, keep: bool = False) -> None:
        """Make the table empty, or with `keep` just make sure that it exists."""
        if not (keep and self.has(table.name)):
            self.execute(f"CREATE OR REPLACE TABLE {table.definition}; {table.comments}")

    def append(self, table: Table, rows: pa.Table) -> None:
        # Not through `register`: the transaction would keep each view, and its rows, until it ends.
        ordered = rows.select([column.name for column in table.columns])
        self.connection.from_arrow(ordered).insert_into(table.name)

    def digest(self, tables: Sequence[Table]) -> str:
        """A hash of the tables' contents, whatever the order of their rows."""
        each = (f"(SELECT coalesce(sum(hash(t)::HUGEINT), 0) FROM {t.name} t)" for t in tables)
        return "-".join(f"{total:x}" for total in self.rows(f"SELECT {', '.join(each)}")[0])

    def shed_cache(self) -> None:
        """Free the pages that DuckDB would keep up to its limit, and so more with every case."""
        if not self._has_file:
            return
        with self.connection.cursor() as apart:  # so that a refusal ends no transaction
            with suppress(duckdb.OutOfMemoryException):
                apart.execute("SET memory_limit = ?", [IDLE_MEMORY])
            apart.execute("SET memory_limit = ?", [SETTINGS["memory_limit"]])

    def get(self, key: str) -> str | None:
        found = self.rows("SELECT value FROM meta.warehouse WHERE key = ?", key)
        return found[0][0] if found else None

    def set(self, **values: str) -> None:
        if not values.items() <= dict(self.rows("FROM meta.warehouse")).items():
            self.execute("DELETE FROM meta.warehouse WHERE key IN ?", list(values))
            self.insert("meta.warehouse", list(values.items()))

    def insert(self, name: str, rows: Sequence[Sequence[Any]]) -> None:
        """A few rows of bookkeeping, in one statement."""
        if rows:
            places = ", ".join(f"({', '.join('?' * len(row))})" for row in rows)
            self.execute(f"INSERT INTO {name} VALUES {places}", *chain(*rows))

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.connection.begin()
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):  # a failed write may have ended the transaction already
                self.connection.rollback()
            raise
        self.connection.commit()


def to_frame(rows: pa.Table) -> pd.DataFrame:
    """Dates and times come out in pandas' usual resolution, so that indexes align."""
    fields = [
        field.with_type(pa.timestamp("us")) if pa.types.is_date(field.type) else field
        for field in rows.schema
    ]
    return rows.cast(pa.schema(fields)).to_pandas()


@contextmanager
def open_warehouse(folder: Path, study_name: str, *, write: bool = False) -> Iterator[Warehouse]:
    """Open the study's warehouse in `folder`; for writing, make it if there is none."""
    path = folder / FILE_NAME
    if not path.exists() and not write:
        raise InputError(f"There is no warehouse {path}. Build it with `weatheryears run`.")
    with minding_the_disk(folder):
        if not path.exists():
            _create(path, study_name)
        with _connect(path, write) as connection:
            warehouse = Warehouse(connection, has_file=True)
            _vet(warehouse, path, study_name)
            yield warehouse


@contextmanager
def minding_the_disk(folder: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if re.search("No space left|not enough space|File too large|quota", str(error)):
            raise InputError(
                f"The disk has no room for {folder / FILE_NAME}. Stored results are whole. Free "
                "some room and run again."
            ) from None
        raise


@contextmanager
def scratch_warehouse(study_name: str) -> Iterator[Warehouse]:
    """A warehouse in memory, for looking at inputs without touching stored results."""
    with duckdb.connect(config={"temp_directory": ""}) as connection:
        yield _initialise(connection, study_name)


def _initialise(connection: duckdb.DuckDBPyConnection, study_name: str) -> Warehouse:
    warehouse = Warehouse(connection)
    warehouse.execute(_BOOKKEEPING)
    warehouse.set(format_version=str(FORMAT_VERSION), study_name=study_name)
    return warehouse


def _create(path: Path, study_name: str) -> None:
    """Under another name first: a file cut short at birth could never be opened again."""
    draft = path.with_suffix(".new")
    for leftover in (draft, Path(f"{draft}.wal"), Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)
    with duckdb.connect(draft) as connection:
        _initialise(connection, study_name).execute("CHECKPOINT")
    draft.replace(path)


def _connect(path: Path, write: bool) -> duckdb.DuckDBPyConnection:
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        try:
            return duckdb.connect(path, read_only=not write, config=SETTINGS)
        except (duckdb.IOException, duckdb.SerializationException) as error:
            text = str(error)
            if re.search("not a valid DuckDB|version number|[Cc]orrupt|checksum|deserial", text):
                raise InputError(
                    f"{path} is damaged, is no DuckDB file, or needs a newer weatheryears. "
                    "Upgrade, or move it away and run again."
                ) from None
            if re.search("Permission denied|Access is denied|Read-only", text):
                raise InputError(f"{path} may not be written. Choose another --out.") from None
            if not re.search("set lock|already open|another process", text):
                raise
            if time.monotonic() > deadline:
                raise InputError(
                    f"{path} is held open by {_holder(text)}. Close it there and try again: "
                    "DuckDB allows no one else beside a writer."
                ) from None
            time.sleep(0.25)


def _holder(message: str) -> str:
    found = re.search(r"\(PID (\d+)\)", message)
    if not found:
        return "another program"
    try:
        return f"{psutil.Process(int(found[1])).name()} (process {found[1]})"
    except psutil.Error:
        return f"process {found[1]}"


def _vet(warehouse: Warehouse, path: Path, study_name: str) -> None:
    if not warehouse.has("warehouse", "meta"):
        raise InputError(f"{path} was not made by weatheryears. Move it, or choose another --out.")
    version = int(warehouse.get("format_version") or 0)
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, from a newer weatheryears "
            f"({warehouse.get('package_version')}); this one reads up to format {FORMAT_VERSION}. "
            "Upgrade weatheryears, or choose another --out."
        )
    if (holds := warehouse.get("study_name")) != study_name:
        raise InputError(
            f"{path} holds the study '{holds}', not '{study_name}'. Choose another --out, or "
            "restore the study's `name`."
        )
