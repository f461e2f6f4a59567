import re
from contextlib import chdir

import pandas as pd
import pytest

from tests.studies import ROOT, command, query
from weatheryears.demo.files import write_demo
from weatheryears.errors import InputError


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    with chdir(folder):
        return folder, command("demo")


def test_the_demo_recovers_the_published_equation_and_says_that_it_is_simulated(demo):
    folder, printed = demo
    assert "(simulated data): 602 of 602 scenarios built" in printed
    study = folder / "demo" / "study.toml"
    assert "inputs are simulated" in (study.parent / "output" / "report.html").read_text("utf-8")
    assert "SIMULATED" in study.read_text()
    assert query(study, "SELECT count(*) FROM scenario_hourly_load").iloc[0, 0] == 86 * (
        7 * 8760 + 48
    )

    paper = pd.read_csv(ROOT / "weatheryears/council/tables/council-daily.csv", index_col="term")
    paper = paper.rename(index=lambda term: term.replace("@YEAR=", "EVENT_"))
    strong = paper.coefficient[(paper.coefficient / paper.std_error).abs() > 5]
    ours = query(study, "FROM daily_coefficients WHERE is_used").set_index("term").loc[strong.index]
    assert ((ours.coefficient - strong).abs() < 4 * ours.std_error).all()
    assert set(ours.estimator) == {"garch"}


@pytest.mark.filterwarnings("ignore::weatheryears.StudyWarning")
def test_all_the_manuals_python_runs_beside_the_demo(demo, monkeypatch):
    monkeypatch.chdir(demo[0])
    found = {}
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for code in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
            exec(code, found.setdefault(page.stem, {}))
    assert found["tables"]["load"].shape == (86 * 8784, 6)
    assert found["python"]["traces"].shape == found["python"]["factors"].shape == (366, 24)
    errors = found["python"]["backtest"].years.groupby("model").mape_pct.mean()
    assert errors["hong"] < errors["mine"]

    # The released examples too, whatever the manual has since become.
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    released = (ROOT / "tests" / "released" / "examples.txt").read_text("utf-8")
    for code in released.split("\n# ---\n")[1:]:
        if code not in manual:
            exec(code, found["python"])


def test_the_demo_never_overwrites_a_study(tmp_path):
    (tmp_path / "study.toml").write_text('name = "mine"')
    with pytest.raises(InputError, match="is not the demo"):
        write_demo(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]
