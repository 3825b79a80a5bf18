"""A short digest that tells whether a shop has changed in a way that a search would notice."""

from hashlib import sha256

from core.model.instance import Instance, Transport, setup_matrices
from core.model.setup_matrix import SetupMatrix
from core.model.versions import newer_fields


def fingerprint(instance: Instance) -> str:
    """Returns the shop's digest. Files keep it, so the text that goes into it must stay as it is."""
    number = {machine.name: at for at, machine in enumerate(instance.machines)}
    routings = [
        [
            sorted((number.get(m, -1), float(op.fixed + t * job.quantity)) for m, t in op.times.items())
            for op in job.operations
        ]
        for job in instance.jobs
    ]
    travel = _transport_text(instance.transport) if instance.transport else None
    orders = [
        (_moment_text(job.release), _moment_text(job.due), float(job.weight), job.family)
        for job in instance.jobs
    ]
    setups = {id(matrix): _setups_text(matrix) for matrix in setup_matrices(instance)}
    hours = []
    for machine in instance.machines:
        shifts = [(shift.days, shift.begin, shift.end) for shift in machine.shifts]
        downtime = [(_moment_text(begin), _moment_text(end)) for begin, end in machine.downtime]
        hours.append(f"({shifts}, {downtime}, {setups.get(id(machine.setups), [])})")
    text = f"({routings}, {travel}, {orders}, [{', '.join(hours)}]){_newer_rules(instance)}"
    return sha256(text.encode()).hexdigest()[:16]


def _transport_text(transport: Transport) -> str:
    # Writing a float is slow, and a large matrix has few different ones.
    texts: dict[float | None, str] = {time: repr(float(time)) for time in transport.given_times()}
    texts[None] = "None"
    rows = ", ".join(f"[{', '.join(map(texts.__getitem__, row))}]" for row in transport.times)
    return (
        f"([{rows}], {transport.station is not None}, {transport.return_to_station}, {transport.vehicles!r})"
    )


def _setups_text(matrix: SetupMatrix) -> str:
    return repr(sorted((before, after, float(time)) for before, after, time in matrix.pairs()))


def _newer_rules(instance: Instance) -> str:
    """Empty for a shop of format version 1, whose digest so stays what it was."""
    return "".join(
        f"{at} {name} {getattr(owner, name)!r}" for at, (owner, name) in enumerate(newer_fields(instance))
    )


def _moment_text(moment: object) -> str:
    return str(float(moment) if isinstance(moment, int) else moment)
