"""`ui`: Dagster's pages, schedule and sensor for one study."""

import signal
from contextlib import suppress
from typing import Annotated

import typer

from pipeline.commands.options import Out, StudyFile


def ui(
    study_file: StudyFile,
    out: Out = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="On 127.0.0.1.")] = 3000,
) -> None:
    """Open the study in Dagster's UI, with its schedule and sensor running."""
    from assets.vetting import open_study
    from pipeline.instance import open_instance
    from pipeline.last_run import dagster_home
    from pipeline.printing.console import say
    from pipeline.sensor import register_years
    from pipeline.server import HOST, STOP_SIGNALS, require_free, serve
    from resources.runs.dead_runs import fail_dead_runs
    from resources.runs.turns import take_turn
    from resources.warehouse import open_warehouse
    from weatheryears.errors import InputError

    study = open_study(study_file, out)
    require_free(port)
    say(f"Starting Dagster for {study.title} ...")
    with open_instance(study) as instance, take_turn(study.out):
        with open_warehouse(study.out, study.name, write=True):
            pass  # opening it refuses another study's, or a newer format
        fail_dead_runs(instance)
        if study.forecast_years:
            register_years(study, instance)
    for number in STOP_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), serve(study, port) as server:
        say(f"Open http://{HOST}:{port}/asset-groups (Ctrl-C stops it).")
        say("To build the study: Materialize all, All for both kinds of year, Launch backfill.")
        server.wait()
        raise InputError(f"Dagster stopped by itself. Its log is {dagster_home(study) / 'ui.log'}.")
