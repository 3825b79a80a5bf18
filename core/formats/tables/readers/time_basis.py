"""Decides what a routing's times are for, once the quantities are known, and keeps them exact."""

from fractions import Fraction
from itertools import pairwise
from math import isclose, lcm
from statistics import median

from core.formats.guesses import translated
from core.formats.json.text import Json
from core.formats.sheets.cells import fold
from core.formats.tables.draft import Draft
from core.formats.tables.facts import ReadRouting, ReadStep
from core.formats.tables.readers.parts import give_routing, scale_times, time_maps
from core.formats.tables.table import Table
from core.formats.tables.values.numbers import UNITS, stated_unit
from core.formats.tables.values.time_formats import format_in
from core.i18n import N_, _
from core.model.problems import Problem
from core.model.ticks import TICKS_PER_UNIT, format_units, plain

_BASES = {"piece": N_("One piece"), "lot": N_("The order's whole quantity")}
_ROUND_COUNTS = (10, 60, 100, 1000, 3600, 10_000)
_FINEST = 100_000
_SHORTEST_LOT_SECONDS = 30


def finish_routings(draft: Draft) -> None:
    """Turns the times that were read into times per piece, and gives each job or part its steps."""
    by_table: dict[str, list[ReadRouting]] = {}
    for routing in draft.routings:
        by_table.setdefault(routing.table.name, []).append(routing)
        _take_quantity_from_steps(routing, draft)
    largest = max((job.get("quantity", 1) for job in draft.jobs.values()), default=1)
    for routings in by_table.values():
        basis = _basis(routings[0].table, routings, draft)
        for routing in routings:
            quantity = _quantity(routing, draft)
            for step in routing.steps:
                if routing.role == "part":
                    _put_quantity_into_times(step, basis, quantity)
                elif step.pieces == quantity:
                    del step.operation["quantity"]
                _per_piece(step, basis, step.operation.get("quantity", quantity), routing.name in draft.jobs)
                if draft.efficiencies:
                    _apply_efficiency(step.operation, draft)
                pieces = max(quantity, step.pieces or 0)
                _keep_exact(step, pieces if routing.role == "job" and pieces > 1 else largest)
                if not routing.table.own:
                    _check_rounding(routing.table, step, quantity, draft)
            owner = (draft.parts if routing.role == "part" else draft.jobs).get(routing.name)
            if owner is not None:
                give_routing(owner, [step.operation for step in routing.steps])


def _quantity(routing: ReadRouting, draft: Draft) -> float:
    quantity: float = draft.jobs.get(routing.name, {}).get("quantity", 1)
    return quantity


def _take_quantity_from_steps(routing: ReadRouting, draft: Draft) -> None:
    pieces = [step.pieces for step in routing.steps if step.pieces]
    if pieces and routing.name not in draft.counted:
        name = routing.name if routing.role == "job" else draft.job_name(routing.name)
        draft.jobs.setdefault(name, {"name": name})["quantity"] = plain(max(pieces))


def _basis(table: Table, routings: list[ReadRouting], draft: Draft) -> str:
    """Hours for a whole lot, taken for one piece, give the most wrong plan of all, so this needs evidence."""
    column = table.column("time")
    header = "" if column is None else table.headers[column]
    key = f"basis:{table.name}"
    label = table.about(_("A time is for"))
    lots = [each for each in routings if _quantity(each, draft) != 1 and fold(each.name) not in draft.closed]
    sized = [
        (routing, step)
        for routing in lots
        for step in routing.steps
        if not step.basis_known and any(step.operation["times"].values())
    ]
    for_lot = format_in(header).basis == "lot" and not table.own
    if not sized and not for_lot:
        return draft.guesses.given(key) or "piece"
    options = translated(_BASES)
    guess = "lot" if for_lot else _shown_by_orders(sized, draft) or _shown_by_table(table, sized, draft)
    if guess:
        return draft.guesses.decide(key, label, guess, options)
    routing, step = max(sized, key=lambda pair: _quantity(pair[0], draft) * _time(pair[1]))
    quantity = _quantity(routing, draft)
    time = _time(step)
    why = _(
        'for the {quantity} pieces of "{name}", this step takes either {each} {unit} or {once} {unit}'
    ).format(
        quantity=quantity,
        name=routing.name,
        each=format_units(time * quantity),
        once=format_units(time),
        unit=draft.numbers.unit,
    )
    place = table.place(step.rows[0], column, table.columns("quantity"))
    return draft.guesses.ask(key, label, options, Problem(place, why), assume="piece")


def _time(step: ReadStep) -> float:
    return float(min(step.operation["times"].values()))


def _shown_by_orders(sized: list[tuple[ReadRouting, ReadStep]], draft: Draft) -> str | None:
    """Orders for one part in different quantities have either the same times or times in proportion."""
    alike: dict[tuple[str, str], dict[float, float]] = {}
    for routing, step in sized:
        if part := draft.jobs[routing.name].get("part"):
            alike.setdefault((part, step.label), {})[_quantity(routing, draft)] = _time(step)
    pairs = [(a, times[a], b, times[b]) for times in alike.values() for a, b in pairwise(times)]
    same = sum(first == second for _a, first, _b, second in pairs)
    grown = sum(x != y and abs(x * b - y * a) <= 0.03 * x * b for a, x, b, y in pairs)
    if len(pairs) >= 3 and max(same, grown) >= 0.8 * len(pairs):
        return "piece" if same > grown else "lot"
    return None


def _shown_by_table(table: Table, sized: list[tuple[ReadRouting, ReadStep]], draft: Draft) -> str | None:
    """Beside a tick for fixed times, the others are for one piece. And no whole lot takes mere seconds."""
    if table.is_our_csv or "once" in table.roles:
        return "piece"
    column = table.column("time")
    has_unit = column is not None and stated_unit(table, column) is not None
    typical = median(_time(step) for _routing, step in sized)
    return "piece" if has_unit and typical < draft.numbers.in_shop_unit(_SHORTEST_LOT_SECONDS, "s") else None


def _per_piece(step: ReadStep, basis: str, quantity: float, is_order: bool) -> None:
    if basis == "lot" and not step.basis_known and not is_order:
        _make_fixed(step)  # a part has no quantity of its own
    elif basis == "lot" and not step.basis_known:
        scale_times(step.operation, 1 / quantity)
        step.per = int(quantity) if quantity % 1 == 0 else 1


def _put_quantity_into_times(step: ReadStep, basis: str, quantity: float) -> None:
    """A part's routing holds for orders of any size, so its steps have no quantity of their own."""
    if step.pieces:
        del step.operation["quantity"]
        if basis != "lot" or step.basis_known:
            scale_times(step.operation, step.pieces / quantity)


def _make_fixed(step: ReadStep) -> None:
    operation = step.operation
    step.once = dict(operation["times"])
    setups = operation.pop("fixed_by_machine", {})
    fixed = {m: setups.get(m, operation.get("fixed", 0)) + time for m, time in step.once.items()}
    scale_times(operation, 0)
    operation |= (
        {"fixed": 0, "fixed_by_machine": fixed}
        if len(set(fixed.values())) > 1
        else {"fixed": max(fixed.values(), default=0)}
    )


def _apply_efficiency(operation: Json, draft: Draft) -> None:
    """A machine at 80% needs its run time divided by 0.8."""
    times = operation["times"]
    for place, time in list(times.items()):
        for machine in draft.centres.get(place, [place]):
            share = draft.efficiencies.get(machine, 1)
            if share != 1 and (machine == place or machine not in times):
                times[machine] = time / share


def _keep_exact(step: ReadStep, quantity: float) -> None:
    """Gives the times for so many pieces that none needs rounding, where the quantity would multiply that."""
    ticks = [time * TICKS_PER_UNIT for times in time_maps(step.operation) for time in times.values()]

    if step.per == 1 and not any(tick % 1 for tick in ticks):
        return

    def is_exact(per: int) -> bool:
        return all(isclose(tick * per, round(tick * per), rel_tol=1e-13, abs_tol=1e-6) for tick in ticks)

    per = step.per
    if (
        not is_exact(per)
        and not step.operation.get("whole_cycles")
        and (per > 1 or any(abs(t - round(t)) > min(0.5 / quantity, t / 100) for t in ticks))
    ):
        least = lcm(*(Fraction(tick).limit_denominator(_FINEST).denominator for tick in ticks))
        per = next(
            (count for count in (least, *_ROUND_COUNTS) if count <= _FINEST and is_exact(count)), _FINEST
        )
        per = next((count for count in _ROUND_COUNTS if count % per == 0), per)
    if per > 1:
        scale_times(step.operation, per)
        step.operation["per"] = per


def _check_rounding(table: Table, step: ReadStep, quantity: float, draft: Draft) -> None:
    """A step that rounding changes by more than 1% needs a finer unit."""
    operation = step.operation
    unit = draft.numbers.unit
    pieces = operation.get("quantity", quantity)
    for place, time in operation["times"].items():
        fixed = operation.get("fixed_by_machine", {}).get(place, operation.get("fixed", 0))
        exact = (fixed + time * pieces / operation.get("per", 1)) * TICKS_PER_UNIT
        if exact > 200 or abs(round(exact) - exact) <= exact / 100:
            continue
        why = _("in this unit, the step's {length:.2g} {unit} would be rounded by more than 1%")
        why = why.format(length=exact / TICKS_PER_UNIT, unit=unit)
        finer = {
            each: _(text)
            for each, text in UNITS.items()
            if list(UNITS).index(each) <= list(UNITS).index(unit)
        }
        if draft.unit_is_free and len(finer) > 1:
            problem = Problem(table.place(step.rows[0], table.column("time")), why)
            draft.guesses.ask("shop_unit", _("Time unit for the shop"), finer, problem, assume=unit)
        elif not draft.rounding_noted:
            draft.guesses.note(table.place(step.rows[0]), why)
            draft.rounding_noted = True
