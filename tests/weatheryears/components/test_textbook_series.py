import pandas as pd
import pytest
from statsmodels.datasets import nile

from weatheryears.components import (
    Cycle,
    DummySeason,
    Irregular,
    Level,
    LevelAndSlope,
    Regression,
    UnobservedComponents,
    find_breaks,
)
from weatheryears.components.diagnostics import information_criteria


@pytest.mark.real_data
def test_melanoma_estimates_match_the_printed_digits(shared):
    series = pd.read_csv(shared / "data/series/melanoma.csv", index_col="year")["incidences"]
    fit = UnobservedComponents(series, [LevelAndSlope(0, 0), Cycle(), Irregular()], 5).fit()
    summary = fit.summary()
    assert summary["estimate"].round(5).to_dict() == {
        "irregular.variance": 0.05675,
        "cycle.damping": 0.94419,
        "cycle.period": 9.76778,
        "cycle.variance": 0.00590,
    }
    errors = summary["std_error"][["irregular.variance", "cycle.damping", "cycle.period"]]
    assert errors.tolist() == pytest.approx([0.02387, 0.08743, 0.89263], rel=1e-3)
    assert fit.forecast().index.tolist() == [1968, 1969, 1970, 1971, 1972]


def test_the_nile_shifts_in_1899():
    flow = nile.load_pandas().data.astype({"year": int}).set_index("year")["volume"]
    breaks, _ = find_breaks(UnobservedComponents(flow, [Level(), Irregular()]).fit())
    shifts = breaks[breaks["kind"] == "level shift"]
    assert shifts["time"].tolist() == [1899]
    drop = flow.loc[1899:].mean() - flow.loc[:1898].mean()
    assert shifts["size"].item() == pytest.approx(drop, rel=0.05)


@pytest.mark.real_data
def test_the_batmobile_coefficient_falls_and_then_falls_no_further(shared):
    data = pd.read_csv(shared / "data/series/batmobile.csv", index_col="quarter")
    programme = Regression(data[["batProgram"]], variance=None, name="programme")
    parts = [Level(0), DummySeason(4, 0), Regression(data[["FUEL"]]), programme, Irregular()]
    fit = UnobservedComponents(data["ACC"], parts).fit()
    path = fit.state("programme", "batProgram")["estimate"]["1979Q2":]
    assert path[:"1982Q2"].is_monotonic_decreasing
    fall = path.iloc[0] - path["1982Q2"]
    assert fall > 40
    assert (path["1982Q2":] - path["1982Q2"]).abs().max() < fall / 2
    assert (path["1982Q2":] < 0).all()


@pytest.mark.parametrize(
    ("parameters", "observations", "printed"),
    [
        # Figure 8: 1401 days, less 8 spline coefficients and 8 lags or 7 starting values.
        (3, 1385, [6028.526, 6028.544, 6044.226, 6047.226, 6034.398]),
        (4, 1386, [5314.223, 5314.252, 5335.160, 5339.160, 5322.054]),
    ],
)
def test_the_papers_other_criteria_follow_from_its_aic(parameters, observations, printed):
    criteria = information_criteria(parameters - printed[0] / 2, parameters, observations)
    assert list(criteria.values()) == pytest.approx(printed, abs=0.002)
