"""The annealer's weights and temperature, which follow from what holds the plan up.

The numbers are empirical: they rest on trial runs over the sets in docs/benchmarks.md, and on no theory.
Judge a change to them with `benchmarks.quality`, on the half of each set that was not used to choose it.
"""

from typing import Any

import numpy as np

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Records

CHANGE_HEAT = 0.1
"""What a change of a tool adds to the energy, as a share of full heat."""


def set_weights(arrays: ShopArrays, nodes: Records, state: Any, for_due_dates: bool) -> float:
    """Sets the energy's weights, and gives the temperature of full heat.

    That is the lowest at which a search forgets its first plan.
    """
    shop = arrays.shop
    events = nodes[arrays.events]
    busy = np.bincount(events["resource"], events["length"] + events["gap"], shop.unoccupied)
    driving = float(busy[shop.machines :][: shop.vehicles].sum())
    per_vehicle = driving / max(1, shop.vehicles)
    fleet_use = min(1.0, per_vehicle / max(1, state["best_makespan"] - arrays.problem.past.begin))
    # From 0 where machines are the bottleneck, to 1 where the fleet is.
    by_fleet = float(np.clip(2 * (per_vehicle / max(1, busy[: shop.machines].max()) - 0.8), 0, 1))

    heat = arrays.mean_length * (0.75 if for_due_dates else 0.12)
    if by_fleet:
        served = np.bincount(events["resource"], minlength=shop.unoccupied)
        trips = served[shop.machines : shop.machines + shop.vehicles].sum()
        fleet_heat = (1.0 if for_due_dates else 0.33) * driving / max(1, trips)
        heat = heat ** (1 - by_fleet) * fleet_heat**by_fleet

    jobs = len(shop.jobs)
    state["pin_weight"] = 20 + 200 * jobs if shop.counts_tardiness else 20
    state["tardiness_weight"] = (1 if for_due_dates else 10) / (shop.jobs["weight"].mean() or 1)
    state["makespan_weight"] = 0.02 if for_due_dates else 1
    state["completion_weight"] = 0.016 if for_due_dates else 0.04 / jobs
    state["load_weight"] = (0.35 if for_due_dates else 0.2) / shop.machines
    light_fleet = (0.2 if for_due_dates else 0.6) * fleet_use
    state["driving_weight"] = (light_fleet * (1 - by_fleet) + 0.7 * by_fleet) / max(1, shop.vehicles)
    state["change_weight"] = CHANGE_HEAT * heat
    state["route_moves"] = 0.8 if state["by_tails"] else 0.25 + 0.55 * by_fleet
    state["noise"] = heat * (0.4 if for_due_dates else 1.2)
    return max(heat, 1e-3)
