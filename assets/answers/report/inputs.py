"""The report's end: data quality and provenance."""

from collections.abc import Iterator

from assets.answers.report import history
from assets.answers.report.cautions import all_warnings
from assets.answers.report.results import Results
from assets.history.quality import coverage, flagged_stretches
from assets.history.regional_temperature import describe_normal_years
from resources.warehouse import FORMAT_VERSION
from resources.warehouse.lineage import PACKAGE_VERSION
from resources.warehouse.notices import grouped_lines
from weatheryears.report.document import Block, Grid, Items, Text
from weatheryears.screening import REASONS

LONGEST_LISTED = 20
MOST_ROWS = 600
SERIES = {"region": ("Region", None), "series": ("Series", None)}
SPAN = {"first": ("From", "%Y-%m-%d"), "last": ("To", "%Y-%m-%d")}


def data_quality(results: Results) -> Iterator[Block]:
    found = [(region, message) for region, message, *_ in all_warnings(results)]
    yield Items(grouped_lines(results.study, dict.fromkeys(found)), is_warning=True)
    if results.warehouse.has("interruptions"):  # an earlier release's warehouse lacks these
        yield from (history.interruptions(results), history.steps(results))
    if results.warehouse.has("station_moves") and not results.stale("regional_temperature"):
        yield history.station_moves(results)
        for region in results.study.region:
            if blocks := list(history.reanalysis(results, region.name)):
                yield from (*results.heading(region.name), *blocks)
    counts = {name: (name.title(), ",d") for name in ("used", "flagged", "missing")}
    covered = coverage(results.warehouse, results.study)
    yield Grid(covered.head(MOST_ROWS), SERIES | SPAN | counts, "Hours or days in each input")
    stretches = flagged_stretches(results.warehouse, results.study)
    if stretches.empty:
        yield Text("Nothing was flagged.")
        return
    longest = stretches.nlargest(LONGEST_LISTED, "count")
    caption = f"The longest {len(longest)} of {len(stretches):,} flagged stretches"
    yield Grid(
        longest, SERIES | {"reason": ("Reason", None)} | SPAN | {"count": ("Values", ",d")}, caption
    )
    yield Items([f"{reason}: {REASONS[reason]}" for reason in longest["reason"].unique()])


def provenance(results: Results) -> Iterator[Block]:
    warehouse, study = results.warehouse, results.study
    (built,) = warehouse.rows("SELECT max(built_at_utc) FROM meta.builds")[0]
    lines = [
        f"{study.path.name}, model '{study.model}', time zone {study.timezone}.",
        f"Built {built:%Y-%m-%d %H:%M} UTC by weatheryears {PACKAGE_VERSION}, format "
        f"{FORMAT_VERSION}.",
    ]
    lines += describe_normal_years(warehouse, results.charted)
    yield Items([*lines, "The warehouse's table meta.warehouse holds every setting."])
    files = warehouse.query(
        "SELECT DISTINCT file, bytes, sha256[:16] AS hash FROM meta.input_files ORDER BY file"
    )
    columns = {"file": ("File", None), "bytes": ("Bytes", ",d"), "hash": ("SHA-256 begins", None)}
    yield Grid(files.head(MOST_ROWS), columns, f"{len(files):,} input files")
