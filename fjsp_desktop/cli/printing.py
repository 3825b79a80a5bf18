"""What commands print."""

import sys
from collections.abc import Sequence

import wcwidth

from core.analysis.bound import telling_gap
from core.analysis.chances import Chances
from core.analysis.changes import Change, change_title, describe_changes
from core.analysis.figures import figures
from core.analysis.timeline import timeline_of
from core.i18n import _
from core.model.instance import Instance
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks
from core.solver.outcome import Result


def print_figures(instance: Instance, schedule: Schedule) -> None:
    """Prints a plan's figures as lines of a key and a value. Programs read them, so none is translated."""
    totals = figures(instance, schedule)
    print(f"makespan {totals.makespan:.15g}")
    if any(job.due is not None for job in instance.jobs):
        print(f"weighted_tardiness {totals.tardiness:.15g}\nlate_jobs {totals.late_jobs}")


def print_result(instance: Instance, result: Result) -> None:
    """Prints the plan's figures, and those of the search that found it."""
    print_figures(instance, result.schedule)
    print(f"lower_bound {result.bound:.15g}")
    gap = telling_gap(result.value, result.bound)
    if gap is not None:
        print(f"gap_percent {100 * gap:.2f}")
    print(f"status {'optimal' if result.optimal else 'feasible'}")
    print(f"generations {result.generations}\nseconds {result.seconds:.2f}")
    if any(job.due is not None for job in instance.jobs):
        print(f"stock_days {figures(instance, result.schedule).stock_days:.15g}")
        if instance.variation:
            from core.planning.risk import chances_of

            print_expected(chances_of(Plan(instance, result.schedule)))


def print_expected(chances: Chances) -> None:
    """Prints the figures that are to be expected on a floor where times vary."""
    print(f"expected_weighted_tardiness {chances.tardiness:.15g}")
    print(f"expected_late_jobs {chances.late_orders:.1f}")
    print(f"at_risk {len(chances.at_risk)}")


def print_changes(moved: Sequence[Change], new: Plan) -> None:
    """Prints the count of the changes, and a row for each. `new` is the plan after them."""
    timeline = timeline_of(new.instance, new.schedule)
    when = timeline.when

    def slot(bar: ScheduledOperation | None) -> str:
        return f"{bar.machine}, {when(to_ticks(bar.start))} - {when(to_ticks(bar.end))}" if bar else "-"

    print(_("Operations: {changes}.").format(changes=describe_changes(moved)), file=sys.stderr)
    rows = [
        [
            timeline.step_name(change.job, change.step),
            slot(change.before),
            slot(change.after),
            change_title(change),
        ]
        for change in moved
    ]
    print(f"moved {len(rows)}")
    if rows:
        print()
        print_table([[_("Operation"), _("Was"), _("Now"), _("Change")], *rows], text_columns=4)


def print_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Prints aligned columns: so many of text to the left, and the rest to the right."""
    widths = [max(map(wcwidth.width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = [" " * (width - wcwidth.width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [
            cell + pad if at < text_columns else pad + cell
            for at, (cell, pad) in enumerate(zip(row, pads, strict=True))
        ]
        print("  ".join(cells).rstrip())
