"""What commands print and write."""

import argparse
import os
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core.analysis.figures import figures
from core.formats.files import save, save_project
from core.i18n import _
from core.model.instance import Instance, with_fleet
from core.model.problems import InputError, Problem
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.solver.outcome import Result

SUFFIXES = {"out": (".json", ".xlsx", ".csv"), "gantt": (".png", ".svg", ".pdf"), "save": (".json",)}


def check_outputs(options: argparse.Namespace) -> None:
    """Before the search, so that a slip in a file name does not cost its result."""
    problems, taken = [], {Path(options.file).resolve()}
    for flag, suffixes in SUFFIXES.items():
        path: Path | None = getattr(options, flag)
        if path is None:
            continue
        if path.suffix.lower() not in suffixes:
            cause = _("the name must end in {suffixes}").format(suffixes=", ".join(suffixes))
        elif path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            cause = _("no file can be written there")
        elif path.resolve() in taken and not (
            flag == "save" and path.resolve() == Path(options.file).resolve()
        ):
            cause = _("this would overwrite another of the command's files")
        else:
            taken.add(path.resolve())
            continue
        problems.append(Problem(f"--{flag} {path}", cause))
    if problems:
        raise InputError(problems)


def write_outputs(options: argparse.Namespace, project: Project, schedule: Schedule) -> None:
    """Call it before printing, so that a reader who closes the pipe early does not cost the files."""
    instance = with_fleet(project.instance, schedule.vehicles)
    plan = Plan(instance, replace(schedule, vehicles=None))
    if options.out and options.out.suffix.lower() == ".json":
        save(schedule, options.out)
    elif options.out:
        from core.formats.export.plan_files import save_plan_tables

        save_plan_tables(plan, options.out)
    if options.save:
        save_project(replace(project, instance=instance, plan=plan), options.save)
    if options.gantt:
        from fjsp_desktop.export.chart import save_chart

        save_chart(plan, options.gantt)


def print_figures(instance: Instance, schedule: Schedule) -> None:
    """Lines of a key and a value, for programs to read; so they are not translated."""
    totals = figures(instance, schedule)
    print(f"makespan {totals.makespan:.15g}")
    if any(job.due is not None for job in instance.jobs):
        print(f"weighted_tardiness {totals.tardiness:.15g}\nlate_jobs {totals.late_jobs}")


def print_result(instance: Instance, result: Result) -> None:
    print_figures(instance, result.schedule)
    print(f"lower_bound {result.bound:.15g}")
    if result.bound:
        print(f"gap_percent {100 * (result.value / result.bound - 1):.2f}")
    print(f"status {'optimal' if result.optimal else 'feasible'}")
    print(f"generations {result.generations}\nseconds {result.seconds:.2f}")


def print_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Text to the left, numbers to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [
            cell + pad if at < text_columns else pad + cell
            for at, (cell, pad) in enumerate(zip(row, pads, strict=True))
        ]
        print("  ".join(cells).rstrip())


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
