"""What a report is made of. In sentences and headings, `this` is shown as code."""

import base64
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LARGEST_SVG = 70_000  # bytes; a busier chart is smaller as a picture

# A format specification such as ",.0f", or a function, or None for text.
Format = str | Callable[[Any], str] | None
Columns = dict[str, tuple[str, Format]]


def megawatts(value: float) -> str:
    """Whole MW, unless the system is so small that they would say nothing."""
    return f"{value:,.0f}" if abs(value) >= 100 or value == 0 else f"{value:.2f}"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Items:
    lines: list[str]
    is_warning: bool = False


@dataclass(frozen=True)
class Grid:
    """`columns` maps each of the frame's columns to be shown to its heading and format.

    Neighbours whose headings have the same first of two lines stand under that line together.
    """

    frame: pd.DataFrame
    columns: Mapping[str, tuple[str, Format]]
    caption: str = ""

    def groups(self) -> list[tuple[str, int]]:
        """Each upper heading and the number of columns under it; none if no column has one."""
        upper = [heading.rpartition("\n")[0] for heading, _ in self.columns.values()]
        return [(name, len(list(own))) for name, own in groupby(upper)] if any(upper) else []

    def rows(self) -> Iterable[list[tuple[str, bool]]]:
        """Each cell's text, and whether it is a number."""

        def cell(value: Any, form: Format) -> tuple[str, bool]:
            if pd.api.types.is_scalar(value) and pd.isna(value):
                return "", False
            return form(value) if callable(form) else format(value, form or ""), form is not None

        each = (
            [cell(value, form) for value in self.frame[name].tolist()]
            for name, (_, form) in self.columns.items()
        )
        return map(list, zip(*each, strict=True))


@dataclass(frozen=True)
class Chart:
    """`reading` is the sentence on how to read it."""

    title: str
    reading: str
    source: str = field(repr=False)

    @classmethod
    def of(cls, title: str, reading: str, figure: "Figure") -> "Chart":
        import matplotlib

        kind, picture = "svg+xml", io.BytesIO()
        with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "weatheryears"}):
            figure.savefig(picture, format="svg", dpi=110, metadata={"Date": None})
        if picture.tell() > LARGEST_SVG:
            kind, picture = "jpeg", io.BytesIO()
            figure.savefig(picture, format="jpeg", dpi=110, pil_kwargs={"quality": 80})
        encoded = base64.b64encode(picture.getvalue()).decode()
        return cls(title, reading, f"data:image/{kind};base64,{encoded}")


@dataclass(frozen=True)
class Plot:
    """A chart that the browser draws, from plotly's traces and layout."""

    title: str
    reading: str
    figure: Mapping[str, Any] = field(repr=False)


@dataclass(frozen=True)
class Widget:
    """A part of the page with a template and a script of this name, and the data for them."""

    name: str
    data: Mapping[str, Any] = field(repr=False)


@dataclass(frozen=True)
class Panel:
    """Shown while the reader has chosen this region and case, given by their places.

    None stands for any. `style` is a class of the page's style sheet.
    """

    blocks: Sequence["Block"]
    region: int | None = None
    case: int | None = None
    style: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Block"]
    is_folded: bool = True


Block = Heading | Text | Items | Grid | Chart | Plot | Widget | Panel | Section
