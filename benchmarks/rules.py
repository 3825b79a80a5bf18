"""The baseline for due dates: our own dispatching rule, with no search."""

from itertools import product

from core.model.instance import Instance
from core.model.objective import TARDINESS
from core.model.schedule import Schedule
from core.solver.compiler.warm_up import warm_up
from core.solver.dispatch.priorities import Dispatcher, Policy, Priorities
from core.solver.finishing.checking import checked_schedule
from core.solver.graph.arrays import arrays_of, set_prices

POLICIES = [
    Policy(look=look, lead=lead, size=size, brevity=1 - size, setup=setup)
    for look, lead, size, setup in product((3, 8), (1.2, 2), (0.7, 1), (0.25, 0.8))
]


def dispatched(instance: Instance) -> Schedule:
    """Plans in time order by apparent tardiness cost with setups, and returns the best of 16 settings."""
    warm_up()
    arrays = arrays_of(instance, TARDINESS)
    set_prices(arrays)
    dispatcher = Dispatcher(arrays, Priorities(arrays))
    dispatcher.simulate(min(POLICIES, key=dispatcher.simulate))
    return checked_schedule(arrays, dispatcher.plan())
