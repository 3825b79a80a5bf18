"""The annealer's moves on AGV routes: two stretches of trips change places."""

from typing import Any

from core.solver.compiler.cache import inline, int64, routine
from core.solver.graph.nodes import Graph, arrival, gap_between, job_tail
from core.solver.graph.random import Rng, below, other_than
from core.solver.graph.shop import Records, Shop
from core.solver.local.reinsertion import last_ending_by
from core.solver.local.trial import Trial, connect

LONGEST_STRETCH = 7
FURTHEST_OFFSET = 3


@inline
def _empty(shop: Shop, nodes: Records, first: int, second: int) -> int:
    return gap_between(shop, shop.machines, nodes[first]["exit"], nodes[second]["entry"])


@inline
def _stretch(shop: Shop, nodes: Records, first: int, count: int) -> tuple[int, int, int]:
    """Up to `count` trips from `first`: the last one, the driving from end to end, and a bit for each job."""
    last = first
    driving = nodes[first]["length"]
    jobs = 1 << (shop.events[first]["job"] % 61)
    for _ in range(count - 1):
        if nodes[last]["after"] >= shop.anchors:
            break
        last = nodes[last]["after"]
        driving += nodes[last]["gap"] + nodes[last]["length"]
        jobs |= 1 << (shop.events[last]["job"] % 61)
    return last, driving, jobs


@inline
def _through(shop: Shop, nodes: Records, before: int, first: int, last: int, driving: int, after: int) -> int:
    leaves = max(arrival(nodes, first), nodes[before]["end"] + _empty(shop, nodes, before, first))
    return (
        leaves + driving + max(job_tail(nodes, last), _empty(shop, nodes, last, after) + nodes[after]["tail"])
    )


@inline
def _some(rng: Rng, most: int) -> int:
    """From 1 to `most`, mostly few."""
    return 1 + below(rng, 1 + below(rng, most))


@routine
def swap_in_route(shop: Shop, nodes: Records, trial: Trial, trip: int, limits: Any, rng: Rng) -> bool:
    """Swaps the stretch that begins with `trip` with the next one.

    Gives False if that exceeds the `limits`.
    """
    end_one, driving_one, jobs_one = _stretch(shop, nodes, trip, _some(rng, LONGEST_STRETCH))
    two = nodes[end_one]["after"]
    if two >= shop.anchors:
        return False
    end_two, driving_two, jobs_two = _stretch(shop, nodes, two, _some(rng, LONGEST_STRETCH))
    before = nodes[trip]["before"]
    after = nodes[end_two]["after"]
    between = _empty(shop, nodes, end_two, trip)
    added = _empty(shop, nodes, before, two) + between + _empty(shop, nodes, end_one, after)
    added -= nodes[trip]["gap"] + nodes[two]["gap"] + nodes[after]["gap"]
    if jobs_one & jobs_two or added > limits["driving"]:
        return False
    if (
        _through(shop, nodes, before, two, end_one, driving_one + between + driving_two, after)
        > limits["makespan"]
    ):
        return False
    connect(shop, nodes, trial, before, two)
    connect(shop, nodes, trial, end_two, trip)
    connect(shop, nodes, trial, end_one, after)
    return True


@routine
def swap_between_routes(shop: Shop, graph: Graph, trial: Trial, trip: int, limits: Any, rng: Rng) -> bool:
    """Swaps the stretch that begins with `trip` with one of another AGV, which may be empty.

    Both stretches may be all the rest of their routes. The trips keep their old `resource`: see `relabel`.
    """
    nodes = graph.nodes
    own = int64(nodes[trip]["resource"])
    other = other_than(rng, shop.machines, shop.vehicles, own)
    before_one = nodes[trip]["before"]
    before_two = last_ending_by(shop, graph, other, nodes[before_one]["end"], int64(nodes[trip]["rank"]))
    later = below(rng, 2)
    for _ in range(_some(rng, FURTHEST_OFFSET) - 1):
        step = nodes[before_two]["after"] if later else nodes[before_two]["before"]
        if (step if later else before_two) < shop.anchors:
            before_two = step
    two = nodes[before_two]["after"]
    kind = below(rng, 8)

    if kind == 0:
        end_one = nodes[shop.anchors + own]["before"]
        end_two = nodes[shop.anchors + other]["before"]
        to_two = _empty(shop, nodes, before_one, two)
        to_one = _empty(shop, nodes, before_two, trip)
        added = to_one + to_two - nodes[trip]["gap"] - nodes[two]["gap"]
        longest = max(
            nodes[before_one]["end"] + to_two + nodes[two]["tail"],
            nodes[before_two]["end"] + to_one + nodes[trip]["tail"],
        )
    else:
        end_one, driving, _ = _stretch(shop, nodes, trip, _some(rng, LONGEST_STRETCH))
        after_one = nodes[end_one]["after"]
        end_two = before_two
        if kind <= 2 or two >= shop.anchors:
            added = _empty(shop, nodes, before_one, after_one)
            longest = nodes[before_one]["end"] + added + nodes[after_one]["tail"]
        else:
            end_two, driving_two, _ = _stretch(shop, nodes, two, _some(rng, LONGEST_STRETCH))
            added = (
                _empty(shop, nodes, before_one, two)
                + _empty(shop, nodes, end_two, after_one)
                - nodes[two]["gap"]
            )
            longest = _through(shop, nodes, before_one, two, end_two, driving_two, after_one)
        after_two = nodes[end_two]["after"]
        added += _empty(shop, nodes, before_two, trip) + _empty(shop, nodes, end_one, after_two)
        added -= nodes[trip]["gap"] + nodes[after_one]["gap"] + nodes[after_two]["gap"]
        longest = max(longest, _through(shop, nodes, before_two, trip, end_one, driving, after_two))
    if added > limits["driving"] or longest > limits["makespan"]:
        return False

    after_one = nodes[end_one]["after"]
    after_two = nodes[end_two]["after"]
    if end_two == before_two:
        connect(shop, nodes, trial, before_one, after_one)
    else:
        connect(shop, nodes, trial, before_one, two)
        connect(shop, nodes, trial, end_two, after_one)
    connect(shop, nodes, trial, before_two, trip)
    connect(shop, nodes, trial, end_one, after_two)
    return True


@routine
def relabel(shop: Shop, nodes: Records) -> None:
    """Tells each trip whose route it is now in. That takes long, so it waits until a swap is kept."""
    for vehicle in range(shop.machines, shop.machines + shop.vehicles):
        trip = nodes[shop.anchors + vehicle]["after"]
        while trip < shop.anchors:
            nodes[trip]["mode"] = nodes[trip]["resource"] = vehicle
            trip = nodes[trip]["after"]
