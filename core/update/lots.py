"""An export knows an order, and the shop its lots. Shares the order's quantity and progress among them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.formats.report import State, StepReport, step_key
from core.model.instance import Job, Operation
from core.model.ticks import to_ticks
from core.planning.changes.lots import weight_shares
from core.update.orders import active_lots, has_ended, quantity_of, weight_of
from core.update.steps import Step

LotSteps = dict[str, list[Step]]
"""By the lot's name."""
Row = list[tuple[Job, int]]
"""One step of an order: the lots that have it, each with its index there."""


def with_order_fields(lots: Sequence[Job], fields: Mapping[str, Any]) -> list[Job]:
    """Returns the lots with these new values of the order's fields.

    More pieces go to the lot that is least far on. Fewer come off the lots from that one back.
    """
    if len(lots) == 1:
        return [replace(lots[0], **fields)]
    shared = {name: value for name, value in fields.items() if name not in ("quantity", "weight")}
    result = {lot.name: replace(lot, **shared) for lot in lots}
    change = fields.get("quantity", quantity_of(lots)) - quantity_of(lots)
    for lot in _least_far_on_first(active_lots(lots)):
        quantity = max(0, round(lot.quantity + change, 3))
        change -= quantity - lot.quantity
        if quantity:
            result[lot.name] = replace(result[lot.name], quantity=quantity)
        else:
            result[lot.name] = replace(result[lot.name], cancelled=True)
    if "weight" in fields or any(result[lot.name].cancelled for lot in active_lots(lots)):
        return _weighted(list(result.values()), fields.get("weight", weight_of(lots)))
    return list(result.values())


def _weighted(lots: Sequence[Job], weight: float) -> list[Job]:
    """The lots that are still wanted carry the order's whole weight."""
    shares = iter(weight_shares(weight, [to_ticks(lot.quantity) for lot in active_lots(lots)]))
    return [replace(lot, weight=0 if lot.cancelled else next(shares)) for lot in lots]


def share_quantities(lots: Sequence[Job], steps: LotSteps) -> None:
    """Where the export gives a step a new quantity, changes `steps` so that the lots' add up to it."""
    for row in _rows(_least_far_on_first(active_lots(lots)), steps):
        first = steps[row[0][0].name][row[0][1]]
        if first.today is None or first.today.quantity == (first.last and first.last.quantity):
            continue
        own = [_quantity_before(lot, steps[lot.name][at]) for lot, at in row]
        lacking = quantity_of(lots) - sum(lot.quantity for lot, _at in row)
        change = (first.today.quantity or quantity_of(lots)) - lacking - sum(own)
        for (lot, at), before in zip(row, own, strict=True):
            # A lot cannot have a step with no pieces.
            quantity = round(min(lot.quantity, max(min(1, before), before + change)), 3)
            change -= quantity - before
            step = steps[lot.name][at]
            routing = replace(step.routing, quantity=None if quantity == lot.quantity else quantity)
            steps[lot.name][at] = replace(step, routing=routing)


def share_sizes(lots: Sequence[Job], steps: LotSteps) -> None:
    """Where the export gives a step a new size in the oven, changes `steps` to each lot's share."""
    for lot in active_lots(lots):
        for at, step in enumerate(steps[lot.name]):
            if step.today and step.today.size != (step.last.size if step.last else 1):
                size = max(0.001, round(step.today.size * lot.quantity / quantity_of(lots), 3))
                steps[lot.name][at] = replace(step, routing=replace(step.routing, size=size))


def _quantity_before(lot: Job, step: Step) -> float:
    if step.position is None:
        return lot.quantity
    return min(lot.quantity, lot.quantity_of(lot.operations[step.position - 1]))


def share_progress(
    lots: Sequence[Job], recorded: Mapping[str, Job], steps: LotSteps, quantity: float
) -> None:
    """Changes `steps`, which hold the counts of the export's whole `quantity`, to each lot's own.

    A lot keeps the pieces that were reported of it. The others go to the lots that are furthest on.
    """
    cancelled = [lot for lot in lots if lot.cancelled]
    surplus = max(0, quantity - quantity_of(lots))
    wanted = sorted(active_lots(lots), key=lambda lot: (-_reported(recorded[lot.name]), -_begun(lot)))
    for row in _rows(wanted, steps):
        own = [steps[lot.name][at] for lot, at in row]
        report = own[0].report
        if report.state != State.STARTED and not report.pieces_done:
            continue
        known = [_reported_step(recorded[lot.name], step) for (lot, _at), step in zip(row, own, strict=True)]
        sizes = [lot.quantity_of(step.routing) for (lot, _at), step in zip(row, own, strict=True)]
        if report.pieces_done is None:
            reports = _first_open_started(report, known)
        else:
            # A lot that no longer has the step left the shop's data with that step finished.
            gone = quantity_of(wanted) - sum(lot.quantity for lot, _at in row)
            # The export also counts what was made of a lot that was cancelled only here.
            gone += min(surplus, sum(_made(lot, step_key(report.number)) for lot in cancelled))
            reports = _counted(report, max(0, report.pieces_done - gone), known, sizes)
        for (lot, at), step, share in zip(row, own, reports, strict=True):
            steps[lot.name][at] = replace(step, report=share)


def _first_open_started(report: StepReport, known: list[Operation | None]) -> list[StepReport]:
    """With no count, only one lot is known to be started."""
    first = next((at for at, step in enumerate(known) if not (step and has_ended(step))), None)
    return [report if at == first else StepReport(report.number) for at in range(len(known))]


def _counted(
    report: StepReport, left: float, known: list[Operation | None], sizes: list[float]
) -> list[StepReport]:
    """Shares the `left` pieces among the lots' steps, each of which keeps at least its `known` count."""
    floors = [_pieces(step, size) for step, size in zip(known, sizes, strict=True)]
    spare = max(0, left - sum(floors))
    reports: list[StepReport] = []
    is_first_open = True
    for step, size, floor in zip(known, sizes, floors, strict=True):
        share = round(min(left, size, floor + spare), 3)
        left -= share
        spare -= max(0, share - floor)
        if share == size:
            state = State.FINISHED
        elif report.state == State.HELD:
            state = State.HELD
        elif share or (step and step.actual) or (is_first_open and not report.pieces_done):
            state = State.STARTED
        else:
            state = State.OPEN
        machine = report.machine if is_first_open else None
        start = None if reports else report.start
        reports.append(
            replace(report, state=state, pieces_done=share, machine=machine, start=start, end=None)
        )
        if state != State.FINISHED:
            is_first_open = False
    return reports


def _rows(lots: Sequence[Job], steps: LotSteps) -> list[Row]:
    """The steps that the export has work left in."""
    rows: dict[str, Row] = {}
    for lot in lots:
        for at, step in enumerate(steps[lot.name]):
            if step.today is not None and step.report.state != State.FINISHED:
                rows.setdefault(step_key(step.report.number), []).append((lot, at))
    return list(rows.values())


def _least_far_on_first(lots: Sequence[Job]) -> list[Job]:
    """The lots by how far on they are. Of equals, the last comes first."""
    return sorted(lots, key=_begun, reverse=True)[::-1]


def _begun(lot: Job) -> int:
    """How far on a lot is: a running step counts 1, and a finished one 2."""
    return sum(2 if has_ended(step) else 1 for step in lot.operations if step.actual)


def _reported(lot: Job) -> float:
    return sum(_pieces(_of_record(step), lot.quantity_of(step)) for step in lot.operations)


def _made(lot: Job, number: str) -> float:
    steps = [step for at, step in enumerate(lot.operations, 1) if step_key(step.number or str(at)) == number]
    return sum(_pieces(step, lot.quantity_of(step)) for step in steps)


def _reported_step(lot: Job, step: Step) -> Operation | None:
    return _of_record(lot.operations[step.position - 1]) if step.position else None


def _of_record(operation: Operation) -> Operation:
    return replace(operation, actual=None) if operation.actual and operation.actual.assumed else operation


def _pieces(operation: Operation | None, size: float) -> float:
    if operation is None:
        return 0
    return size if has_ended(operation) else min(size, operation.pieces_done)
