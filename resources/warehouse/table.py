"""One description of a table yields its SQL, its Arrow schema and its documentation."""

from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "INTEGER": pa.int32(),
    "DOUBLE": pa.float64(),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
}


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    description: str


def measures(**descriptions: str) -> list[Column]:
    """Columns of floating-point numbers."""
    return [Column(name, "DOUBLE", text) for name, text in descriptions.items()]


REGION = Column("region", "VARCHAR", "The region's name in the study")


class Table:
    """A table whose first column is `region`.

    Its asset has the same name, unless `asset` names the one that writes it beside its own.
    """

    def __init__(self, name: str, description: str, *columns: Column, asset: str = "") -> None:
        self.name, self.description, self.asset = name, description, asset or name
        self.columns = (REGION, *columns)

    def with_column(self, name: str, description: str, column: Column, asset: str) -> "Table":
        """Another table like this one, with `column` after the region."""
        return Table(name, description, column, *self.columns[1:], asset=asset)

    def __repr__(self) -> str:
        return self.name

    @property
    def definition(self) -> str:
        return f"{self.name} ({', '.join(f'{c.name} {c.type}' for c in self.columns)})"

    @property
    def comments(self) -> str:
        """SQL that stores the descriptions, for whoever opens the file with another tool."""
        texts = {f"COLUMN {self.name}.{c.name}": c.description for c in self.columns}
        texts[f"TABLE {self.name}"] = self.description
        quoted = {what: text.replace("'", "''") for what, text in texts.items()}
        return "".join(f"COMMENT ON {what} IS '{text}';" for what, text in quoted.items())

    def to_arrow(self, region: str | None, frame: pd.DataFrame) -> pa.Table:
        """Take the declared columns from `frame` by name. NaN becomes NULL."""
        arrays = {REGION.name: pa.repeat(pa.scalar(region, pa.string()), len(frame))}
        for column in self.columns[1:]:
            values = pa.array(frame[column.name] if len(frame) else [], from_pandas=True)
            arrays[column.name] = values.cast(ARROW_TYPES[column.type])
        return pa.table(arrays)
