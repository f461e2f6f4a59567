"""The DuckDB file, its tables, and the record of how they were built."""

from resources.warehouse.database import (
    FILE_NAME,
    FORMAT_VERSION,
    Warehouse,
    minding_the_disk,
    open_warehouse,
    scratch_warehouse,
    to_frame,
)

__all__ = [
    "FILE_NAME",
    "FORMAT_VERSION",
    "Warehouse",
    "minding_the_disk",
    "open_warehouse",
    "scratch_warehouse",
    "to_frame",
]
