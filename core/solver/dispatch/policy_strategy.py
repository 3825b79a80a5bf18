"""An evolution strategy for the dispatching rule's settings.

A simulation is chaotic: a tiny change of a setting moves the cost by a few per cent. So a search that keeps
the best try mostly keeps luck. This one moves towards the mean of each generation's best tries.
"""

import numpy as np

from core.solver.dispatch.priorities import Policy
from core.solver.graph.shop import NEVER, Cost

PAIRS = 4
"""A generation has so many pairs of opposite tries."""
PARENTS = 2
SPREAD = 0.4
"""Of the logarithm of each setting."""


class PolicyStrategy:
    """Call `ask` for a generation's policies, and then `tell` with their costs."""

    def __init__(self, policy: Policy, random: np.random.Generator) -> None:
        self._mean = np.log(policy)
        self._random = random
        self._tries = np.zeros((0, len(policy)))
        self.best_cost = Cost(NEVER, 0, NEVER)

    def ask(self) -> list[Policy]:
        """Draws the next generation."""
        steps = SPREAD * self._random.normal(size=(PAIRS, len(self._mean)))
        self._tries = self._mean + np.concatenate([steps, -steps])
        return [Policy.within_limits(np.exp(values)) for values in self._tries]

    def tell(self, costs: list[Cost]) -> None:
        """Moves towards the generation's best policies."""
        parents = sorted(range(len(costs)), key=costs.__getitem__)[:PARENTS]
        self._mean = np.log(Policy.within_limits(np.exp(self._tries[parents].mean(axis=0))))
        self.best_cost = min(self.best_cost, *costs)
