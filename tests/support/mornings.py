"""Updating a project from the text of an export."""

from dataclasses import replace

import core
from core.formats.importer import import_files
from core.model.project import Plan, Project
from core.planning.matching import realigned
from core.project.updating import preview
from core.update.last_export import import_base, remember_export

QUICK = core.Settings(generations=1, threads=1)
ANSWERS = {"shifts": "always", "status:On hold": "held"}


def solved(project):
    start_from = project.plan and realigned(project.plan, project.instance)
    schedule = core.solve(
        project.instance, QUICK, start_from=start_from, steadiness=QUICK.steadiness
    ).schedule
    return replace(project, plan=Plan(project.instance, schedule))


def imported(folder, text, into=None):
    (path := folder / "export.csv").write_text(text)
    reading = import_files([path], ANSWERS, into and into.instance)
    project = replace(into or Project(reading.valid_instance()), instance=reading.valid_instance())
    return remember_export(replace(project, import_profile=reading.profile), reading)


def updated(folder, project, text, now, answers=None, **choices):
    """Also while a question is open."""
    (path := folder / "export.csv").write_text(text)
    reading = import_files([path], ANSWERS, import_base(project), project.import_profile, is_update=True)
    return preview(project, reading, now, answers, **choices)
