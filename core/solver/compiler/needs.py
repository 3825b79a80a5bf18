"""Which kernels a search will call, so that a first start need not wait for the others."""

from core.model.instance import UNLIMITED, with_fleet
from core.solver.compiler.cache import Example
from core.solver.compiler.examples import examples
from core.solver.dispatch.greedy import balance, dispatch
from core.solver.dispatch.simulation import simulate
from core.solver.genetic.generation import advance
from core.solver.graph.arrays import ShopArrays, arrays_of
from core.solver.hybrid.due_date_improver import suits_due_date_tabu
from core.solver.hybrid.first_plans import suits_greedy, suits_targets
from core.solver.hybrid.tabu_improver import suits_tabu
from core.solver.hybrid.window_improver import suits_windows
from core.solver.insertion.slack import find_latest_starts
from core.solver.insertion.slots import find_slot
from core.solver.local import due_date_tabu, extended_tabu, tabu
from core.solver.local.annealing import anneal
from core.solver.local.windows import slide
from core.solver.relaxation.sweep import sweep


def needs_of(arrays: ShopArrays, algorithm: str, is_steady: bool) -> list[Example]:
    """Lists the kernels that a search, or a steady replan, will call. The slowest to compile comes first."""
    needed = _for_shop(arrays, algorithm, is_steady)
    if algorithm == "hybrid" and arrays.shop.vehicles and not is_steady:
        # The hybrid may first plan the shop without its fleet.
        relaxed = arrays_of(with_fleet(arrays.problem.instance, UNLIMITED), arrays.objective)
        needed += [example for example in _for_shop(relaxed, algorithm, False) if example not in needed]
    return sorted(needed, key=lambda example: example.kernel is not anneal)


def _for_shop(arrays: ShopArrays, algorithm: str, is_steady: bool) -> list[Example]:
    is_paper = algorithm != "hybrid" and not is_steady and len(arrays.operations) > 0
    is_hybrid = not is_paper and not is_steady
    by_tabu = is_hybrid and suits_tabu(arrays)
    has_side_constraints = len(arrays.shop.side_constraints) > 0
    is_called = {
        advance: is_paper,
        simulate: not is_paper,
        dispatch: not is_paper and suits_greedy(arrays),
        balance: is_hybrid and suits_greedy(arrays),
        sweep: not is_paper and suits_targets(arrays),
        anneal: not is_paper and not by_tabu,
        tabu.search: by_tabu and not has_side_constraints,
        extended_tabu.search: by_tabu and has_side_constraints,
        slide: by_tabu and suits_windows(arrays),
        due_date_tabu.search: is_hybrid and suits_due_date_tabu(arrays),
        # Only a planner's actions call these.
        find_latest_starts: False,
        find_slot: False,
    }
    # A kernel that is not named here is always needed.
    known = examples(arrays.shop.special_rules is not None)
    return [example for example in known if is_called.get(example.kernel, True)]
