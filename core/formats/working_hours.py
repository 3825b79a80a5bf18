"""What an export never says: when the machines work, and how outside work counts its days."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime

from core.formats.guesses import Guesses, listed
from core.formats.sheets.cells import fold, text_of
from core.formats.tables.table import Table
from core.formats.text.numbers import plain_number
from core.i18n import _
from core.model.changes.work_centres import WorkCentre, with_lead_time, work_centres
from core.model.changes.working_time import LEAD_DAYS, SHIFT_PRESETS, holidays, preset_of, with_holidays
from core.model.instance import Instance, Machine, Shift
from core.model.problems import Problem
from core.model.project import ImportProfile

_AS_MOST = "same"


def with_working_hours(
    shop: Instance,
    before: Instance | None,
    tables: Sequence[Table],
    orders: Collection[str],
    guesses: Guesses,
) -> Instance:
    """Returns `shop` with working hours for the machines that got none from the tables, or an open question.

    `before` is the shop that the tables were read into, and `orders` are those that they list.
    """
    if all(table.own or table.kind == "ignore" for table in tables) and not guesses.given("shifts"):
        return shop
    known = {machine.name for machine in before.machines} if before else set()
    shop = _with_inside_shifts(shop, before, tables, guesses)
    shop = _with_outside_days(shop, known, guesses)
    shop = _with_kept_lead_times(shop, orders, guesses)
    if before and (spans := holidays(before)):
        stopped = with_holidays(shop, spans).machines
        machines = (
            old if old.name in known else new for old, new in zip(shop.machines, stopped, strict=True)
        )
        shop = replace(shop, machines=tuple(machines))
    return shop


def profile_with(profile: ImportProfile | None, centres: Sequence[WorkCentre]) -> ImportProfile | None:
    """Returns the profile with what the planner said of the work centres, for the next export."""
    if profile is None:
        return None
    answers = dict(profile.answers)
    inside = Counter[str | None]()
    outside = Counter[str | None]()
    for centre in centres:
        if centre.shifts is not None and centre.outside:
            outside[preset_of(centre.shifts, LEAD_DAYS)] += 1
        elif centre.shifts is not None:
            inside[preset_of(centre.shifts)] += centre.count
        answers.pop(_lead_key(centre.name), None)
        if centre.outside and centre.lead_days:
            answers[_lead_key(centre.name)] = str(centre.lead_days)
    for key, counts in (("shifts", inside), ("outside_days", outside)):
        if counts and (commonest := counts.most_common(1)[0][0]):
            answers[key] = commonest
    return replace(profile, answers=answers)


def kept_lead_days(profile: ImportProfile | None, centre: str) -> float | None:
    """Returns the lead time that the planner gave for all of an outside centre's steps."""
    return plain_number(profile.answers.get(_lead_key(centre), "")) if profile else None


def _lead_key(centre: str) -> str:
    return f"lead_time:{centre}"


def _with_inside_shifts(
    shop: Instance, before: Instance | None, tables: Sequence[Table], guesses: Guesses
) -> Instance:
    without = [machine for machine in shop.machines if not machine.shifts and not machine.unlimited]
    usual = _usual_shifts(before or shop)
    options = {key: preset.describe() for key, preset in SHIFT_PRESETS.items()}
    if usual:
        options[_AS_MOST] = _("The same as most other machines")
    label = _("Working hours")
    given = guesses.given("shifts")
    if given is not None and guesses.is_corrected("shifts"):
        chosen = without
        answer = guesses.decide("shifts", label, given, options)
    elif _has_hours(shop) and (not before or _has_hours(before) or _lists_machines(tables)):
        chosen = _undescribed(without, before, tables)
        if not chosen:
            return shop
        answer = _ask_for_new_machines(chosen, given, usual, options, guesses)
    elif _has_due_dates(shop) and not _has_hours(shop) and not (before and _has_due_dates(before)):
        chosen = without
        why = _(
            "When does the shop work? The orders have due dates, so choose its shifts, or add a table of "
            "machines with the columns Machine, Work centre and Shifts."
        )
        answer = guesses.ask("shifts", label, options, Problem("", why), assume="always")
    else:
        return shop
    shifts = usual if answer == _AS_MOST else SHIFT_PRESETS[answer].shifts
    return _with_shifts(shop, chosen, shifts, guesses)


def _ask_for_new_machines(
    machines: list[Machine],
    remembered: str | None,
    usual: tuple[Shift, ...],
    options: dict[str, str],
    guesses: Guesses,
) -> str:
    """The profile's answer holds only while most of the shop still works by it."""
    names = listed([machine.name for machine in machines])
    key = "shifts:new machines"
    label = _("Working hours of {names}").format(names=names)
    if remembered in options and remembered in (_AS_MOST, preset_of(usual)):
        return guesses.decide(key, label, remembered, options)
    why = _("the other machines have working hours, but nothing says when these work: {names}")
    return guesses.ask(key, label, options, Problem("", why.format(names=names)), assume="always")


def _undescribed(machines: list[Machine], before: Instance | None, tables: Sequence[Table]) -> list[Machine]:
    """Those that only the routings name, though the shop or a table lists its machines."""
    if not before and not _lists_machines(tables):
        return []
    names = {fold(machine.name) for machine in before.machines} if before else set()
    for table in tables:
        if table.kind == "machines":
            names |= {fold(text_of(cell)) for row in table.rows for cell in row.cells}
    return [machine for machine in machines if not machine.centre and fold(machine.name) not in names]


def _with_outside_days(shop: Instance, known: set[str], guesses: Guesses) -> Instance:
    outside = [machine for machine in shop.machines if machine.unlimited and not machine.shifts]
    if not (guesses.given("outside_days") and guesses.is_corrected("outside_days")):
        outside = [machine for machine in outside if shop.start and machine.name not in known]
    if not outside:
        return shop
    options = {key: _(preset.title) for key, preset in LEAD_DAYS.items()}
    answer = guesses.decide("outside_days", _("Lead times of outside work are in"), "calendar", options)
    return _with_shifts(shop, outside, LEAD_DAYS[answer].shifts, guesses)


def _with_kept_lead_times(shop: Instance, orders: Collection[str], guesses: Guesses) -> Instance:
    timed = shop
    for centre in work_centres(shop):
        if centre.outside and (days := plain_number(guesses.given(_lead_key(centre.name)) or "")):
            timed = with_lead_time(timed, centre.name, days)
    if timed is shop:
        return shop
    jobs = (new if old.name in orders else old for old, new in zip(shop.jobs, timed.jobs, strict=True))
    return replace(timed, jobs=tuple(jobs))


def _with_shifts(
    shop: Instance, chosen: list[Machine], shifts: tuple[Shift, ...], guesses: Guesses
) -> Instance:
    if not shifts or not chosen:
        return shop
    if shop.start is None:
        today = f"{date.today()} 00:00"
        why = Problem("", _("When should the plan start? Shifts need a first day."))
        guesses.ask("start", _("The plan starts"), {today: today}, why, free=True)
    names = {machine.name for machine in chosen}
    machines = (replace(each, shifts=shifts) if each.name in names else each for each in shop.machines)
    return replace(shop, machines=tuple(machines))


def _usual_shifts(shop: Instance) -> tuple[Shift, ...]:
    patterns = [machine.shifts for machine in shop.machines if not machine.unlimited]
    distinct: list[tuple[Shift, ...]] = []  # a shift's further keys may not be hashable
    for pattern in patterns:
        if pattern not in distinct:
            distinct.append(pattern)
    return max(distinct, key=patterns.count, default=())


def _has_hours(shop: Instance) -> bool:
    inside = [machine for machine in shop.machines if not machine.unlimited]
    return any(machine.shifts for machine in inside) or any(worker.shifts for worker in shop.workers)


def _has_due_dates(shop: Instance) -> bool:
    return any(isinstance(job.due, datetime) for job in shop.jobs)


def _lists_machines(tables: Sequence[Table]) -> bool:
    return any(table.kind == "machines" for table in tables)
