"""Writes a shop's routings and orders as one CSV table, with a row for each machine that can do a step."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from operator import itemgetter

from core.formats.export.flat_steps import choices, numbers_give_the_order
from core.formats.sheets.writing import Value, csv_bytes
from core.formats.tables.vocabulary import header_for
from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.instance import Instance
from core.model.ticks import to_units

_COLUMNS = (
    "job",
    "step",
    "operation",
    "machine",
    "time",
    "fixed",
    "quantity",
    "release",
    "due",
    "weight",
    "family",
)
_TIMED = ("time", "fixed", "release", "due", "wait")


def shop_csv(instance: Instance) -> bytes:
    """Returns the table. Centres are spelt out, times are for one piece, and dates count from the start."""
    roles = list(_COLUMNS)
    if any(step.wait for job in instance.jobs for step in job.operations):
        roles.append("wait")
    if any(job.customer for job in instance.jobs):
        roles.append("customer")
    header = [
        f"{header_for(role)} ({instance.time_unit})" if role in _TIMED else header_for(role) for role in roles
    ]
    return csv_bytes(chain([header], map(itemgetter(*roles), _records(instance))))


def csv_rows(instance: Instance) -> int:
    """Returns how many rows the table would have, with its header."""
    shop = Capabilities(instance)
    steps = Counter(tuple(step.times) for job in instance.jobs for step in job.operations)
    return 1 + sum(count * len(set().union(*map(shop.members, places))) for places, count in steps.items())


def _records(instance: Instance) -> Iterator[dict[str, Value]]:
    """Yields one dict again and again, changed for each row, as a plant may have millions of rows."""
    clock = Clock(instance)
    shop = Capabilities(instance)
    record: dict[str, Value] = {}
    for job in instance.jobs:
        record |= {"job": job.name, "quantity": job.quantity, "weight": job.weight}
        record |= {"family": job.family, "customer": job.customer}
        record["release"] = to_units(clock.ticks(job.release))
        record["due"] = None if job.due is None else to_units(clock.ticks(job.due))
        is_numbered = numbers_give_the_order(job)
        for position, step in enumerate(job.operations, 1):
            record["step"] = step.number if is_numbered else position
            record |= {"operation": step.name, "fixed": step.fixed or None, "wait": step.wait or None}
            # With all its digits, since the quantity multiplies whatever is rounded off.
            times = {place: f"{time / step.per:.15g}" for place, time in step.times.items()}
            for place, machine in choices(step, shop):
                record["machine"] = machine
                record["time"] = times[place]
                if fixed := step.fixed_by_machine:
                    centre = shop.machines[machine].centre or machine
                    record["fixed"] = fixed.get(machine, fixed.get(centre, step.fixed))
                yield record
