"""A short digest that tells whether a shop has changed in a way that a search would notice."""

from hashlib import sha256

from core.model.instance import Instance
from core.model.versions import newer_fields


def fingerprint(instance: Instance) -> str:
    """Files keep this value, so what goes into it is spelt out and must stay as it is."""
    number = {machine.name: at for at, machine in enumerate(instance.machines)}
    routings = [
        [
            sorted((number.get(m, -1), float(op.fixed + t * job.quantity)) for m, t in op.times.items())
            for op in job.operations
        ]
        for job in instance.jobs
    ]
    transport = instance.transport
    travel = transport and (
        [[None if time is None else float(time) for time in row] for row in transport.times],
        transport.station is not None,
        transport.return_to_station,
        transport.vehicles,
    )
    orders = [(_spelt(job.release), _spelt(job.due), float(job.weight), job.family) for job in instance.jobs]
    hours = [
        (
            [(shift.days, shift.begin, shift.end) for shift in machine.shifts],
            [(_spelt(begin), _spelt(end)) for begin, end in machine.downtime],
            sorted((a, b, float(time)) for a, row in machine.setups.items() for b, time in row.items()),
        )
        for machine in instance.machines
    ]
    spelt = repr((routings, travel, orders, hours)) + _newer_rules(instance)
    return sha256(spelt.encode()).hexdigest()[:16]


def _newer_rules(instance: Instance) -> str:
    """Empty for a shop of format version 1, whose digest so stays what it was."""
    return "".join(
        f"{at} {name} {getattr(owner, name)!r}" for at, (owner, name) in enumerate(newer_fields(instance))
    )


def _spelt(moment: object) -> str:
    return str(float(moment) if isinstance(moment, int) else moment)
