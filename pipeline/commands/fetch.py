"""`fetch`: download a study's public sources."""

from pipeline.commands.options import Out, StudyFile


def fetch(study_file: StudyFile, out: Out = None) -> None:
    """Download the sources that name a public service."""
    from assets.engine.fetching import fetch_sources
    from assets.graph import GRAPH
    from assets.vetting import open_study
    from pipeline.printing.console import say, showing_progress
    from resources.runs.turns import take_turn

    study = open_study(study_file, out)
    with showing_progress(), take_turn(study.out):
        downloads = fetch_sources(study, GRAPH.groundwork)
    if downloads:
        changed = sum(download.changed for download in downloads)
        say(f"{changed} of {len(downloads)} files are new or changed, in {study.downloads}.")
    else:
        say("No source of this study names a public service, so there is nothing to fetch.")
