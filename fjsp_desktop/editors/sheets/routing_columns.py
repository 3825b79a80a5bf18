"""The columns of a routing table. One for a rule that no step uses is left out, unless all are asked for."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import Any

from core.formats.sheets.cells import is_mark
from core.i18n import _
from core.model.changes.centres import machines_and_centres
from core.model.instance import Actual, Instance, Job, Operation, Part, Pin
from fjsp_desktop.common.moments import format_moment, parse_moment
from fjsp_desktop.editors.sheets import lists
from fjsp_desktop.editors.sheets.named import (
    blank_if_zero,
    field,
    names_field,
    number_or_none,
    number_or_zero,
)
from fjsp_desktop.editors.sheets.process_columns import offered_processes, process_columns
from fjsp_desktop.editors.sheets.sheet import Column, Kind
from fjsp_desktop.editors.sheets.steps import NO_OPERATION, Step
from fjsp_desktop.editors.sheets.where_columns import grid_columns, list_columns


def routing_columns(
    instance: Instance, owners: Sequence[Job | Part], *, of_jobs: bool, everything: bool, as_list: bool
) -> list[Column[Step]]:
    """Returns the columns after the job's or part's name, for the grid or for the list."""
    steps = list(chain.from_iterable(owner.operations for owner in owners))
    offered = {"tool"} if instance.tools else set()
    offered |= offered_processes(instance, steps, of_jobs, everything)
    if everything:
        offered |= {"number", "fixed", "per", "wait", "tool", "fixed_by_machine"}
        if instance.workers:
            offered.add("by_worker")
        if of_jobs:
            offered |= {"after", "pieces_done"}

    def shown(*columns: Column[Step]) -> list[Column[Step]]:
        return [each for each in columns if each.key[0] in offered or _is_used(steps, str(each.key[0]))]

    number_hint = _("The operation number, such as 10. It stays when other steps come and go.")
    fixed_hint = _("Time that does not grow with the quantity, such as clamping or an oven cycle.")
    names = [
        *shown(field("number", _("No."), str, str, Kind.NUMBER, hint=number_hint)),
        field("name", _("Operation"), str, str),
    ]
    fixed = shown(field("fixed", _("Fixed"), blank_if_zero, number_or_zero, Kind.NUMBER, hint=fixed_hint))
    per = shown(_per_column())
    if as_list:
        times = [*list_columns(instance), *per, *fixed]
    else:
        times = [*fixed, *per, *grid_columns(instance, steps)]
    progress = _progress_columns(instance, steps, everything) if of_jobs else []
    return [*names, *times, *shown(*process_columns(instance), *_rule_columns(instance)), *progress]


def _is_used(steps: Sequence[Operation], name: str) -> bool:
    values = map(attrgetter(name), steps)
    default = getattr(NO_OPERATION, name)
    # A material date of 0 is a date, so only the other empty defaults can be told by their truth.
    if default or name == "release":
        return any(value != default for value in values)
    return any(values)


def _per_column() -> Column[Step]:
    return field(
        "per",
        _("Per"),
        lambda per: "" if per == 1 else str(per),
        lambda text: 1 if (per := number_or_none(text)) is None else per,
        Kind.NUMBER,
        hint=_("The number of pieces that the step's times are for, such as 100. Empty means one."),
    )


def _rule_columns(instance: Instance) -> list[Column[Step]]:
    places = machines_and_centres(instance)
    tools = [tool.name for tool in instance.tools]
    workers = [worker.name for worker in instance.workers]
    wait_hint = _("Clock time after the step, for cooling or drying. The machine is free meanwhile.")
    after_hint = _("Jobs that must be complete before this step starts.")
    fixed_hint = _('Replaces the fixed time on some machines or centres, like "Lathe: 20; Mill: 5".')
    worker_hint = _('Only these workers can do it there, each in their own time, like "Lathe / Turner: 3".')
    done_hint = _("Pieces that have already passed this step. Only the rest are planned.")
    return [
        field("wait", _("Wait"), blank_if_zero, number_or_zero, Kind.NUMBER, hint=wait_hint),
        field(
            "tool",
            _("Tool"),
            lambda tool: tool or "",
            lambda text: None if text not in tools and is_mark(text) else lists.known_name(text, tools),
            hint=_("The fixture or other tool that the step holds from its start to its end."),
            choices=tools,
        ),
        names_field("after", _("Waits for"), [job.name for job in instance.jobs], after_hint),
        field(
            "fixed_by_machine",
            _("Fixed by machine"),
            lists.format_times,
            lambda text: lists.parse_times(text, places),
            hint=fixed_hint,
        ),
        field(
            "by_worker",
            _("Time by worker"),
            lists.format_worker_times,
            lambda text: lists.parse_worker_times(text, places, workers),
            hint=worker_hint,
        ),
        Column(
            ("pieces_done",),
            _("Pieces done"),
            lambda step: blank_if_zero(step.item.pieces_done),
            _count_pieces,
            kind=Kind.NUMBER,
            hint=done_hint,
        ),
    ]


def _count_pieces(step: Step, text: str) -> Step:
    """Sets the pieces done. A count that is typed is taken as that of the present time."""
    actual = step.item.actual and replace(step.item.actual, counted_at=None)
    return step.changed(pieces_done=number_or_zero(text), actual=actual)


def _progress_columns(instance: Instance, steps: Sequence[Operation], everything: bool) -> list[Column[Step]]:
    """Returns the columns in which pins and progress are cleared or corrected. The chart sets them."""
    workers = [worker.name for worker in instance.workers]
    pins = [step.pin for step in steps if step.pin]
    actuals = [step.actual for step in steps if step.actual]

    def show(mark: Pin | Actual | None) -> str:
        if mark is None or mark.start is None:
            return mark.machine if mark else ""
        return f"{mark.machine}, {format_moment(mark.start, instance)}"

    def clear(text: str) -> None:
        if text:
            raise ValueError(_("Set this on the chart. Here it can only be cleared."))

    def worker_column(mark: str, title: str) -> Column[Step]:
        return _detail(mark, "worker", title, str, lambda t: lists.known_name(t, workers), choices=workers)

    columns = []
    if pins:
        columns.append(field("pin", _("Pin"), show, clear))
        if (everything and workers) or any(pin.worker for pin in pins):
            columns.append(worker_column("pin", _("Pinned worker")))
    if actuals:
        columns.append(field("actual", _("Started"), show, clear))
        if (everything and workers) or any(actual.worker for actual in actuals):
            columns.append(worker_column("actual", _("Worked by")))
        if everything or any(actual.counted_at is not None for actual in actuals):
            columns.append(
                _detail(
                    "actual",
                    "counted_at",
                    _("Counted at"),
                    lambda moment: format_moment(moment, instance),
                    parse_moment,
                    kind=Kind.MOMENT,
                    hint=_("When the pieces of a running step were counted. Empty means the present."),
                )
            )
    return columns


def _detail(mark: str, name: str, title: str, show: Any, parse: Any, **options: Any) -> Column[Step]:
    """Returns the column for an optional attribute of a step's pin or actual."""

    def read(step: Step) -> str:
        value = getattr(getattr(step.item, mark), name, None)
        return "" if value is None else show(value)

    def write(step: Step, text: str) -> Step:
        if (old := getattr(step.item, mark)) is None:
            raise ValueError(_("First pin the step, or mark it as started, on the chart."))
        return step.changed(**{mark: replace(old, **{name: parse(text) if text else None})})

    return Column((mark, name), title, read, write, **options)
