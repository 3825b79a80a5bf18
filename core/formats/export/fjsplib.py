"""Writes FJSPLIB text."""

from core.model.instance import Instance
from core.model.ticks import format_units, to_units


def fjsplib_bytes(instance: Instance) -> bytes:
    """Each time is the operation's whole length, with its fixed time and the job's quantity counted in."""
    number = {machine.name: at for at, machine in enumerate(instance.machines, 1)}
    choices = [len(operation.times) for job in instance.jobs for operation in job.operations]
    lines = [f"{len(instance.jobs)} {len(number)} {format_units(round(sum(choices) / len(choices), 2))}"]
    for job in instance.jobs:
        words = [str(len(job.operations))]
        for operation in job.operations:
            words.append(str(len(operation.times)))
            for machine in operation.times:
                words += str(number[machine]), format_units(to_units(operation.length(machine, job.quantity)))
        lines.append(" ".join(words))
    return ("\n".join(lines) + "\n").encode()
