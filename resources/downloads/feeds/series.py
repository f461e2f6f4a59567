"""One place's or one area's record, kept by year and joined into the file that a study reads.

Each year is stored as it arrives, so a fetch that stops loses little. The joined file is written
last, so a study never reads half a fetch.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from resources.downloads.feeds.catalogue import Ask, Feed
from resources.downloads.records import Download, cached, store
from resources.downloads.web import DownloadError, base_address
from weatheryears.calendars.years import spell_years
from weatheryears.errors import warn

TIME = "time_utc"
DAY = timedelta(days=1)
# A year begins this much before it does in UTC, in the zone that is furthest ahead.
_LEAD = timedelta(hours=14)


def hours_of(first: date, last: date) -> pd.DatetimeIndex:
    return pd.date_range(first, last + DAY, freq="h", inclusive="left", name=TIME)


def blank_hours(feed: Feed, first: date, last: date) -> pd.DataFrame:
    return pd.DataFrame(index=hours_of(first, last), columns=[*feed.columns.values()], dtype=float)


def _spans(days: list[date], longest: int) -> Iterator[tuple[date, date]]:
    """The fewest ranges that cover the days, which are in order."""
    while days:
        taken = [day for day in days if (day - days[0]).days < longest]
        yield taken[0], taken[-1]
        days = days[len(taken) :]


@dataclass(frozen=True)
class Series:
    feed: Feed
    folder: Path
    name: str
    since: int

    @property
    def path(self) -> Path:
        return self.folder / f"{self.name}_since_{self.since}.csv"

    @property
    def pieces(self) -> Path:
        return self.folder / "years" / self.name

    @property
    def _start(self) -> pd.Timestamp:
        lead = _LEAD if self.since > self.feed.first_year else timedelta()
        return pd.Timestamp(self.since, 1, 1) - lead

    def update(self, ask: Ask, today: date, tell: Callable[[str], None]) -> Download:
        """Ask for the days that are missing or may have been revised, and join the years."""
        feed, url = self.feed, base_address(self.feed.name, self.feed.default_url)
        self.pieces.mkdir(parents=True, exist_ok=True)
        years = range(self._start.year, (today - DAY).year + 1)
        wanted = {year: days for year in years if (days := self._wanted(year, today))}
        due = list(wanted)
        for done in range(0, len(due), feed.years_at_once):
            batch = due[done : done + feed.years_at_once]
            count = f"{done + len(batch)} of {len(due)}"
            tell(f"{feed.title}, {self.name}: {spell_years(batch)} ({count})")
            days = [day for year in batch for day in wanted[year]]
            try:
                new = pd.concat([ask(*span) for span in _spans(days, feed.request_days)])
            except DownloadError as error:
                raise DownloadError(
                    f"{self.name} was not fetched for {spell_years(batch)}: {error} What has "
                    "arrived is kept, and the next fetch goes on from there."
                ) from None
            for year in batch:
                self._merge(year, new.loc[str(year) : str(year)], url, today)
        return self._join(years, url, today)

    def _piece(self, year: int) -> Path:
        return self.pieces / f"{year}.csv"

    def _held(self, year: int) -> pd.DataFrame:
        blank = blank_hours(self.feed, date(year, 1, 1), date(year, 12, 31))
        if not cached(self._piece(year)):
            return blank
        held = pd.read_csv(self._piece(year), index_col=TIME)
        return held.set_axis(pd.DatetimeIndex(held.index)).reindex(blank.index).astype(float)

    def _missing(self, year: int, today: date) -> pd.DatetimeIndex:
        """The hours before today that lack a value."""
        hours = hours_of(date(year, 1, 1), date(year, 12, 31))
        record = cached(self._piece(year))
        if record and record.rows == len(hours):
            return hours[:0]
        lacks = self._held(year).isna()
        # ERA5 has no sun for its first hours, and never will.
        lacks.iloc[: 24 * (year == self.feed.first_year), 1:] = False
        is_due = (hours >= self._start) & (hours < pd.Timestamp(today))
        return hours[lacks.any(axis=1).to_numpy() & is_due]

    def _wanted(self, year: int, today: date) -> list[date]:
        days = set(self._missing(year, today).normalize().unique().date)
        if record := cached(self._piece(year)):
            unsettled = date.fromisoformat(record.fetched) - self.feed.revised_days * DAY
            first = max(unsettled, date(year, 1, 1))
            days |= set(pd.date_range(first, min(today - DAY, date(year, 12, 31))).date)
        return sorted(days)

    def _merge(self, year: int, new: pd.DataFrame, url: str, today: date) -> None:
        """A new value replaces an old one, but a blank never does."""
        held = self._held(year)
        hours = new.reindex(held.index).round(2).fillna(held).dropna(how="all")
        body = hours.to_csv(lineterminator="\n").encode()
        store(self._piece(year), body, url, today, len(hours.dropna()))

    def _join(self, years: range, url: str, today: date) -> Download:
        start = str(self._start).encode()
        rows = [
            row
            for year in years
            if cached(self._piece(year))
            for row in self._piece(year).read_bytes().splitlines(keepends=True)[1:]
            if row >= start
        ]
        if not rows:
            raise DownloadError(
                f"{self.feed.title} has nothing for {self.name} since {self.since}. Check the "
                "study, or try again later."
            )
        missing = {
            year: len(self._missing(year, today - self.feed.late_days * DAY)) for year in years
        }
        if gaps := [year for year, count in missing.items() if count]:
            warn(
                f"{self.feed.title} left {sum(missing.values()):,} hours of {self.name} without "
                f"a value, in {spell_years(gaps)}. Each fetch asks for them again."
            )
        headings = ",".join([TIME, *self.feed.columns.values()]) + "\n"
        return store(self.path, headings.encode() + b"".join(rows), url, today, len(rows))
