"""Keeping within a service's limits. The calls made are in a file, so a restart counts them too."""

import json
import math
from dataclasses import dataclass
from pathlib import Path

from resources.downloads.records import write
from resources.downloads.web import DownloadError, Web

PERIODS = {"a minute": 60, "an hour": 3_600, "a day": 86_400}
# A service counts a call when it answers, which is later than we do.
MARGIN_SECONDS = 5


@dataclass(frozen=True)
class Allowance:
    """Limits hold over every stretch of their length, and so wherever the service begins one."""

    title: str
    limits: dict[str, int]  # by a name in `PERIODS`
    folder: Path
    web: Web

    def spend(self, weight: float = 1) -> None:
        """Wait until a call of this weight is allowed, and count it. A day's wait is an error."""
        path, now = self.folder / "calls.json", self.web.now()
        longest = max(PERIODS[period] for period in self.limits) + MARGIN_SECONDS
        try:
            # A call in the future means that the clock was set back.
            calls = [(min(at, now), float(size)) for at, size in json.loads(path.read_bytes())]
        except (FileNotFoundError, ValueError, TypeError):
            calls = []
        calls = [call for call in calls if call[0] > now - longest]
        wait, period = max((self._free_at(calls, weight, p) - now, p) for p in self.limits)
        limit = f"{self.title}'s limit of {self.limits[period]:,} calls {period}"
        if wait > PERIODS["an hour"] + MARGIN_SECONDS:
            raise DownloadError(f"{limit} is used up. Fetch again in {wait // 3600 + 1:.0f} hours.")
        if wait > 0:
            self.web.pause(wait, f"for {limit}")
        write(path, json.dumps([*calls, (self.web.now(), weight)]).encode())

    def _free_at(self, calls: list[tuple[float, float]], weight: float, period: str) -> float:
        for at, size in reversed(calls):
            weight += size
            if weight > self.limits[period]:
                return at + PERIODS[period] + MARGIN_SECONDS
        return -math.inf
