"""The three-way merge of parts' routings."""

from collections.abc import Sequence
from dataclasses import replace

from core.model.instance import Operation, Part
from core.planning.matching import match_steps
from core.update.fields import FieldMerger
from core.update.steps import Export


def merged_parts(
    mine: Sequence[Part], last: Sequence[Part], export: Export
) -> tuple[tuple[Part, ...], tuple[Part, ...]]:
    """Returns the shop's parts from now on, and those that exports have given, as they gave them."""
    own = {part.name: part for part in mine}
    known = {part.name: part for part in last if part.name in own}
    parts = []
    for today in export.shop.parts:
        name = today.name
        if name in export.report.parts and name in known:
            part = export.merger.merged(known[name], own[name], today).record
            steps = merged_routing(
                known[name].operations, own[name].operations, today.operations, export.merger
            )
            parts.append(replace(part, operations=steps))
        else:
            parts.append(today)
        if name in export.report.parts:
            known[name] = today
    return tuple(parts), tuple(known.values())


def merged_routing(
    last: Sequence[Operation], mine: Sequence[Operation], today: Sequence[Operation], merger: FieldMerger
) -> tuple[Operation, ...]:
    """Merges a routing with no progress. What either side added is in, and what either removed is out."""
    if last == today:
        return tuple(mine)
    in_last = {at: position for position, at in match_steps(last, today).items()}
    in_mine = match_steps(last, mine)
    steps: list[tuple[int | None, Operation]] = []
    for at, step in enumerate(today, 1):
        if at not in in_last:
            steps.append((None, step))
        elif position := in_mine.get(in_last[at]):
            merged = merger.merged(last[in_last[at] - 1], mine[position - 1], step).record
            steps.append((position, replace(merged, number=step.number)))
    also_exported = match_steps(mine, today)
    for position, step in enumerate(mine, 1):
        if position not in in_mine.values() and position not in also_exported:
            earlier = [index for index, (own, _step) in enumerate(steps, 1) if own and own < position]
            steps.insert(max(earlier, default=0), (position, step))
    return tuple(step for _position, step in steps) or tuple(today)
