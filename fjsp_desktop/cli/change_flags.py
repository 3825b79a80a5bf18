"""The flags that stand for the window's commands. `fjsp change`, `replan` and `update` all take them."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar

from core.analysis.timeline import Key, step_name_in
from core.formats.text.dates import (
    DAY_END,
    DAY_START,
    DUE_TIME,
    SPREADSHEET_EPOCH,
    as_datetime,
    date_readings,
    read_moment,
)
from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.instance import SECONDS_PER_UNIT, Instance, Moment
from core.model.news import News, Topic
from core.model.project import Project
from core.model.ticks import to_units
from core.planning.changes.interruption import stranded_steps
from core.planning.edits import job_named, operation_at, refuse
from core.planning.progress.advance import describe_advance
from core.project import by_hand, events, kept_plans, present
from core.project.outcome import Command, Outcome, chained
from core.update.progress_phrases import read_progress
from fjsp_desktop.cli import options as shared

WHOLE_SHOP = "all"
Number = TypeVar("Number", bound=float)

_FAR = timedelta(days=120)
_LAST_SERIAL_DAY = 100_000


class Flag(NamedTuple):
    """A flag that stands for one of the window's commands."""

    name: str
    arguments: str
    help: str
    command: Callable[..., Outcome]
    """Takes the project, and then the arguments as they were typed."""


def moment(instance: Instance, text: str, bare_date: timedelta = DAY_START) -> float:
    """Reads a typed time or date, and returns it in units since time zero."""
    return to_units(Clock(instance).ticks(_as_typed(instance, text, bare_date)))


def _as_typed(instance: Instance, text: str, bare_date: timedelta = DAY_START) -> Moment:
    """Reads a time or date as the shop stores it, where a date stays a date."""
    try:
        value = read_moment(text, bare_date)
    except ValueError as error:
        refuse("", str(error))
    if not isinstance(value, datetime):
        if abs(value) >= 1e12:
            refuse("", _('"{text}" is too large.').format(text=text))
        _refuse_short_date(instance, text, value)
        return round(value, 3)
    if instance.start is None:
        refuse(text, _("is a date, but the shop has no plan start"))
    return value


def _refuse_short_date(instance: Instance, text: str, units: float) -> None:
    """Taken for units, a date such as 270301 or a spreadsheet's 46447 would let months or years pass."""
    if instance.start is None or units * SECONDS_PER_UNIT[instance.time_unit] < _FAR.total_seconds():
        return
    days = [as_datetime(day) for day in date_readings(text.strip()).values()]
    if units < _LAST_SERIAL_DAY:
        days.append(SPREADSHEET_EPOCH + timedelta(days=units))
    if any(abs(day - instance.start) < _FAR for day in days):
        cause = _('"{text}" may be a date or a number of time units; write a date such as 2027-01-11 14:00')
        refuse("", cause.format(text=text))


def _read(parse: Callable[[str], Number], text: str) -> Number:
    try:
        return parse(text)
    except argparse.ArgumentTypeError as error:
        refuse(text, str(error))


def _key(job: str, step: str) -> Key:
    return job, _read(shared.count, step)


def _breakdown(project: Project, machine: str, begin: str, end: str) -> Outcome:
    shop = project.instance
    return events.break_down(project, machine, _as_typed(shop, begin), _as_typed(shop, end, DAY_END))


def _overtime(project: Project, where: str, begin: str, end: str) -> Outcome:
    shop = project.instance
    places = None if where == WHOLE_SHOP else [where]
    return events.add_overtime(project, places, _as_typed(shop, begin), _as_typed(shop, end, DAY_END))


def _mark(project: Project, job: str, step: str, *times: str) -> Outcome:
    start = moment(project.instance, times[0])
    end = moment(project.instance, times[1]) if times[1:] else None
    return present.mark(project, _key(job, step), start, end)


def _progress(project: Project, job: str, step: str, text: str) -> Outcome:
    key = _key(job, step)
    quantity = job_named(project.instance, job).quantity_of(operation_at(project.instance, *key))
    try:
        entry = read_progress(text, quantity)
    except ValueError as error:
        refuse(step_name_in(project.instance, *key), str(error))
    return present.record_progress(project, present.present(project.instance), {key: entry})


def _move(project: Project, job: str, step: str, machine: str, start: str) -> Outcome:
    return by_hand.move(project, _key(job, step), machine, moment(project.instance, start))


def _rush(project: Project, name: str, like: str, quantity: str, due: str) -> Outcome:
    return events.rush(
        project, name, like, _read(shared.quantity, quantity), _as_typed(project.instance, due, DUE_TIME)
    )


def _split(project: Project, job: str, sizes: str) -> Outcome:
    return events.split(
        project, job, [_read(shared.quantity, size) for size in re.split(r"\s*[+,]\s*", sizes.strip())]
    )


def _hold_from(project: Project, job: str, step: str) -> Outcome:
    return events.hold(project, *_key(job, step))


def _on_step(command: Callable[..., Outcome], **choices: bool) -> Callable[..., Outcome]:
    return lambda project, job, step: command(project, _key(job, step), **choices)


def _freeze(project: Project, until: str) -> Outcome:
    return by_hand.freeze(project, moment(project.instance, until))


# A breakdown that began before the present has already held up the plan.
BEFORE_THE_PRESENT = (
    Flag("--go-back", "NAME", N_("go back to a kept plan and its data"), kept_plans.go_back),
    Flag("--keep", "NAME", N_("keep the plan under this name"), kept_plans.keep),
    Flag("--unfreeze", "", N_("remove the freeze"), by_hand.unfreeze),
    Flag("--unpin", "JOB STEP", N_("remove an operation's pin"), _on_step(by_hand.unpin)),
    Flag("--breakdown", "MACHINE FROM TO", N_("a machine's repair"), _breakdown),
)
MARKS = (
    Flag("--finished", "JOB STEP START END", N_("an operation's actual times"), _mark),
    Flag("--started", "JOB STEP START", N_("an operation that is still running"), _mark),
)
AFTER_THE_MARKS = (
    Flag(
        "--not-started",
        "JOB STEP",
        N_("an operation that should have begun, but has not"),
        _on_step(present.mark_not_started),
    ),
    Flag(
        "--progress", "JOB STEP TEXT", N_('as typed in the table, such as "40" or "40 on Mill 2"'), _progress
    ),
    Flag(
        "--take-off",
        "JOB STEP",
        N_("let the rest of a running operation go to another machine"),
        _on_step(events.take_off),
    ),
    Flag("--move", "JOB STEP MACHINE START", N_("move an operation, as a drag does"), _move),
    Flag("--pin", "JOB STEP", N_("pin it to its machine and start"), _on_step(by_hand.pin, to_start=True)),
    Flag("--pin-machine", "JOB STEP", N_("pin it to its machine"), _on_step(by_hand.pin, to_start=False)),
    Flag("--freeze", "UNTIL", N_("pin all that starts before this time"), _freeze),
    Flag("--overtime", "WHERE FROM TO", N_("extra hours for a machine, a centre or all"), _overtime),
    Flag("--hold", "JOB", N_("put a job on hold, from its first step that has not begun"), events.hold),
    Flag(
        "--hold-from", "JOB STEP", N_("put a job on hold from this step, which stops if it runs"), _hold_from
    ),
    Flag("--lift-hold", "JOB", N_("plan a held job again"), events.lift_hold),
    Flag("--cancel", "JOB", N_("a job that is no longer wanted"), events.cancel),
    Flag("--rush", "NAME LIKE QUANTITY DUE", N_("a new order with the routing of a part or job"), _rush),
    Flag("--split", "JOB SIZES", N_("split an order into lots, such as 40+60"), _split),
    Flag("--join", "ORDER", N_("make an order's lots one job again"), events.join),
    Flag("--next-period", "", N_("make the present the plan's start"), present.next_period),
)


def add_change_options(parser: argparse.ArgumentParser) -> None:
    """Adds every flag to a command, in the order in which they are carried out."""
    parser.epilog = _("A time is a number of units since time zero, or a date such as 2027-01-12T10:00.")
    group = parser.add_argument_group(_("changes, which are made in this order"))
    for flag in (*BEFORE_THE_PRESENT, *MARKS, *AFTER_THE_MARKS):
        if names := tuple(flag.arguments.split()):
            group.add_argument(
                flag.name, nargs=len(names), metavar=names, action="append", default=[], help=_(flag.help)
            )
        else:
            group.add_argument(flag.name, action="append_const", const=[], default=[], help=_(flag.help))


def apply_change_flags(
    project: Project, options: argparse.Namespace, move_on: Command | None = None
) -> Project:
    """Runs the flags' commands, and prints their news. `move_on` takes the place of `--now`."""

    def to_present(current: Project) -> Outcome:
        if options.now is None:
            return Outcome(current)
        return present.set_present(current, moment(current.instance, options.now))

    marks = sorted(_given(MARKS, options), key=lambda given: moment(project.instance, given.values[2]))
    before = _given(BEFORE_THE_PRESENT, options)
    after = _given(AFTER_THE_MARKS, options)
    outcome = chained(*before, move_on or to_present, *marks, *after)(project)
    # Several flags may move the present, and one sentence sums them up.
    print_news(item for item in outcome.news if item.topic != Topic.PRESENT)
    is_same_clock = project.instance.start == outcome.project.instance.start and not options.next_period
    if is_same_clock and (advance := describe_advance(project.instance, outcome.project.instance)):
        print(advance, file=sys.stderr)
    if options.breakdown:
        _print_stranded_steps(outcome.project.instance)
    return outcome.project


def _print_stranded_steps(instance: Instance) -> None:
    text = _('{step} waits for the repair of {machine}. --take-off "{job}" {position} lets its rest move.')
    for stranded in stranded_steps(instance):
        name = step_name_in(instance, stranded.job, stranded.step)
        advice = text.format(step=name, machine=stranded.machine, job=stranded.job, position=stranded.step)
        print(advice, file=sys.stderr)


def print_news(news: Iterable[News]) -> None:
    """Prints each item on a line of standard error."""
    for item in news:
        print(item, file=sys.stderr)


@dataclass(frozen=True)
class _Given:
    """A flag with the arguments that were typed, which can be called as a command."""

    flag: Flag
    values: list[str]

    def __call__(self, project: Project) -> Outcome:
        return self.flag.command(project, *self.values)


def _given(flags: Iterable[Flag], options: argparse.Namespace) -> list[_Given]:
    given = []
    for flag in flags:
        attribute = flag.name.removeprefix("--").replace("-", "_")
        given += [_Given(flag, values) for values in getattr(options, attribute)]
    return given
