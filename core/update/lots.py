"""An export knows an order, and the shop its lots. Shares the order's quantity and progress among them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.formats.report import State, step_key
from core.model.instance import Job, Operation
from core.planning.lots import weight_shares
from core.update.orders import quantity_of, weight_of
from core.update.steps import Step


def with_order_fields(lots: Sequence[Job], fields: Mapping[str, Any]) -> list[Job]:
    """More pieces go to the lot that is least far on. Fewer come off the lots from that one back."""
    if len(lots) == 1:
        return [replace(lots[0], **fields)]
    shared = {name: value for name, value in fields.items() if name not in ("quantity", "weight")}
    result, total = [replace(lot, **shared) for lot in lots], quantity_of(lots)
    change = fields.get("quantity", total) - total
    live = [at for at, lot in enumerate(lots) if not lot.cancelled]
    for at in sorted(live, key=lambda at: (_begun(lots[at]), -at)):
        quantity = max(0, lots[at].quantity + change)
        change -= quantity - lots[at].quantity
        result[at] = (
            replace(result[at], quantity=quantity) if quantity else replace(result[at], cancelled=True)
        )
    if "weight" in fields or any(result[at].cancelled for at in live):
        return _weighted(result, fields.get("weight", weight_of(lots)))
    return result


def _weighted(lots: Sequence[Job], weight: float) -> list[Job]:
    """The lots that are still wanted carry the order's whole weight."""
    shares = iter(weight_shares(weight, [lot.quantity for lot in lots if not lot.cancelled]))
    return [replace(lot, weight=0 if lot.cancelled else next(shares)) for lot in lots]


def shared_out(
    lots: Sequence[Job], recorded: Mapping[str, Job], steps: dict[str, list[Step]], quantity: int
) -> None:
    """Changes `steps`, which hold the counts of the export's whole `quantity`, to each lot's own.

    A lot keeps the pieces that were reported of it. The others go to the lots that are furthest on.
    """
    cancelled, surplus = [lot for lot in lots if lot.cancelled], max(0, quantity - quantity_of(lots))
    lots = sorted(
        (lot for lot in lots if not lot.cancelled),
        key=lambda lot: (-_reported(recorded[lot.name]), -_begun(lot)),
    )
    rows: dict[str, list[tuple[Job, int]]] = {}
    for lot in lots:
        for at, step in enumerate(steps[lot.name]):
            if step.said.state != State.FINISHED:
                rows.setdefault(step_key(step.said.number), []).append((lot, at))
    for number, row in rows.items():
        own = [steps[lot.name][at] for lot, at in row]
        said = own[0].said
        if said.state != State.STARTED and not said.pieces_done:
            continue
        known = [_of(recorded[lot.name], step) for (lot, _at), step in zip(row, own, strict=True)]
        floors = [_pieces(operation, lot) for operation, (lot, _at) in zip(known, row, strict=True)]
        # A lot that no longer has the step left the shop's data with that step finished.
        gone = sum(lot.quantity for lot in lots) - sum(lot.quantity for lot, _at in row)
        # The export also counts what was made of a lot that was cancelled only here.
        gone += min(surplus, sum(_made(lot, number) for lot in cancelled))
        left, is_first = max(0, (said.pieces_done or 0) - gone), True
        spare = max(0, left - sum(floors))
        for (lot, at), step, operation, floor in zip(row, own, known, floors, strict=True):
            if said.pieces_done is None:
                steps[lot.name][at] = replace(
                    step,
                    said=replace(said, state=State.STARTED if is_first and floor < lot.quantity else None),
                )
                is_first &= floor == lot.quantity
                continue
            share = min(left, lot.quantity, floor + spare)
            left, spare = left - share, spare - max(0, share - floor)
            is_running = share or (operation and operation.actual) or (is_first and not said.pieces_done)
            state = State.FINISHED if share == lot.quantity else State.STARTED if is_running else State.OPEN
            facts = said if is_first else replace(said, machine=None, start=None)
            steps[lot.name][at] = replace(step, said=replace(facts, state=state, pieces_done=share, end=None))
            is_first = False


def _begun(lot: Job) -> int:
    return sum(1 + (step.actual.end is not None) for step in lot.operations if step.actual)


def _reported(lot: Job) -> int:
    return sum(_pieces(_of_record(step), lot) for step in lot.operations)


def _made(lot: Job, number: str) -> int:
    steps = enumerate(lot.operations, 1)
    return sum(_pieces(step, lot) for at, step in steps if step_key(step.number or str(at)) == number)


def _of(lot: Job, step: Step) -> Operation | None:
    return _of_record(lot.operations[step.position - 1]) if step.position else None


def _of_record(operation: Operation) -> Operation:
    return replace(operation, actual=None) if operation.actual and operation.actual.assumed else operation


def _pieces(operation: Operation | None, lot: Job) -> int:
    if operation is None:
        return 0
    return (
        lot.quantity
        if operation.actual and operation.actual.end is not None
        else min(lot.quantity, operation.pieces_done)
    )
