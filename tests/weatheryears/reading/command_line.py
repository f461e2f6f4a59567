import typer
from typer.testing import CliRunner

from pipeline.commands.init import init
from pipeline.commands.read import read

app = typer.Typer()
app.command()(read)
app.command()(init)


def run(*arguments, charset="utf-8"):
    words = [str(argument) for argument in arguments]
    return CliRunner(charset=charset).invoke(app, words, catch_exceptions=False)
