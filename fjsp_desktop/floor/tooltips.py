"""What the floor says about the thing under the pointer."""

import math

from core.analysis.timeline import step_name_in
from core.analysis.trip_rules import vehicle_name
from core.floor.replay import State, Stay
from core.i18n import _
from core.model.floor import Aisle
from core.model.ticks import format_units, to_units
from fjsp_desktop.floor.paint.scene import Scene


def describe_stay(scene: Scene, stay: Stay) -> str:
    assert scene.plan is not None
    vehicle = vehicle_name(stay.vehicle) if stay.vehicle else _("An AGV")
    if trip := stay.trip:
        text = (
            _("{vehicle} carries {job} from {origin} to {goal}.")
            if stay.job
            else _("{vehicle} drives empty from {origin} to {goal}.")
        )
        return text.format(vehicle=vehicle, job=stay.job, origin=trip.origin, goal=trip.destination)
    if stay.state is State.WAITING:
        return _("{name} waits at {place}.").format(name=stay.job or vehicle, place=stay.place)
    text = _("{step} is on {place}.") if stay.state is State.WORKING else _("{step} is paused on {place}.")
    return text.format(
        step=step_name_in(scene.plan.plan.instance, stay.job or "", stay.step or 0), place=stay.place
    )


def describe_point(scene: Scene, name: str) -> str:
    x, y = (format_units(round(value, 2)) for value in scene.network.points[name])
    lines = [_("{name}, at x = {x} m, y = {y} m").format(name=name, x=x, y=y) if scene.editing else name]
    if scene.plan and scene.traffic and (queue := scene.traffic.queues.get(name)):
        when = scene.plan.times.moment(to_units(queue.time))
        lines.append(_("Largest queue: {count}, first at {time}").format(count=queue.jobs, time=when))
    return "\n".join(lines)


def describe_aisle(scene: Scene, aisle: Aisle) -> str:
    ends, points = (aisle.origin, aisle.destination), scene.network.points
    metres = format_units(round(math.dist(*(points[end] for end in ends)), 1))
    lines = [f"{_('{number} m').format(number=metres)}, {_('one-way') if aisle.one_way else _('two-way')}"]
    if traffic := scene.traffic:
        text = _("{origin} to {goal}: {loaded} loaded and {empty} empty trips")
        for way in [ends] if aisle.one_way else [ends, (aisle.destination, aisle.origin)]:
            origin, goal = way
            lines.append(
                text.format(origin=origin, goal=goal, loaded=traffic.loaded[way], empty=traffic.empty[way])
            )
    return "\n".join(lines)
