"""Tables and plots as metadata for Dagster's UI."""

import base64
import io
import math
from typing import TYPE_CHECKING, Any

import dagster as dg
import pandas as pd

from resources.warehouse.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 600


def show_table(frame: pd.DataFrame) -> dg.MetadataValue:
    """As a table value and not Markdown, so that names stay text."""

    def plain(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.6g}") if math.isfinite(value) else None
        return value if isinstance(value, str | int | None) else str(value)

    rows = frame.head(MOST_ROWS).to_dict("records")
    records = [dg.TableRecord({name: plain(value) for name, value in row.items()}) for row in rows]
    schema = dg.TableSchema([dg.TableColumn(name) for name in frame.columns])
    return dg.MetadataValue.table(records, schema=schema)


def show_plot(figure: "Figure") -> dg.MetadataValue:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=80)
    encoded = base64.b64encode(picture.getvalue()).decode()
    return dg.MetadataValue.md(f"![plot](data:image/png;base64,{encoded})")


def column_schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema([dg.TableColumn(c.name, c.type, c.description) for c in table.columns])
