"""What the floor says about the thing under the pointer, and about a run on call."""

from core.analysis.timeline import step_name_in
from core.analysis.trip_rules import vehicle_name
from core.floor.replay import State, Stay
from core.i18n import _
from core.model.fleet_run import Activity, Move
from core.model.floor import Aisle
from core.model.ticks import TICKS_PER_UNIT, format_units, to_units
from core.model.wording import rough_duration
from fjsp_desktop.common.speeds import speed_text
from fjsp_desktop.floor.analysis import FloorAnalysis
from fjsp_desktop.floor.paint.scene import Scene


def describe_stay(scene: Scene, stay: Stay) -> str:
    """Says what a job or an AGV is doing at the scene's time."""
    assert scene.plan is not None
    vehicle = vehicle_name(stay.vehicle) if stay.vehicle else _("An AGV")
    if stay.move:
        return _describe_move(scene, stay, stay.move, vehicle)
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


def _describe_move(scene: Scene, stay: Stay, move: Move, vehicle: str) -> str:
    if move.activity is Activity.LOADED:
        text = _("{vehicle} carries {job}.")
    elif move.activity is Activity.EMPTY:
        text = (
            _("{vehicle} drives empty to fetch {job}.") if move.job else _("{vehicle} drives to a charger.")
        )
    elif move.activity is Activity.HANDLING:
        text = (
            _("{vehicle} unloads {job} at {place}.")
            if move.is_loaded
            else _("{vehicle} loads {job} at {place}.")
        )
    elif move.activity is Activity.CHARGING:
        text = _("{vehicle} charges at {place}.")
    elif len(move.way) > 1:
        text = _("{vehicle} waits at {place} until the way to {goal} is free.")
    else:
        text = _("{vehicle} waits for its turn at {place}.")
    text = text.format(vehicle=vehicle, job=move.job, place=move.way[0], goal=move.way[-1])
    if (charge := stay.charge_at(scene.time)) is not None:
        text += " " + _("Battery: {share:.0%}.").format(share=charge)
    return text


def describe_run(found: FloorAnalysis) -> str:
    """Says how a run on call went, and how it went before the floor was changed."""

    def outcome(text: str, each: FloorAnalysis) -> str:
        assert each.plan and each.traffic
        shop = each.network.instance
        lost = rough_duration(shop, sum(each.traffic.lost.values()) / TICKS_PER_UNIT)
        return text.format(
            makespan=rough_duration(shop, each.plan.replay.timeline.schedule.makespan), lost=lost
        )

    text = outcome(_("On call, all is done after {makespan}, and AGVs are blocked for {lost} in all."), found)
    if found.compared:
        text += " " + outcome(_("Before the floor was changed: {makespan} and {lost}."), found.compared)
    return text


def _time_lost(scene: Scene, *ends: str) -> list[str]:
    ticks = scene.traffic.lost.get(tuple(sorted(ends))) if scene.traffic else None
    if not ticks:
        return []
    time = rough_duration(scene.network.instance, ticks / TICKS_PER_UNIT)
    return [_("AGVs were blocked here for {time}").format(time=time)]


def describe_point(scene: Scene, name: str) -> str:
    """Returns the tooltip of a place or a junction: its position, its queue and the time lost there."""
    x, y = (format_units(round(value, 2)) for value in scene.network.points[name])
    lines = [_("{name}, at x = {x} m, y = {y} m").format(name=name, x=x, y=y) if scene.editing else name]
    if scene.plan and scene.traffic and (queue := scene.traffic.queues.get(name)):
        when = scene.plan.times.moment(to_units(queue.time))
        lines.append(_("Largest queue: {count}, first at {time}").format(count=queue.jobs, time=when))
    if name in scene.network.chargers:
        lines.append(_("AGVs charge here"))
    return "\n".join([*lines, *_time_lost(scene, name)])


def describe_aisle(scene: Scene, aisle: Aisle) -> str:
    """Returns the tooltip of an aisle: its length, its rules and its trips in each direction."""
    ends = aisle.origin, aisle.destination
    metres = format_units(round(scene.network.length_of(aisle), 1))
    facts = [_("{number} m").format(number=metres), _("one-way") if aisle.one_way else _("two-way")]
    if aisle.wide:
        facts.append(_("wide"))
    if aisle.closed:
        facts.append(_("closed"))
    if aisle.speed:
        facts.append(_("at most {speed}").format(speed=speed_text(scene.network.instance, aisle.speed)))
    lines = [_(", ").join(facts)]
    lines += [_('In the block "{name}", which admits one AGV').format(name=name) for name in aisle.blocks]
    if traffic := scene.traffic:
        text = _("{origin} to {goal}: {loaded} loaded and {empty} empty trips")
        ways = [ends] if aisle.one_way else [ends, (aisle.destination, aisle.origin)]
        for way in ways:
            origin, goal = way
            lines.append(
                text.format(origin=origin, goal=goal, loaded=traffic.loaded[way], empty=traffic.empty[way])
            )
    return "\n".join([*lines, *_time_lost(scene, *ends)])
