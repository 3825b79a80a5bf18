"""An example call of every kernel, which tells the compiler the types of its arguments."""

from functools import cache

import numpy as np

from core.model.instance import Instance, Job, Machine, Operation
from core.model.settings import Settings
from core.solver.compiler.cache import Example
from core.solver.dispatch.greedy import Queue, Weights, balance, dispatch
from core.solver.dispatch.simulation import simulate
from core.solver.dispatch.state import new_simulation
from core.solver.fleet.state import RoadTables, new_fleet
from core.solver.genetic.encoding import new_code
from core.solver.genetic.generation import advance
from core.solver.genetic.population import IMPROVED, new_population_arrays, steps_at
from core.solver.graph.arrays import ShopArrays, arrays_of
from core.solver.graph.building import build, read_starts
from core.solver.graph.candidates import blank_ordering
from core.solver.graph.nodes import new_graph
from core.solver.graph.random import new_rng
from core.solver.graph.shop import table
from core.solver.insertion.slack import find_latest_starts
from core.solver.insertion.slots import BEFORE_ALL, CANDIDATE, find_slot
from core.solver.local import due_date_tabu, extended_tabu
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import new_annealing
from core.solver.local.tabu import new_tabu, search
from core.solver.local.windows import slide
from core.solver.relaxation.periods import Periods
from core.solver.relaxation.sweep import sweep
from core.solver.relaxation.tables import new_relaxation


@cache
def examples(with_special_rules: bool) -> tuple[Example, ...]:
    """Lists each kernel with arguments of the right types. What a small, plain shop needs comes first.

    A shop with special rules has other types, and needs only dispatching, annealing and the paper's
    algorithm.
    """
    arrays = _example_arrays(with_special_rules)
    shop = arrays.shop
    indices = arrays.events
    graph = new_graph(arrays.blank, indices)
    ordering = blank_ordering(arrays)
    ticks = np.zeros(1, np.int64)
    numbers = np.zeros(1)
    stop = np.zeros(1, np.bool_)
    rng = new_rng(0)
    members = new_population_arrays(arrays, Settings(), IMPROVED, 0)
    problem = arrays.problem
    relaxation, _rows = new_relaxation(arrays, Periods(problem, 1, 1), problem.tasks.pinned_start)
    first_plans = [
        (simulate, shop, graph, new_simulation(arrays)),
        (build, shop, graph, ordering, ticks, False),
        (read_starts, shop, graph.nodes, indices, ticks),
    ]
    searches = [
        (anneal, shop, graph, new_annealing(arrays, graph, rng), 0, stop),
        (advance, shop, graph, new_code(arrays), members, steps_at([]), False, stop),
        (sweep, relaxation, indices),
    ]
    flags = np.zeros(1, np.bool_)
    insertion = [
        (find_latest_starts, shop, graph.nodes, indices, flags, ticks),
        (find_slot, shop, graph.nodes, ticks, 0, table(CANDIDATE, 1), (0, 0), BEFORE_ALL),
    ]
    if with_special_rules:
        return tuple(Example(*call, variant="+special") for call in (*first_plans, *searches, *insertion))
    tabu = new_tabu(shop, ordering, rng)
    plain_shops = [
        (dispatch, shop, graph, Weights(0.0, 0.0, 0.0, 0.0, False), Queue(indices, 0, numbers, indices), rng),
        (search, shop, graph, tabu, 0, stop),
        (balance, shop, indices, indices, numbers, 0.0, rng),
    ]
    other_fast_paths = [
        (extended_tabu.search, shop, graph, extended_tabu.new_tabu(shop, ordering, rng), 0, stop),
        (
            due_date_tabu.search,
            shop,
            graph,
            tabu,
            due_date_tabu.new_job_tails(shop, len(graph.nodes)),
            0,
            stop,
        ),
        (slide, shop, graph, tabu, 0, 0),
    ]
    return tuple(
        Example(*call) for call in (*first_plans, *plain_shops, *searches, *insertion, *other_fast_paths)
    )


@cache
def fleet_example(with_special_rules: bool) -> Example:
    """Gives the example of the simulation with a fleet on call. It is compiled only when it is used."""
    arrays = _example_arrays(with_special_rules)
    run = new_simulation(arrays)._replace(fleet=new_fleet(arrays.shop, RoadTables(), 0))
    graph = new_graph(arrays.blank, arrays.events)
    return Example(
        simulate, arrays.shop, graph, run, variant="+fleet+special" if with_special_rules else "+fleet"
    )


def every_example() -> tuple[Example, ...]:
    """Lists all the kernels that a bundle ships."""
    return (*examples(False), *examples(True), fleet_example(False), fleet_example(True))


def _example_arrays(with_special_rules: bool) -> ShopArrays:
    machine = Machine("A", capacity=1 if with_special_rules else None)
    return arrays_of(Instance((machine,), (Job("J", (Operation({"A": 1}),)),)))
