"""Writes down the steps of a joint move."""

from core.solver.compiler.cache import inline, uint64
from core.solver.graph.shop import ANY, Shop
from core.solver.local.annealing_state import Annealing

NO_HOST = ANY


@inline
def can_occupy(shop: Shop, node: int, machine: int) -> bool:
    """Whether the operation can be in that machine's ring."""
    event = shop.events[node]
    for mode in shop.modes[event["first_mode"] : event["first_mode"] + event["mode_count"]]:
        if mode["resource"] == machine:
            return machine < shop.machines
    return False


@inline
def send_to_machine(annealing: Annealing, node: int, machine: int, shift: int) -> None:
    """Adds a step that takes the node to a good place on that machine, about `shift` later."""
    state = annealing.state[0]
    step = annealing.steps[uint64(state["steps"])]
    step["node"] = node
    step["host"] = NO_HOST
    step["machine"] = machine
    step["shift"] = shift
    state["steps"] += 1


@inline
def send_to_host(annealing: Annealing, node: int, host: int, if_it_fits: bool) -> None:
    """Adds a step that takes the node into the load of `host`, or just after it if that is in no oven."""
    state = annealing.state[0]
    step = annealing.steps[uint64(state["steps"])]
    step["node"] = node
    step["host"] = host
    step["if_it_fits"] = if_it_fits
    state["steps"] += 1
