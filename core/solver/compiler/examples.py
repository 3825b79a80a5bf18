"""An example call of every kernel, which tells the compiler the types of its arguments."""

from typing import Any

import numpy as np

from core.model.instance import Instance, Job, Machine, Operation
from core.model.settings import Settings
from core.solver.dispatch.greedy import Queue, Weights, balance, dispatch
from core.solver.dispatch.simulation import simulate
from core.solver.dispatch.state import new_simulation
from core.solver.genetic.encoding import new_code
from core.solver.genetic.generation import advance
from core.solver.genetic.population import IMPROVED, new_population_arrays, steps_at
from core.solver.graph.arrays import arrays_of
from core.solver.graph.building import build, read_starts
from core.solver.graph.candidates import blank_ordering
from core.solver.graph.nodes import new_graph
from core.solver.graph.random import new_rng
from core.solver.local import due_date_tabu, tied_tabu
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import new_annealing
from core.solver.local.tabu import new_tabu, search
from core.solver.local.windows import slide


def example_calls(with_extras: bool = False) -> dict[str, list[tuple[Any, ...]]]:
    """Each kernel with arguments of the right types, in groups that share code.

    A shop with `extras` has other types, and needs only dispatching, annealing and the paper's algorithm.
    """
    machine = Machine("A", capacity=1 if with_extras else None)
    arrays = arrays_of(Instance((machine,), (Job("J", (Operation({"A": 1}),)),)))
    shop, graph, ordering = arrays.shop, new_graph(arrays.blank, arrays.events), blank_ordering(arrays)
    ticks, numbers, stop, rng = np.zeros(1, np.int64), np.zeros(1), np.zeros(1, np.bool_), new_rng(0)
    indices, members = arrays.events, new_population_arrays(arrays, Settings(), IMPROVED, 0)
    annealing = [(anneal, shop, graph, new_annealing(arrays, graph, rng), 0, stop)]
    building = [
        (build, shop, graph, ordering, ticks, False),
        (read_starts, shop, graph.nodes, indices, ticks),
        (simulate, shop, graph, new_simulation(arrays)),
        (advance, shop, graph, new_code(arrays), members, steps_at([]), False, stop),
    ]
    if with_extras:
        return {"annealing-extras": annealing, "building-extras": building}
    greedy = (
        dispatch,
        shop,
        graph,
        Weights(0.0, 0.0, 0.0, 0.0, False),
        Queue(indices, 0, numbers, indices),
        rng,
    )
    outlook = due_date_tabu.new_outlook(shop, len(graph.nodes))
    return {
        "annealing": annealing,
        "building": [*building, greedy],
        "tabu": [
            (search, shop, graph, new_tabu(shop, ordering, rng), 0, stop),
            (tied_tabu.search, shop, graph, tied_tabu.new_tabu(shop, ordering, rng), 0, stop),
            (due_date_tabu.search, shop, graph, new_tabu(shop, ordering, rng), outlook, 0, stop),
            (slide, shop, graph, new_tabu(shop, ordering, rng), 0, 0),
            (balance, shop, indices, indices, numbers, 0.0, rng),
        ],
    }
