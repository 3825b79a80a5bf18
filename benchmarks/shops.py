"""Generated work-centre shops of any size."""

import random
from datetime import datetime

from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Transport

FAMILIES = ("steel", "alloy", "brass", "iron")


def generated_shop(
    operations: int, seed: int = 0, *, travel: bool = True, orders: bool = False, every_rule: bool = False
) -> Instance:
    """Returns a shop whose jobs have 10 steps, each in a centre of like machines.

    `orders` adds setups, releases, due dates and weights. `every_rule` adds those, and quantities, fixed
    times, shifts, downtime, and a fleet with a station to return to.
    """
    rng = random.Random(seed)
    orders = orders or every_rule
    names = [f"M{number + 1}" for number in range(max(6, round(operations**0.6 * 0.4)))]
    centres = [names[at :: max(2, len(names) // 3)] for at in range(max(2, len(names) // 3))]
    horizon = operations * 50 / len(names) * (2 if every_rule else 1)

    def machine(name: str) -> Machine:
        setups = {a: {b: rng.randint(5, 30) for b in FAMILIES if a != b} for a in FAMILIES} if orders else {}
        if not every_rule:
            return Machine(name, setups=setups)
        stop = rng.randrange(round(horizon))
        shifts = (Shift(DAYS[:5], "06:00", "22:00"),) if rng.random() < 0.7 else ()
        return Machine(name, setups=setups, shifts=shifts, downtime=((stop, stop + rng.randint(30, 240)),))

    def operation(quantity: int) -> Operation:
        centre = rng.choice(centres)
        time = rng.randint(10, 90) / quantity
        able = rng.sample(centre, rng.randint(1, len(centre)))
        times: dict[str, float] = {name: max(1, round(time * rng.uniform(0.85, 1.25))) for name in able}
        return Operation(times, fixed=rng.choice((0, 5)) if every_rule else 0)

    def job(name: str) -> Job:
        quantity = rng.randint(1, 5) if every_rule else 1
        steps = tuple(operation(quantity) for _ in range(10))
        if not orders:
            return Job(name, steps)
        release = rng.randrange(round(horizon / 4))
        due = release + 600 + rng.randrange(round(horizon * 0.8))
        weight = rng.choice((1, 1, 2, 4))
        family = rng.choice(FAMILIES)
        return Job(name, steps, quantity=quantity, release=release, due=due, weight=weight, family=family)

    transport = None
    if travel or every_rule:
        spots = [(rng.randrange(8), rng.randrange(8)) for _ in range(len(names) + 1)]
        transport = Transport(
            ("Station", *names),
            tuple(tuple(float(1 + abs(x - u) + abs(y - v)) for u, v in spots) for x, y in spots),
            station="Station",
            return_to_station=every_rule,
            vehicles=max(2, len(names) // 5) if every_rule else None,
        )
    return Instance(
        tuple(map(machine, names)),
        tuple(job(f"J{number + 1}") for number in range(max(1, operations // 10))),
        start=datetime(2027, 1, 11, 6) if every_rule else None,
        transport=transport,
    )
