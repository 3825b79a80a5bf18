"""Seeded random shops that mix any of the rules."""

import random
from datetime import datetime

from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Transport

RULES = ("travel", "station", "return", "fleet", "zero", "decimals", "orders", "setups", "shifts", "downtime")
FAMILIES = ("x", "y", "z")


def random_shop(seed, jobs=4, steps=3, machines=3, rules=None):
    """Up to `steps` operations a job. With no `rules` given, each is on or off by chance."""
    rng = random.Random(seed)
    on = {rule for rule in RULES if rng.random() < 0.5} if rules is None else set(rules)
    names = [f"M{number + 1}" for number in range(machines)]

    def time(most=9):
        if "zero" in on and rng.random() < 0.2:
            return 0
        return rng.randint(1, most * 1000) / 1000 if "decimals" in on else rng.randint(1, most)

    def machine(name):
        shifts = [
            Shift(
                tuple(rng.sample(DAYS, rng.randint(3, 7))),
                f"{rng.randrange(24):02}:00",
                f"{rng.randrange(24):02}:30",
            )
            for _ in range(rng.randint(0, 2) * ("shifts" in on))
        ]
        begins = [rng.randint(-3, 25) for _ in range(rng.randint(0, 2) * ("downtime" in on))]
        pairs = FAMILIES if "setups" in on and rng.random() < 0.8 else ()
        setups = {a: {b: time(6) for b in pairs if rng.random() < 0.7} for a in pairs}
        return Machine(
            name, shifts=shifts, downtime=[(t, t + rng.randint(1, 6)) for t in begins], setups=setups
        )

    def operation():
        choices = rng.sample(names, rng.randint(1, min(machines, 2 + (machines > 3))))
        return Operation({name: time() for name in choices}, fixed=rng.choice((0, 0, 2)) * ("orders" in on))

    def job(name):
        operations = [operation() for _ in range(rng.randint(1, steps))]
        family = rng.choice(FAMILIES) if "setups" in on else None
        if "orders" not in on:
            return Job(name, operations, family=family)
        due = rng.choice((None, rng.randint(-5, 30), rng.randint(5, 40)))
        order = {
            "quantity": rng.randint(1, 2),
            "release": rng.randint(-4, 8),
            "weight": rng.choice((1, 2, 0.5)),
        }
        return Job(name, operations, family=family, due=due, **order)

    transport = None
    if on & {"travel", "station", "return", "fleet"}:
        station = rng.choice(("LU", "LU", names[0])) if on & {"station", "return"} else None
        places = [*names, "LU"]
        rng.shuffle(places)
        transport = Transport(
            places,
            [[time(6) for _ in places] for _ in places],
            station=station,
            return_to_station="return" in on,
            vehicles=rng.randint(1, 2) if "fleet" in on else None,
        )
    return Instance(
        [machine(name) for name in names],
        [job(f"J{number + 1}") for number in range(jobs)],
        time_unit="h" if "shifts" in on else "min",
        start=datetime(2027, 1, rng.randint(11, 17), rng.randrange(24), 20) if "shifts" in on else None,
        transport=transport,
    )
