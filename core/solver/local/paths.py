"""Heads, tails and critical paths."""

from core.solver.compiler.cache import inline, routine, uint32, uint64
from core.solver.graph.nodes import arrival, completion, job_tail
from core.solver.graph.random import Rng, below, word
from core.solver.graph.shop import Indices, Records, Shop
from core.solver.graph.timing import critical_predecessor


@inline
def plain_end(nodes: Records, node: int) -> int:
    """Gives a node's end in a shop with no rules beyond lags and gaps."""
    own = nodes[node]
    return max(arrival(nodes, node), nodes[own["before"]]["end"] + own["gap"]) + own["length"]


@routine
def update_ends(nodes: Records, order: Indices, first: int) -> None:
    """Times the events from rank `first` on, by `plain_end`."""
    for node in order[first:]:
        nodes[node]["end"] = plain_end(nodes, node)


@routine
def update_tails(nodes: Records, order: Indices, last: int) -> None:
    """Works out the tails from rank `last` back to the beginning."""
    for rank in range(last, -1, -1):
        node = order[uint64(rank)]
        own = nodes[node]
        after = nodes[nodes[node]["after"]]
        own["tail"] = own["length"] + max(job_tail(nodes, node), after["gap"] + after["tail"])


@inline
def last_sink(jobs: Records, nodes: Records, rng: Rng) -> int:
    """Draws the sink of one of the jobs that end last."""
    latest = -1
    count = 0
    for job in jobs:
        latest = max(latest, completion(nodes, job["sink"]))
    sink = jobs[0]["sink"]
    for job in jobs:
        if completion(nodes, job["sink"]) == latest:
            count += 1
            if count == 1 or not below(rng, count):
                sink = job["sink"]
    return sink


@routine
def trace_path(shop: Shop, nodes: Records, last: int, low: int, rng: Rng, path: Indices) -> int:
    """Fills `path` with `last` and the events from rank `low` on that hold it up, and counts them.

    Chance decides ties.
    """
    node = uint32(last)
    count = 0
    coins = word(rng)
    while low <= nodes[node]["rank"] < len(path):
        path[count] = node
        count += 1
        node = critical_predecessor(shop, nodes, node, (coins >> (count % 61)) & 1 > 0)[0]
    return count
