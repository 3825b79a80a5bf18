"""Seeded random shops that mix any of the rules."""

import random
from dataclasses import replace
from datetime import datetime

from core.model.capabilities import Capabilities
from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Tool, Transport, Worker
from core.model.validation import validate

RULES = ("travel", "station", "return", "fleet", "zero", "decimals", "orders", "setups", "shifts", "downtime")
PLANT_RULES = (
    "centres",
    "waits",
    "outside",
    "assemblies",
    "workers",
    "setters",
    "speeds",
    "tools",
    "overtime",
    "handling",
)
PROCESS_RULES = (
    "releases",
    "scrap",
    "families",
    "cycles",
    "holds",
    "ovens",
    "overlap",
    "unattended",
    "loads",
    "changes",
    "repairs",
)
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


def random_plant(seed, jobs=4, steps=3, machines=3, rules=None):
    """A `random_shop` with the rules of format version 2 too."""
    rng = random.Random(f"plant {seed}")
    on = {rule for rule in PLANT_RULES if rng.random() < 0.5} if rules is None else set(rules)
    shop = random_shop(seed, jobs, steps, machines, rules)
    # Random shifts may never meet, which is refused.
    return next(plant for _try in range(50) if not validate(plant := _plant(shop, on, rng)))


def _plant(shop, on, rng):
    def maybe(rule, chance=0.4):
        return rule in on and rng.random() < chance

    def spans(rule):
        begins = [rng.randint(-2, 30) for _ in range(rng.randint(0, 2) * (rule in on))]
        return [(begin, begin + rng.randint(1, 9)) for begin in begins]

    def machine(old):
        outside = maybe("outside", 0.3)
        return replace(
            old,
            centre="C" if not outside and maybe("centres", 0.7) else None,
            unlimited=outside,
            setups={} if outside else old.setups,
            tending="fixed" if maybe("setters", 0.6) else "all",
            overtime=spans("overtime"),
        )

    machines = [machine(old) for old in shop.machines]
    centre = [m.name for m in machines if m.centre]
    inside = [m.name for m in machines if not m.unlimited] + ["C"] * bool(centre)

    def worker(name):
        hours = rng.choice(random_shop(rng.random(), rules=("shifts", "downtime")).machines)
        return Worker(
            name,
            rng.sample(inside, rng.randint(1, min(3, len(inside)))),
            shifts=hours.shifts if shop.start and rng.random() < 0.6 else (),
            downtime=hours.downtime if any(m.downtime for m in machines) else (),
            overtime=spans("overtime"),
        )

    staffed = inside and on & {"workers", "setters", "speeds"}
    workers = [
        worker(f"W{number + 1}") for number in range(rng.randint(1, 2 + len(machines) // 4) * bool(staffed))
    ]
    tools = [Tool("T1"), Tool("T2", count=2)] * ("tools" in on)
    ranks = rng.sample([job.name for job in shop.jobs], len(shop.jobs))

    def awaited(job, chance):
        earlier = ranks[: ranks.index(job.name)]
        return (
            rng.sample(earlier, min(len(earlier), rng.randint(1, 2))) if maybe("assemblies", chance) else ()
        )

    def operation(job, old):
        times, by_worker = dict(old.times), {}
        if centre and maybe("centres"):
            times = {"C": rng.randint(1, 9)} | dict(list(times.items())[: rng.randint(0, 1)])
        for own in machines:
            crew = [w.name for w in workers if {own.name, own.centre} & set(w.machines)]
            if crew and own.name in times and own.tending == "all" and maybe("speeds", 0.7):
                by_worker[own.name] = {
                    w: rng.randint(0, 9) for w in rng.sample(crew, rng.randint(1, len(crew)))
                }
        return replace(
            old,
            times=times,
            fixed=rng.randint(0, 3) if "setters" in on else old.fixed,
            fixed_by_machine={rng.choice(list(times)): rng.randint(0, 4)} if maybe("centres") else {},
            per=3 if maybe("centres", 0.2) else 1,
            wait=rng.randint(1, 6) * maybe("waits"),
            after=awaited(job, 0.2),
            by_worker=by_worker,
            tool=rng.choice(tools).name if maybe("tools", 0.6) else None,
        )

    jobs = [
        replace(job, operations=[operation(job, step) for step in job.operations], after=awaited(job, 0.4))
        for job in shop.jobs
    ]
    transport = shop.transport and replace(shop.transport, handling=rng.randint(1, 2) * ("handling" in on))
    return replace(shop, machines=machines, jobs=jobs, workers=workers, tools=tools, transport=transport)


def random_works(seed, jobs=4, steps=3, machines=3, rules=None):
    """A `random_plant` with the rules of format version 3 too."""
    rng = random.Random(f"works {seed}")
    on = {rule for rule in PROCESS_RULES if rng.random() < 0.5} if rules is None else set(rules)
    plant = random_plant(seed, jobs, steps, machines, rules)
    return next(works for _try in range(50) if not validate(works := _works(plant, on, rng)))


def _works(plant, on, rng):
    def maybe(rule, chance=0.4):
        return rule in on and rng.random() < chance

    machines = [
        replace(
            machine,
            capacity=rng.choice((2, 3, 4.5)) if not machine.unlimited and maybe("ovens", 0.5) else None,
            unattended=maybe("unattended", 0.3),
        )
        for machine in plant.machines
    ]
    shop = Capabilities(replace(plant, machines=machines))
    workers = [
        replace(
            worker,
            machines=[m for name in worker.machines for m in shop.members(name) if m not in shop.ovens],
        )
        for worker in plant.workers
    ]
    shop = Capabilities(replace(plant, machines=machines, workers=workers))
    needs_family = any(machine.setups for machine in machines)

    def operation(old):
        step = replace(old, size=rng.choice((1, 1, 1, 0.5, 2, 3)) if "ovens" in on else 1)
        step = step if shop.machines_for(step) else old
        uses_oven = any(name in shop.ovens for name in shop.machines_for(step))
        step = replace(
            step,
            release=rng.randint(-3, 20) if maybe("releases", 0.3) else None,
            quantity=rng.choice((1, 2, 3, 1.5)) if maybe("scrap", 0.3) else None,
            family=rng.choice(FAMILIES[:2]) if maybe("families") else None,
            whole_cycles=maybe("cycles", 0.2),
            on_hold=maybe("holds", 0.1),
            unattended=not uses_oven and maybe("unattended", 0.3),
            tool=None if uses_oven else step.tool,
        )
        own_times = step.by_worker.items()
        return replace(
            step,
            by_worker={m: times for m, times in own_times if shop.crews[m] and shop.worker_stays(step, m)},
        )

    def flows(step):
        takes_many = (name in shop.ovens or shop.machines[name].unlimited for name in shop.machines_for(step))
        return not step.whole_cycles and not any(takes_many)

    def job(old):
        steps = [operation(step) for step in old.operations]
        for at in range(len(steps) - 1):
            if flows(steps[at]) and flows(steps[at + 1]) and maybe("overlap", 0.7):
                steps[at] = replace(steps[at], send_ahead=rng.choice((1, 1, 2, 0.5, 9)))
        return replace(
            old,
            operations=steps,
            quantity=rng.choice((2, 3, 2.5)) if on & {"overlap", "loads", "scrap"} else old.quantity,
            family=FAMILIES[0] if needs_family and maybe("ovens", 0.6) else old.family,
            per_trip=rng.choice((1, 2, 1.5)) if maybe("loads", 0.6) else None,
        )

    def tool(old):
        begins = [rng.randint(-2, 25) for _ in range(rng.randint(0, 2) * ("repairs" in on))]
        downtime = [(begin, begin + rng.randint(1, 9)) for begin in begins]
        return replace(old, change=rng.randint(1, 5) * ("changes" in on), downtime=downtime)

    jobs = [job(old) for old in plant.jobs]
    return replace(plant, machines=machines, workers=workers, jobs=jobs, tools=[*map(tool, plant.tools)])


def with_due_dates(shop):
    """Each job is due when it would end in an empty shop without travel, so most are late."""
    jobs = (
        replace(job, due=sum(min(step.times.values()) for step in job.operations), weight=1 + at % 3)
        for at, job in enumerate(shop.jobs)
    )
    return replace(shop, jobs=tuple(jobs))
