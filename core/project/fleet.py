"""The fleet study's place in a project: what it assumes, whether it still holds, and opening its plans."""

from dataclasses import replace

from core.analysis.feasibility import check
from core.floor.edits import Sketch, with_floor
from core.i18n import _
from core.layout.ways import Network, agreement, with_floor_times
from core.model.fleet_study import FleetPoint, FleetStudy
from core.model.floor import Battery
from core.model.instance import UNLIMITED, Instance
from core.model.project import Project
from core.model.schedule import Schedule
from core.planning.edits import refuse
from core.planning.what_if.fleet import study_digest
from core.project.outcome import Outcome
from core.project.plans import with_data, with_new_plan


def is_current(study: FleetStudy, instance: Instance) -> bool:
    """Whether the shop and its floor are still as they were studied."""
    return study.digest == study_digest(instance)


def keep_study(project: Project, study: FleetStudy) -> Outcome:
    """Keeps a fleet study in place of the one before. It is saved with the shop."""
    return Outcome(replace(project, fleet_study=study))


def open_fleet_plan(project: Project, point: FleetPoint) -> Outcome:
    """Gives the shop this point's fleet, and the study's plan for it."""
    return Outcome(with_new_plan(project, fitting_plan(project.instance, point)))


def fitting_plan(instance: Instance, point: FleetPoint) -> Schedule:
    """Returns the study's plan for a fleet, once it has passed the check. It may come from a file."""
    schedule = replace(point.schedule, vehicles=point.vehicles or UNLIMITED)
    if check(instance, schedule):
        refuse("", _("This plan no longer fits the shop. Run the study again."))
    return schedule


def fill_travel_times(project: Project) -> Outcome:
    """Fills the travel times from the floor. It is refused if a place is cut off."""
    return Outcome(with_floor(project, with_floor_times(Network(project.instance))))


def set_speed(project: Project, speed: float) -> Outcome:
    """Sets the AGVs' speed. Travel times that were the floor's follow it, and the user's own stay."""
    network = Network(project.instance)
    shop = Sketch.of(network).shop()
    assert shop.transport is not None
    changed = with_floor(project, replace(shop, transport=replace(shop.transport, speed=speed)))
    return Outcome(changed) if agreement(network).mismatch else fill_travel_times(changed)


def set_handling(project: Project, handling: float) -> Outcome:
    """Sets the time to load and unload an AGV."""
    shop = project.instance
    assert shop.transport is not None
    return Outcome(with_data(project, replace(shop, transport=replace(shop.transport, handling=handling))))


def set_pieces_per_trip(project: Project, pieces: float | None) -> Outcome:
    """Sets for every order how many pieces an AGV carries. None lets it carry a whole order."""
    jobs = tuple(replace(job, per_trip=pieces) for job in project.instance.jobs)
    return Outcome(with_data(project, replace(project.instance, jobs=jobs)))


def set_battery(project: Project, battery: Battery | None, chargers: tuple[str, ...]) -> Outcome:
    """Sets the AGVs' battery and chargers. No plan reads these, so none goes out of date."""
    network = Network(project.instance)
    floor = replace(network.floor, battery=battery, chargers=chargers)
    transport = replace(network.transport, floor=None if floor.is_blank else floor)
    return Outcome(with_floor(project, replace(project.instance, transport=transport)))
