"""A region's name stays text, stays inside the folder, and stays apart from the others."""

import io
import json
import re
import zipfile
from dataclasses import replace
from pathlib import PureWindowsPath

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from tests.weatheryears.export.inputs import planted
from weatheryears.export.formats import export_scenarios
from weatheryears.export.names import plain_names

NAMES = [
    *["north", "North", "../north", "..\\north", "=north", "'=north", "nörth", "north."],
    *["CON", "nul", "C:/x", "<b>a</b>", 'a "b", c', "x'; DROP TABLE t; --", "two\nlines"],
    *["東京", "関西", "NA", "007", "1e5", "-1", "@a", "+a", " ", "x" * 199 + "a", "x" * 199 + "b"],
]


@pytest.mark.parametrize("format", ["csv", "antares", "plexos"])
def test_each_region_has_a_file_of_its_own_that_windows_allows(tmp_path, format):
    folder = tmp_path / "deep" / "to"
    export_scenarios(planted(NAMES, [2023], [2001]), format, folder)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert all(path.is_relative_to(folder) for path in files)
    loads = {path.name.lower(): path for path in files if path.name.startswith("load_")}
    assert len(loads) == len(NAMES)
    for name in loads:
        assert name.isascii()
        assert len(name) < 80
        assert not re.search(r'[<>:"/\\|?*\x00-\x1f]', name)
        assert not PureWindowsPath(name).is_reserved()
    manifest = json.loads((folder / "export-manifest.json").read_text(encoding="utf-8"))
    ending = {"csv": "_2023.csv", "antares": ".txt", "plexos": ".csv"}[format]
    for number, region in enumerate(NAMES, start=1):
        path = loads[f"load_{manifest['regions'][region]}{ending}".lower()]
        assert f"{number}310000" in path.read_text(encoding="utf-8")[:600]


@pytest.mark.parametrize("keep", ["", " (),&", " ().&"])
def test_plain_names_are_read_as_text_and_do_not_depend_on_order(keep):
    plain = plain_names(NAMES, keep)
    assert plain == plain_names(NAMES[::-1], keep)
    for name in plain.values():
        assert name[0] not in "=+-@"
        assert pd.read_csv(io.StringIO(f'zone\n"{name}"\n'))["zone"].tolist() == [name]


def test_a_harmless_name_is_kept_and_a_changed_one_is_warned_of(tmp_path):
    regions = ["00_fr", "NE-ISO", "Île de France"]
    (warning,) = export_scenarios(planted(regions, [2023], [2001]), "gridpath", tmp_path).warnings
    zones = pd.read_csv(tmp_path / "load_levels/2023_weatheryears.csv")["load_zone"].unique()
    assert list(zones) == ["00_fr", "NE-ISO", "Ile_de_France"]
    assert "'Île de France' as 'Ile_de_France'" in warning


def test_a_region_has_the_same_file_when_exported_alone(tmp_path):
    together = export_scenarios(planted(["zürich", "zurich"], [2023]), "plexos", tmp_path / "a")
    alone = replace(planted(["zürich"], [2023]), other_regions=["zurich"])
    assert export_scenarios(alone, "plexos", tmp_path / "b").files[0] == together.files[0]


def test_csv_cells_are_never_formulas_and_other_names_are_exact(tmp_path):
    cells = {"=1+1": "'=1+1", "'=1+1": "''=1+1", "@a": "'@a", 'a "b", c': 'a "b", c', "東": "東"}
    done = export_scenarios(planted(list(cells), [2023], [2001]), "csv", tmp_path)
    found = [pd.read_csv(tmp_path / name)["region"][0] for name in done.files[:5]]
    assert found == list(cells.values())
    assert (tmp_path / done.files[4]).read_bytes().startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", '<r><t>"a" & b</t></r>', "mailto:someone"])
def test_a_workbook_holds_a_name_as_text(tmp_path, name):
    done = export_scenarios(replace(planted([name], [2023], [2001]), title=name), "xlsx", tmp_path)
    about = CalamineWorkbook.from_path(tmp_path / done.files[0]).get_sheet_by_name("About")
    assert about.to_python()[:2] == [["Study", name], ["Region", name]]
    with zipfile.ZipFile(tmp_path / done.files[0]) as book:
        assert not re.search(b"<f[ >]|<hyperlink", book.read("xl/worksheets/sheet1.xml"))


def test_an_antares_file_has_the_id_of_an_area_with_the_regions_name(tmp_path):
    """The ids are those of antares-craft's `transform_name_to_id`."""
    ids = {
        "Île-de-France": "le-de-france",
        "St. John's": "st  john s",
        "N/S*+link": "n s link",
        "NA": "na",
        "7": "7",
        "-A&B (1,2)_": "-a&b (1,2)_",
    }
    done = export_scenarios(planted(list(ids), [2023], [2001]), "antares", tmp_path)
    assert done.files[:6] == [f"2023/input/load/series/load_{id}.txt" for id in ids.values()]
    assert not any("another name" in warning for warning in done.warnings)


def test_regions_that_antares_cannot_tell_apart_or_name_are_warned_of(tmp_path):
    done = export_scenarios(planted(["a b", "a.b", "東京"], [2023], [2001]), "antares", tmp_path)
    assert re.search(r"name: 'a.b' as 'a b_\w{8}', '東京' as 'region_\w{8}'", done.warnings[0])
