"""Decides which setups a workbook lists for each machine, so that a large matrix is listed only once."""

from collections.abc import Sequence
from typing import NamedTuple

from core.model.instance import Machine
from core.model.setup_matrix import SetupMatrix

MOST_REPEATED_ROWS = 1000
"""Up to so many rows, each machine has its own copy, which is easier to edit."""
MOST_EXCEPTIONS = 0.01
"""The share of its pairs in which a machine may differ from the one whose setups it is given."""
_MOST_COMPARED = 20


class SetupRows(NamedTuple):
    """What the workbook says of one machine's setups."""

    machine: str
    same_as: str | None
    pairs: Sequence[tuple[str, str, float]]
    """With `same_as`, only those that differ from that machine's."""


def setup_rows(machines: Sequence[Machine]) -> list[SetupRows]:
    """Returns the rows of each machine that has setups. Those that refer to another machine come first."""
    machines = [machine for machine in machines if _pair_count(machine)]
    originals: dict[int, Machine] = {}
    copies = []
    for machine in machines:
        if copy := _as_copy(machine, originals):
            copies.append(copy)
        else:
            originals[id(machine.setups)] = machine
    if sum(map(_pair_count, machines)) - sum(map(_pair_count, originals.values())) > MOST_REPEATED_ROWS:
        return [*copies, *map(_in_full, originals.values())]
    return list(map(_in_full, machines))


def _as_copy(machine: Machine, originals: dict[int, Machine]) -> SetupRows | None:
    if original := originals.get(id(machine.setups)):
        return SetupRows(machine.name, original.name, ())
    most = MOST_EXCEPTIONS * _pair_count(machine)
    for original in list(originals.values())[:_MOST_COMPARED]:
        exceptions = _exceptions(machine.setup_matrix, original.setup_matrix, most)
        if exceptions is not None:
            return SetupRows(machine.name, original.name, exceptions)
    return None


def _exceptions(
    matrix: SetupMatrix, original: SetupMatrix, most: float
) -> list[tuple[str, str, float]] | None:
    """None if there are too many, or if the original has a pair that would have to be taken away."""
    if matrix.keys() != original.keys():
        return None
    found = []
    for before, row in matrix.items():
        other = original[before]
        if row != other:
            found += [(before, after, time) for after, time in row.items() if other.get(after) != time]
            if len(found) > most or not other.keys() <= row.keys():
                return None
    return found


def _in_full(machine: Machine) -> SetupRows:
    return SetupRows(machine.name, None, list(machine.setup_matrix.pairs()))


def _pair_count(machine: Machine) -> int:
    return sum(map(len, machine.setups.values()))
