"""Tables and plots as metadata for Dagster's UI.

Every stage imports this, and a command that starts no run must not wait for Dagster's import.
"""

import base64
import io
import math
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    import dagster as dg
    from matplotlib.figure import Figure

MOST_ROWS = 600


def show_table(frame: pd.DataFrame) -> "dg.MetadataValue":
    """As a table value and not Markdown, so that names stay text."""
    import dagster as dg

    def plain(value: Any) -> Any:
        if isinstance(value, float):
            return float(f"{value:.6g}") if math.isfinite(value) else None
        return value if isinstance(value, str | int | None) else str(value)

    rows = frame.head(MOST_ROWS).to_dict("records")
    records = [dg.TableRecord({name: plain(value) for name, value in row.items()}) for row in rows]
    schema = dg.TableSchema([dg.TableColumn(name) for name in frame.columns])
    return dg.MetadataValue.table(records, schema=schema)


def show_plot(figure: "Figure") -> "dg.MetadataValue":
    import dagster as dg

    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=80)
    encoded = base64.b64encode(picture.getvalue()).decode()
    return dg.MetadataValue.md(f"![plot](data:image/png;base64,{encoded})")
