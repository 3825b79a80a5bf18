"""Writes FJSPLIB text."""

from dataclasses import replace

from core.formats.export.flat_steps import choices
from core.model.capabilities import Capabilities
from core.model.instance import Instance
from core.model.ticks import format_units, to_units


def fjsplib_bytes(instance: Instance) -> bytes:
    """Returns the text. Each time is an operation's whole length, with its fixed time and quantity."""
    number = {machine.name: at for at, machine in enumerate(instance.machines, 1)}
    shop = Capabilities(instance)
    lines = []
    counts = []
    for job in instance.jobs:
        words = [str(len(job.operations))]
        for operation in job.operations:
            whole = replace(operation, pieces_done=0) if operation.pieces_done else operation
            machines = [machine for _place, machine in choices(operation, shop)]
            counts.append(len(machines))
            words.append(str(len(machines)))
            for machine in machines:
                words += str(number[machine]), format_units(to_units(shop.work(job, whole, machine).length))
        lines.append(" ".join(words))
    head = f"{len(instance.jobs)} {len(number)} {format_units(round(sum(counts) / len(counts), 2))}"
    return ("\n".join([head, *lines]) + "\n").encode()
