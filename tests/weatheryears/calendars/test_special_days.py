"""What the `holidays` package lacks is said, and what it has can be named."""

from datetime import date

import pytest

from weatheryears.calendars.clock import year_dates
from weatheryears.calendars.special_days import (
    holidays_of_year,
    public_holidays,
    warn_of_gaps,
    weekend_days,
)
from weatheryears.errors import InputError, StudyWarning, gathering_warnings


@pytest.mark.parametrize(
    ("calendar", "day"),
    [
        ("AU-Brisbane", date(2024, 8, 14)),  # the Royal Queensland Show
        ("de-augsburg", date(2024, 8, 8)),  # the Peace Festival
        ("GB-England", date(2024, 8, 26)),
        ("CH-Stadt Zurich", date(2024, 4, 1)),
        ("ca-on", date(2024, 10, 14)),
    ],
)
def test_a_subdivision_may_be_a_word_in_any_case(calendar, day):
    assert day in dict(holidays_of_year(calendar, 2024))
    assert day not in dict(holidays_of_year(calendar[:2], 2024))


def test_a_misspelt_subdivision_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'AU-Brisbane'"):
        holidays_of_year("AU-Brisbain", 2024)


@pytest.mark.parametrize(
    ("calendar", "year", "message"),
    [
        ("GB", 2024, "lacks Easter Monday.*GB-ENG"),
        ("CA", 2024, "lacks .*Thanksgiving.*CA-ON"),
        ("AU", 2024, "lacks .*King's Birthday.*AU-VIC"),
        ("IN", 2036, "no dates after 2035 for .*Holi"),
        ("MU", 2036, "no dates after 2035 for Maha Shivaratri"),
        ("NZ", 2053, "no dates after 2052 for Matariki"),
    ],
)
def test_a_calendar_that_lacks_real_holidays_says_which(calendar, year, message):
    with pytest.warns(StudyWarning, match=message):
        public_holidays(calendar, year_dates(year))


@pytest.mark.parametrize(("calendar", "first"), [("ES-MD", 2008), ("IN", 2001)])
def test_years_before_a_calendar_begins_are_warned_of(calendar, first):
    with pytest.warns(StudyWarning, match=f"whole only from {first}"):
        warn_of_gaps(calendar, [first - 1, first])


@pytest.mark.parametrize("calendar", ["US", "GB-ENG", "CA-ON", "AU-VIC", "DE", "DK", "KR", "IN"])
def test_a_whole_calendar_has_no_warning_though_holidays_were_renamed_or_abolished(calendar):
    with gathering_warnings() as warnings:
        warn_of_gaps(calendar, range(2010, 2036))
    assert warnings == []


@pytest.mark.parametrize(
    ("calendar", "given", "days"),
    [
        (None, None, (5, 6)),
        ("CA-QC", None, (5, 6)),
        ("BD", None, (4, 5)),
        ("SA", None, (4, 5)),
        ("AE", None, (5, 6)),
        ("BD", [6], (6,)),
        ("US", [], ()),
    ],
)
def test_the_weekend_is_the_countrys_unless_it_is_given(calendar, given, days):
    assert weekend_days(calendar, given) == days
