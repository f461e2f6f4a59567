import pandas as pd
import pytest

from tests.weatheryears.reading.planted import NEW_YORK
from weatheryears.errors import InputError, StudyWarning
from weatheryears.reading import read_driver, read_layer

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def by_date(series):
    return {f"{date:%Y-%m-%d}": value for date, value in series.items()}


def test_a_date_that_lacks_one_of_the_summed_series_is_missing(read):
    rows = ["01,WA,3", "01,OR,2", "01,CA,9", "02,WA,3", "02,OR,", "03,WA,3", "04,WA,4", "04,OR,2"]
    text = "date,state,jobs\n" + "".join(f"2021-{row}\n" for row in [*rows, rows[-1]])
    found = read(text, read_driver, where={"state": ["WA", "OR"]})
    assert by_date(found) == {"2021-01-01": 5, "2021-04-01": 6}


def test_summing_rows_that_nobody_chose_is_told(read):
    text = "year,state,jobs\n2020,WA,3\n2020,OR,2\n2021,WA,4\n2021,OR,2\n"
    with pytest.warns(StudyWarning, match="2 rows of each date are summed"):
        assert by_date(read(text, read_driver)) == {"2020-01-01": 5, "2021-01-01": 6}


def test_a_second_value_for_one_month_is_a_conflict(read):
    text = "month,jobs\n2021-01,1\n2021-02,2\n2021-02,5\n2021-03,3\n"
    with pytest.raises(InputError, match="line 4: 2021-02-01 has 2 rows"):
        read(text, read_driver)


@pytest.mark.parametrize(
    "text",
    [
        "month,jobs\nJan-21,1\nFeb-21,2\nMar-21,3\n",
        "month,jobs\n202101,1\n202102,2\n202103,3\n",
        "date,jobs\n01/01/2021,1\n01/02/2021,2\n01/03/2021,3\n",
        "date,jobs\n1/1/2021,1\n2/1/2021,2\n3/1/2021,3\n",
        "date,jobs\n2021-01-31,1\n2021-02-28,2\n2021-03-31,3\n",
        "Year,Period,Value\n2021,M01,1\n2021,M02,2\n2021,M03,3\n2021,M13,2\n",
        f"Year,{MONTHS},Annual\n2021,1,2,3,,,,,,,,,,2\n",
    ],
)
def test_months_are_dated_on_their_first_day(read, text):
    assert by_date(read(text, read_driver)) == {"2021-01-01": 1, "2021-02-01": 2, "2021-03-01": 3}


def test_a_quarter_is_held_over_its_months(read):
    found = read("quarter,jobs\n2021Q1,1\n2021Q2,2\n", read_driver)
    assert found.index.equals(pd.date_range("2021-01-01", periods=6, freq="MS"))
    assert found.tolist() == [1, 1, 1, 2, 2, 2]


def test_a_layers_monthly_mean_is_held_over_each_real_hour(read):
    found = read("month,MW\n2021-02,0\n2021-03,-5\n", read_layer, NEW_YORK)
    assert found.tolist() == [0] * 28 * 24 + [-5] * (31 * 24 - 1)
    assert found.index.equals(pd.date_range("2021-02-01 05:00", periods=len(found), freq="h"))


def test_a_layers_yearly_energy_is_spread_over_the_year(read):
    found = read("year,GWh\n2020,8.784\n", read_layer, "Asia/Kolkata")
    assert found.tolist() == pytest.approx([1] * 8784)
    assert found.index[0] == pd.Timestamp("2019-12-31 18:30")


def test_a_layers_days_are_held_and_a_missing_day_stays_missing(read):
    found = read("date,MW\n2021-01-15,1\n2021-01-16,2\n2021-01-18,3\n", read_layer)
    assert found.tolist() == [1] * 24 + [2] * 24 + [3] * 24
