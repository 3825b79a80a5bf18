"""The files that a command writes after a search. No trouble with one of them may cost its result."""

import argparse
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from core.floor.orders import save_transport_orders
from core.formats.atomic import free_name_beside
from core.formats.export.handouts import save_planned_dates
from core.formats.files import save, save_project
from core.i18n import _
from core.model.problems import InputError, Problem
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from fjsp_desktop.cli.lists import save_lists
from fjsp_desktop.cli.statuses import BAD_INPUT, DONE
from fjsp_desktop.common.state_folder import save_recovery_copy

Writer = Callable[[Path], None]


def write_outputs(
    options: argparse.Namespace,
    project: Project,
    vehicles: int | str | None = None,
    *,
    only_shop: bool = False,
) -> int:
    """Writes each file, under another name if need be, and returns the command's exit status.

    Without a current plan, only the shop is written. `vehicles` is the fleet, if it is not the input's own.
    """
    if objective := getattr(options, "objective", None):
        project = replace(project, settings=replace(project.settings, objective=objective))
    writers: dict[str, Writer] = {"save": partial(_save_project, project)}
    if (plan := project.plan) and not project.plan_is_out_of_date and not only_shop:
        writers = {
            "out": partial(_save_schedule, replace(plan.schedule, vehicles=vehicles), plan),
            **writers,
            "gantt": partial(_save_chart, plan),
            "transport-orders": partial(save_transport_orders, plan),
            "lists": partial(save_lists, options, plan),
            "planned-dates": partial(_save_dates, plan),
        }
    status = DONE
    is_lost = False
    for flag, write in writers.items():
        path = getattr(options, flag.replace("-", "_"))
        if path and (cause := _try_writing(write, path)):
            status = BAD_INPUT
            print(Problem(f"--{flag} {path}", cause), file=sys.stderr)
            if _try_writing(write, other := free_name_beside(path)):
                is_lost = True
            else:
                print(_("It was written as {path} instead.").format(path=other), file=sys.stderr)
    if is_lost:
        _save_recovery_copy(project)
    return status


def _try_writing(write: Writer, path: Path) -> str:
    """Writes the file. Returns why that failed, or an empty text if it did not."""
    try:
        write(path)
    except OSError as error:
        return error.strerror or str(error)
    except InputError as error:
        return str(error)
    return ""


def _save_recovery_copy(project: Project) -> None:
    with suppress(OSError, InputError):
        path = save_recovery_copy(project)
        print(_("The shop with its plan is saved as {path}").format(path=path), file=sys.stderr)


def _save_project(project: Project, path: Path) -> None:
    for warning in save_project(project, path):
        print(warning, file=sys.stderr)


def _save_schedule(schedule: Schedule, plan: Plan, path: Path) -> None:
    if path.suffix.lower() == ".json":
        save(schedule, path, force=True)  # the command's own guard has passed it
    else:
        from core.formats.export.plan_files import save_plan_tables

        save_plan_tables(plan, path)


def _save_dates(plan: Plan, path: Path) -> None:
    from core.planning.risk import chances_if_varied  # it loads the compiler

    save_planned_dates(plan, path, chances_if_varied(plan))


def _save_chart(plan: Plan, path: Path) -> None:
    from fjsp_desktop.export.chart import save_chart

    save_chart(plan, path)
