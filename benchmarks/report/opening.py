"""The report of a study that has been run: its size, and the time to write it and to open it.

python benchmarks/report/opening.py demo/study.toml
"""

import shutil
import sys
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from assets.answers.report.asset import write_report
from assets.graph import GRAPH
from assets.vetting import open_study
from resources.warehouse import open_warehouse

REPEATS = 5
OFFLINE = [
    "--disable-background-networking",
    "--disable-gpu",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
# The first screen's charts are drawn while the page loads, and the explorer's just after.
TIMES = """async () => {
    while (!document.querySelector("[aria-busy=false]")) await new Promise(requestAnimationFrame);
    return [
        performance.getEntriesByName("first-contentful-paint")[0].startTime,
        performance.getEntriesByType("navigation")[0].loadEventEnd,
        performance.now(),
    ];
}"""


def main(study_file: Path) -> None:
    study = open_study(study_file, None)
    with open_warehouse(study.out, study.name) as warehouse:
        start = time.perf_counter()
        path = write_report(warehouse, study, GRAPH)
        seconds = time.perf_counter() - start
    print(f"{path.stat().st_size / 1e6:.1f} MB, written in {seconds:.1f} s")
    times = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        for _ in range(REPEATS):
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.goto(path.resolve().as_uri())
                times.append(page.evaluate(TIMES))
    parts = "Text and tables", "The first screen's charts", "The explorer"
    for part, milliseconds in zip(parts, zip(*times, strict=True), strict=True):
        print(f"{part}: {median(milliseconds) / 1000:.1f} s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
