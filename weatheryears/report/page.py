"""Blocks as one offline HTML page. All text is escaped, and only the page's own scripts run."""

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator
from importlib.resources import files

import jinja2
from markupsafe import Markup, escape

from weatheryears.report.document import Block, Panel, Plot, Section, Widget

CODE = re.compile(r"`([^`]+)`")


def _with_code(text: str) -> Markup:
    return Markup(CODE.sub(r"<code>\1</code>", str(escape(text))))


def _anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower())


def _within(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Panel | Section):
            yield from _within(block.blocks)


def _scripts(blocks: list[Block]) -> list[str]:
    every = list(_within(blocks))
    widgets = [block.name for block in every if isinstance(block, Widget)]
    folder = files(__package__) / "templates"
    own = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in ("page", *widgets))
    if not widgets and not any(isinstance(block, Plot) for block in every):
        return [own]
    from plotly.offline import get_plotlyjs

    return [get_plotlyjs(), own]


def render(title: str, subtitle: str, blocks: Iterable[Block], workbook: bytes = b"") -> str:
    """`workbook` is an Excel file for the reader to save."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"code": _with_code, "anchor": _anchor}
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    blocks = list(blocks)
    scripts = _scripts(blocks)
    digests = (hashlib.sha256(script.encode()).digest() for script in scripts)
    return environment.get_template("page.html").render(
        title=title,
        subtitle=subtitle,
        blocks=blocks,
        scripts=scripts,
        allowed=" ".join(f"'sha256-{base64.b64encode(d).decode()}'" for d in digests),
        workbook=base64.b64encode(workbook).decode(),
    )
