"""The command line as Click sees it on Windows, where the shell only takes off double quotes."""

import os
import re
import sys
from types import SimpleNamespace

import pytest
import typer.core

from pipeline.cli import app, main
from tests.conftest import ROOT

README = (ROOT / "README.md").read_text("utf-8")
BLOCKS = "".join(README.split("```")[1::2])
COMMANDS = [
    *re.findall(r"^weatheryears (.*?)(?: +#.*)?$", BLOCKS, re.MULTILINE),
    *re.findall(r"^\| `weatheryears (.*?)`", README, re.MULTILINE),
]


@pytest.fixture
def received(tmp_path, monkeypatch):
    """The values that reach a command, in a folder whose files match the README's pattern."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "load").mkdir()
    for name in ("2020.xlsx", "2021.xlsx", "2020.csv", "2021.csv"):
        (tmp_path / "load" / name).touch()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    values = []

    def note(command, context):
        for value in context.params.values():
            values.extend(map(str, value if isinstance(value, list | tuple) else [value]))

    monkeypatch.setattr(typer.core.TyperCommand, "invoke", note)

    def call(line, entry=main):
        words = [word.replace('"', "") for word in re.findall(r'(?:"[^"]*"|\S)+', line)]
        monkeypatch.setattr(sys, "argv", ["weatheryears", *words])
        with pytest.raises(SystemExit) as ended:
            entry()
        return ended.value.code, values

    return call


def test_the_readme_has_commands_to_try():
    assert {"demo", "init", "run", "export", "ui"} <= {line.split()[0] for line in COMMANDS}


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_of_the_readme_gets_its_words_as_typed(received, line):
    bare = re.sub(r'"[^"$%`]*"', "", line)
    assert not re.search(r"""['"$%`^&|<>;(){}*]|\\$""", bare), (
        "some shell would read this otherwise"
    )
    code, values = received(line)
    assert code == 0
    assert set(re.findall(r'"(.*?)"', line)) <= set(values)


def test_left_to_itself_click_would_expand_a_pattern(received):
    _, values = received('init --timezone UTC --load "load/*.xlsx"', app)
    assert "load/*.xlsx" not in values and any(v.endswith("2020.xlsx") for v in values)


@pytest.mark.parametrize(
    ("flag", "folder"),
    [("--out ~/results", "results"), ("--out=~/results", "results"), ("--out ~", "")],
)
def test_a_tilde_is_the_home_folder(received, tmp_path, flag, folder):
    assert str(tmp_path / folder) in received(f"run study.toml {flag}")[1]
