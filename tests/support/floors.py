"""Small floors, drawn by hand or at random."""

import random
from dataclasses import replace

from core.layout.ways import Network, with_floor_times
from core.model.floor import Aisle, Floor
from core.model.instance import Instance, Job, Machine, Operation, Transport


def drawn_shop(routes, spots, aisles, chargers=(), battery=None, **transport):
    """A job for each route, such as "AB", with steps of 1 s. AGVs do 1 m/s. A "#" marks a junction."""
    places = tuple(name for name in spots if not name.startswith("#"))
    junctions = {name: spot for name, spot in spots.items() if name not in places}
    floor = Floor(junctions=junctions, aisles=tuple(aisles), chargers=chargers, battery=battery)
    shop = Instance(
        tuple(Machine(name) for name in places if name != transport.get("station")),
        tuple(
            Job(f"J{at}", tuple(Operation({name: 1}) for name in route)) for at, route in enumerate(routes, 1)
        ),
        time_unit="s",
        transport=Transport(places, (), positions=spots, speed=1, floor=floor, **transport),
    )
    return with_floor_times(Network(shop))


def on_random_floor(shop, seed):
    """A ring through all points, so that none is cut off, and aisles of every kind across it."""
    rng = random.Random(seed)
    places = shop.transport.places
    spots = {name: (rng.randint(0, 60), rng.randint(0, 30)) for name in places}
    junctions = {f"#{at}": (rng.randint(0, 60), rng.randint(0, 30)) for at in range(rng.randint(0, 6))}
    ring = rng.sample([*spots, *junctions], len(spots) + len(junctions))

    def aisle(origin, goal, closed=False):
        return Aisle(
            origin,
            goal,
            one_way=rng.random() < 0.3,
            wide=rng.random() < 0.2,
            closed=closed,
            length=rng.choice([None, None, None, 0, 25.5]),
            speed=rng.choice([None, None, 7]),
            blocks=tuple(name for name in "xy" if rng.random() < 0.2),
        )

    aisles = [aisle(name, ring[at - 1]) for at, name in enumerate(ring)]
    aisles += [aisle(*rng.sample(ring, 2), closed=rng.random() < 0.2) for _chord in range(rng.randint(0, 4))]
    floor = Floor(
        junctions=junctions, aisles=tuple(aisles), chargers=tuple(rng.sample(ring, rng.randint(1, 2)))
    )
    transport = replace(
        shop.transport, positions=spots, speed=20, floor=floor, handling=rng.choice([0, 0.5, 3])
    )
    return with_floor_times(Network(replace(shop, transport=transport)))
