"""Updating a project from the text of an export."""

from dataclasses import replace

import core
from core.formats.importer import import_files
from core.model.project import Plan, Project
from core.planning.matching import realigned
from core.update.digests import with_digests
from core.update.orders import import_base
from core.update.run import update

QUICK = core.Settings(generations=1, threads=1)


def solved(project):
    start_from = project.plan and realigned(project.plan, project.instance)
    schedule = core.solve(
        project.instance, QUICK, start_from=start_from, steadiness=QUICK.steadiness
    ).schedule
    return replace(project, plan=Plan(project.instance, schedule))


def imported(folder, text, into=None):
    (path := folder / "export.csv").write_text(text)
    reading = import_files([path], {}, into and into.instance)
    project = replace(into or Project(reading.valid_instance()), instance=reading.valid_instance())
    return with_digests(replace(project, import_profile=reading.profile), reading)


def updated(folder, project, text, now, **choices):
    (path := folder / "export.csv").write_text(text)
    reading = import_files([path], {}, import_base(project.instance), project.import_profile, is_update=True)
    return update(project, reading, now, **choices)
