"""What the annealer keeps between slices of work, and how it draws its moves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import blank_ordering
from core.solver.graph.nodes import Graph
from core.solver.graph.random import Rng
from core.solver.graph.shop import NEVER, Cost, Indices, Ordering, Records, record
from core.solver.local.gradients import GRADIENT
from core.solver.local.trial import Trial, new_trial

TAIL_RULES = Rule.TRAVEL | Rule.FLEET | Rule.SETUPS | Rule.WAITS | Rule.SHUTTLES
"""The rules under which the makespan is the longest path, so that a move can be judged by tails."""
STATE = record(
    temperature="f8",
    cooling="f8",  # the temperature is multiplied by e to this with each unit of work
    # The energy's weights:
    pin_weight="f8",
    tardiness_weight="f8",
    makespan_weight="f8",
    completion_weight="f8",
    driving_weight="f8",
    load_weight="f8",
    change_weight="f8",  # on each change of a tool
    steadiness="f8",  # on the difference from an earlier plan
    # How moves are drawn:
    returns="f8",  # the share that put an operation back where it was in that plan
    by_tails="?",  # whether tails hold
    critical="f8",  # the share of nodes taken from a critical path
    route_moves="f8",  # of a trip's moves, the share that swap stretches of routes
    booking_moves="f8",  # of an operation's moves, the share that change only its worker or its tool
    machine_moves="f8",  # of its other moves, the share to another machine
    pair_moves="f8",  # of those, the share that take a neighbouring step along
    swap_moves="f8",  # and the share that send another operation the other way
    run_moves="f8",  # of the rest, the share that move several of the job's events
    reach="f8",  # the scale of a move in time
    places="i8",  # how many places are weighed for a lifted node
    gap_weight="f8",  # in that, the weight of added setups and empty trips
    noise="f8",  # and the most that chance adds
    screening="f8",  # how many times its allowance a move may add in usage cost, and still be timed
    margin="f8",  # by how much its first estimate may exceed its allowance
    refresh="i8",  # after how many kept moves the gradients are updated
    # What the move in hand may not exceed:
    driving="i8",
    makespan="i8",
    # A joint move:
    steps="i8",
    newcomer="i8",  # the node, if any, that must go into the load of the host, or else just after it
    host="i8",
    # A steady search:
    counts_changes="?",  # the changes of tools are part of the difference
    difference="f8",  # from the earlier plan
    price="f8",  # of that difference, in choosing the best plan
    # The best plan:
    best_missed="i8",
    best_tardiness="f8",
    best_makespan="i8",
    best_difference="f8",
    accepted="i8",
)
MOVE_MIX = {  # where tails hold, and where they do not
    "critical": (0.75, 0.75),
    "route_moves": (0.8, 0.25),
    "booking_moves": (0, 0.25),
    "machine_moves": (0.7, 0.58),
    "pair_moves": (0.25, 0.35),
    "swap_moves": (0.3, 0.45),
    "run_moves": (0.45, 0.35),
    "reach": (8, 7),
    "places": (8, 6),
    "gap_weight": (2.5, 1.6),
    "screening": (4, 30),
}
LONGEST_RUN = 24
LARGE_MIX = {"critical": 0.95, "run_moves": 0.15, "swap_moves": 0.3, "reach": 2, "places": 3}
"""Without tails, where the work allows only a few kept moves for each event."""
MEDIUM = 400
"""With more events than this, a move is timed only if its first estimate is within the allowance."""
LARGE = 1500
"""With more events than this, that estimate must also show a gain in tardiness."""
EARLIER = record(end="i8", weight="f8", mode="u4", before="u4")
STEP = record(machine="i8", shift="i8", node="u4", host="u4", if_it_fits="?")


class Annealing(NamedTuple):
    """The settings and the working arrays of one annealing search."""

    state: Records
    trial: Trial
    gradients: Records
    earlier: Records
    """Each node in the plan to keep close to."""
    targets: NDArray[np.int64]
    """Where in time the lifted nodes are to go."""
    steps: Records
    """Those of a joint move."""
    path: Indices
    best: Ordering
    rng: Rng


def new_annealing(arrays: ShopArrays, graph: Graph, rng: Rng) -> Annealing:
    """Makes a search whose mix of moves suits the shop's rules and size."""
    states = np.zeros(1, STATE)
    state = states[0]
    state["by_tails"] = arrays.rules.uses_only(TAIL_RULES)
    for field, (with_tails, without) in MOVE_MIX.items():
        state[field] = with_tails if state["by_tails"] else without
    state["margin"] = NEVER
    state["refresh"] = 1
    state["newcomer"] = NEVER
    if not state["by_tails"] and len(arrays.events) > MEDIUM:
        state["margin"] = 0
        state["refresh"] = 1 + len(arrays.events) // 500
        state["reach"] = 3
        if len(arrays.events) > LARGE:
            if arrays.objective.counts_tardiness:
                state["margin"] = -0.05 * arrays.mean_length
            for field, value in LARGE_MIX.items():
                state[field] = value
    state["reach"] *= arrays.mean_length
    gradients = np.zeros(len(graph.nodes), GRADIENT)
    earlier = np.zeros(len(graph.nodes), EARLIER)
    return Annealing(
        states,
        new_trial(graph),
        gradients,
        earlier,
        np.zeros(LONGEST_RUN + 2, np.int64),
        np.zeros(0 if arrays.shop.special_rules is None else len(graph.nodes), STEP),
        graph.order.copy(),
        blank_ordering(arrays),
        rng,
    )


def begin(annealing: Annealing, ordering: Ordering, cost: Cost, difference: float = 0) -> None:
    """Makes `ordering` the search's current and best plan. It must have been built in the graph."""
    state = annealing.state[0]
    state["best_missed"], state["best_tardiness"], state["best_makespan"] = cost
    state["best_difference"] = state["difference"] = difference
    annealing.trial.order[:] = annealing.best.order[:] = ordering.order
    annealing.best.mode[:] = ordering.mode
    annealing.best.loading[: len(ordering.loading)] = ordering.loading
