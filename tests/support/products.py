"""A small shop whose lamp is made of three levels of components."""

from dataclasses import replace

from core.model.changes.components import follow_orders
from core.model.instance import Instance, Job, Machine, Operation, Part


def _part(name, machine, family=None, **components):
    return Part(
        name, (Operation({machine: 1}), Operation({"Bench": 0.5})), family=family, components=components
    )


PARTS = (
    _part("Lamp", "Bench", Base=1, Shade=2, Bulb=1),
    _part("Fan", "Bench", Base=1, Knob=3),
    _part("Base", "Press", Switch=2, Knob=1),
    _part("Switch", "Press", family="black", Pin=0.5),
    _part("Shade", "Press"),
    _part("Knob", "Press"),
    _part("Pin", "Press"),
)
EMPTY_SHOP = Instance((Machine("Press"), Machine("Bench")), (), parts=PARTS)


def lamps(**quantities):
    jobs = [
        Job(name, PARTS[0].operations, part="Lamp", quantity=n, family="red")
        for name, n in quantities.items()
    ]
    return follow_orders(EMPTY_SHOP, replace(EMPTY_SHOP, jobs=tuple(jobs))).instance


def pieces(shop):
    return {job.name: job.quantity for job in shop.jobs if not job.cancelled}
