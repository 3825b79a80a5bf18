"""Taking in today's export, for `fjsp update` and `fjsp replan --with`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from core.i18n import _
from core.model.news import Topic, tally
from core.model.project import Project
from core.project.outcome import Outcome
from core.project.present import present
from core.project.updating import update
from core.update.orders import import_base
from fjsp_desktop.cli.changes import moment
from fjsp_desktop.cli.inputs import read_files


def update_from(
    project: Project,
    options: argparse.Namespace,
    export: Sequence[Path],
    overrule: bool = False,
    unlisted: str | None = None,
) -> Outcome:
    """Reads the files with the options' answers, and updates the project to `--now`."""
    instance = project.instance
    reading = read_files(list(export), options, import_base(instance), project.import_profile, is_update=True)
    now = present(instance) if options.now is None else moment(instance, options.now)
    outcome = update(project, reading, now, overrule=overrule, unlisted=unlisted)
    if not overrule and any(item.topic == Topic.DISPUTED for item in outcome.news):
        advice = _("What was reported stays. To let the export hold, use fjsp update with --overrule.")
        outcome = outcome.saying(advice)
    return outcome.saying(tally(outcome.news))
