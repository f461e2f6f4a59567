"""An export appears whole, never mixes with an earlier one, and spares the user's files."""

import hashlib
import json
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.studies import ROOT
from tests.weatheryears.export.inputs import contents, planted, write_pras_system
from weatheryears.errors import InputError
from weatheryears.export import Format
from weatheryears.export.formats import export_scenarios

OURS = {"export-manifest.json", "export-readme.txt"}
on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and file size limits")


def test_the_manifest_lists_every_file_with_its_hash(tmp_path):
    export_scenarios(planted(), "gridpath", tmp_path)
    files = {name: data for name, data in contents(tmp_path).items() if data}
    listed = json.loads(files.pop("export-manifest.json"))["files"]
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}


def test_a_narrower_export_removes_the_earlier_files_and_only_those(tmp_path):
    export_scenarios(planted(), "pypsa", tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "2024/2001/generators.csv").write_text("mine too")
    done = export_scenarios(planted(years=[2023], weather=[2002]), "pypsa", tmp_path)
    assert (done.replaced, done.others) == (4 * 5 + 1, ["2024", "notes.txt"])
    assert [name for name in sorted(contents(tmp_path)) if "2023/2002" not in name] == [
        *["2023", "2024", "2024/2001", "2024/2001/generators.csv"],
        *["export-manifest.json", "export-readme.txt", "notes.txt"],
    ]


def write(name, text):
    return lambda folder: (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (write("load_north_2023.csv", "edited"), "load_north_2023.csv has been edited"),
        (write("load_north_2024.csv", "mine"), "load_north_2024.csv is in the way"),
        (write("export-manifest.json", "{"), "not as weatheryears wrote it"),
        (lambda folder: (folder / "export-manifest.json").unlink(), "is in the way"),
    ],
)
def test_a_file_that_may_be_the_users_is_never_replaced(tmp_path, change, message):
    export_scenarios(planted(years=[2023]), "csv", tmp_path)
    change(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=message):
        export_scenarios(planted(), "csv", tmp_path)
    assert contents(tmp_path) == before


def test_another_format_or_study_does_not_take_over_the_folder(tmp_path):
    export_scenarios(planted(), "parquet", tmp_path)
    before = contents(tmp_path)
    for selection, format in [(planted(), "csv"), (replace(planted(), name="Other"), "parquet")]:
        with pytest.raises(InputError, match="holds the parquet export of the study 'Planted'"):
            export_scenarios(selection, format, tmp_path)
    assert contents(tmp_path) == before


def test_a_manifest_has_no_say_over_files_outside_its_folder(tmp_path):
    (tmp_path / "mine.txt").write_bytes(b"mine")
    export_scenarios(planted(), "parquet", tmp_path / "to")
    manifest = json.loads((path := tmp_path / "to/export-manifest.json").read_text())
    manifest["files"]["../mine.txt"] = hashlib.sha256(b"mine").hexdigest()
    path.write_text(json.dumps(manifest))
    export_scenarios(planted(), "parquet", tmp_path / "to")
    assert (tmp_path / "mine.txt").exists()


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "load.csv").write_text("mine")
    with pytest.raises(InputError, match="is a file"):
        export_scenarios(planted(), "csv", tmp_path / "load.csv")


def test_two_exports_do_not_write_to_one_folder_at_once(tmp_path):
    def read_and_start_another(*scenarios):
        with pytest.raises(InputError, match="Another export"):
            export_scenarios(planted(), "csv", tmp_path)
        return planted().read(*scenarios)

    export_scenarios(replace(planted(), read=read_and_start_another), "csv", tmp_path)
    assert set(contents(tmp_path)) == OURS | {"load_north_2023.csv", "load_north_2024.csv"}


def test_a_file_held_open_as_on_windows_leaves_the_earlier_export_whole(tmp_path, monkeypatch):
    export_scenarios(planted(), "csv", tmp_path)
    before, rename = contents(tmp_path), Path.rename

    def rename_unless_open(path, target):
        if path.name == "load_north_2024.csv":
            raise PermissionError(13, "It is being used by another process", str(path))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename_unless_open)
    with pytest.raises(InputError, match=r"load_north_2024.csv\). Close"):
        export_scenarios(planted(weather=[2005]), "csv", tmp_path)
    assert contents(tmp_path) == before


@on_posix
@pytest.mark.parametrize("format", list(Format))
def test_a_full_disk_leaves_the_earlier_export_as_it_was(tmp_path, format):
    import resource

    system = write_pras_system(tmp_path / "system.pras", ["north"])
    options = {"pras_file": system} if format == "pras" else {}
    export_scenarios(planted(years=[2023], weather=[2001]), format, tmp_path / "to", **options)
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, limits[1]))
    try:
        with pytest.raises(InputError, match="no room"):
            export_scenarios(planted(years=[2023]), format, tmp_path / "to", **options)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == before


KILLED = """
import os, signal, sys
from pathlib import Path
from tests.weatheryears.export.inputs import planted
from weatheryears.export.formats import export_scenarios

def die_at(step):
    def count(event, arguments):
        nonlocal step
        if event == "os.rename" or (event == "open" and str(arguments[0]).endswith("1.part")):
            step -= 1
            if step < 0:
                os.kill(os.getpid(), signal.SIGKILL)
    sys.addaudithook(count)

for step, folder in enumerate(sys.argv[1:]):
    if not (child := os.fork()):
        die_at(step)
        export_scenarios(planted(years=[2024, 2025], weather=[2005]), "csv", Path(folder))
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


@on_posix
def test_a_kill_at_any_step_leaves_no_part_and_no_mixture_and_the_next_export_mends_it(tmp_path):
    earlier, later = planted(weather=[2001]), planted(years=[2024, 2025], weather=[2005])
    folders = [tmp_path / str(step) for step in range(14)]
    for folder in folders:
        export_scenarios(earlier, "csv", folder)
    export_scenarios(later, "csv", tmp_path / "later")
    wholes = contents(folders[0]), contents(tmp_path / "later")

    ended = subprocess.run(
        [sys.executable, "-c", KILLED, *folders], cwd=ROOT, capture_output=True, check=True
    )
    codes = [int(code) for code in ended.stdout.split()]
    assert (codes[0], codes[-1]) == (-signal.SIGKILL, 0)
    for folder in folders:
        left = {k: v for k, v in contents(folder).items() if not k.startswith("export-unfinished")}
        assert any(left.items() <= whole.items() for whole in wholes)
        if "export-manifest.json" in left:
            assert left in wholes
        else:
            assert (folder / "export-unfinished").is_dir()
        export_scenarios(planted(years=[2026], weather=[2001]), "csv", folder)
        assert set(contents(folder)) == OURS | {"load_north_2026.csv"}
