"""The feasibility check's rules for an oven's loads."""

from collections.abc import Iterator

from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.problems import Problem
from core.model.ticks import format_units


def _loads_hold_together(timeline: Timeline) -> Iterator[Problem]:
    for oven, loads in timeline.loads.items():
        for load in loads:
            begun = [timeline.has_begun(key) for key in load.keys]
            if all(begun):
                continue
            time = timeline.when(load.start)
            if any(begun):
                step = timeline.step_name(*load.keys[begun.index(False)])
                yield Problem(oven, _("{step} joins a load that has begun").format(step=step))
            if load.size > load.capacity:
                cause = _("the load at {time} has a size of {size}, but there is room for {capacity}")
                sizes = {"size": format_units(load.size), "capacity": format_units(load.capacity)}
                yield Problem(oven, cause.format(time=time, **sizes))
            if len({timeline.family(key) or None for key in load.keys}) > 1:
                yield Problem(oven, _("the load at {time} mixes families").format(time=time))


RULES = (_loads_hold_together,)
