"""The charge levels at which a fleet acts, and whether its battery can serve the floor at all."""

from typing import Any, NoReturn

import numpy as np

from core.i18n import _
from core.model.floor import LOW_CHARGE
from core.model.problems import InputError, Problem
from core.model.ticks import TICKS_PER_UNIT
from core.model.wording import duration
from core.problem.data import Column
from core.solver.fleet.roads import Roads, fine
from core.solver.fleet.state import FINE, NONE

RECHARGED = 0.5
TOP_UP = 0.8
"""Shares of a full battery. `state.MANAGER` says what each does."""


def set_battery(manager: Any, roads: Roads, trips: Column, parking_places: Column) -> None:
    """Sets the manager's charge levels, or raises InputError if an AGV could be stranded.

    `trips` has a row for each trip, with its origin and its goal.
    """
    battery = roads.network.floor.battery
    if battery is None:
        return
    tables = roads.tables
    if not len(tables.chargers):
        _refuse(_("AGVs have a battery, but can reach no place that charges"))
    capacity = fine(battery.running_time)
    to_charger = tables.points["to_charger"]
    for point in parking_places[parking_places != NONE].tolist():
        if to_charger[point] > capacity:
            _refuse(
                _('a full battery does not reach a charger from "{name}"').format(name=roads.names[point])
            )
    origins, goals = trips.T
    from_charger = tables.drives[:, tables.chargers["point"]].max(1)
    needs = (
        from_charger[origins] + tables.drives[goals, origins] + 2 * manager["handling"] + to_charger[goals]
    )
    hardest = int(needs.max(initial=0))
    if hardest > capacity:
        origin, goal = trips[np.argmax(needs)].tolist()
        cause = _(
            'a full battery is not enough for the trip from "{origin}" to "{goal}", '
            "which takes up to {time} from charger to charger"
        )
        time = duration(roads.network.instance, round(hardest / FINE / TICKS_PER_UNIT, 3))
        _refuse(cause.format(origin=roads.names[origin], goal=roads.names[goal], time=time))
    manager["capacity"] = capacity
    manager["charging_time"] = fine(battery.charging_time)
    manager["low"] = LOW_CHARGE * capacity
    # An AGV that leaves its charger can carry any load, so none is ever left lying.
    manager["recharged"] = max(hardest, round(RECHARGED * capacity))
    manager["top_up"] = TOP_UP * capacity


def _refuse(cause: str) -> NoReturn:
    raise InputError([Problem(_("Battery"), cause)])
