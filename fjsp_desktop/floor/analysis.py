"""What the floor view needs to know about a shop and its plan, worked out in one go on any thread."""

from dataclasses import dataclass, replace

from core.floor.edits import with_floor_of
from core.floor.traffic import Traffic, traffic
from core.layout.ways import Agreement, Network, agreement
from core.model.instance import Instance
from core.model.problems import InputError
from core.model.project import Plan
from core.planning.what_if.fleet import run_on_call
from fjsp_desktop.floor.paint.scene import PlanOnFloor
from fjsp_desktop.gantt.paint.colouring import ColourBook


@dataclass(frozen=True, eq=False)
class FloorAnalysis:
    """A shop's floor, how well the travel times agree with it, and a plan's replay and traffic."""

    network: Network
    agreement: Agreement
    plan: PlanOnFloor | None = None
    plan_network: Network | None = None
    """The floor that the plan runs on. It differs if places were added or removed since."""
    traffic: Traffic | None = None
    problem: str = ""
    """Why the plan could not be run on call."""
    compared: "FloorAnalysis | None" = None
    """The run on call of the same plan, before the floor was last changed."""


def analyse_floor(
    instance: Instance, plan: Plan | None, before: FloorAnalysis | None = None, book: ColourBook | None = None
) -> FloorAnalysis:
    """Analyses the floor, and the plan as it was planned. It reuses what still holds of `before`."""
    if before and before.network.instance is instance:
        network = before.network
        agreed = before.agreement
    else:
        network = Network(instance)
        agreed = agreement(network)
    if plan is None or plan.instance.transport is None:
        return FloorAnalysis(network, agreed)
    shown = before and before.plan
    if not shown or shown.replay.run or not _same_but_for_the_floor(shown.plan, plan):
        shown = PlanOnFloor(plan, book)
    shop = with_floor_of(plan.instance, instance)
    own = network if shop.transport == instance.transport else Network(shop)
    return FloorAnalysis(network, agreed, shown, own, traffic(shown.replay, own))


def analyse_on_call(
    instance: Instance, plan: Plan, before: FloorAnalysis | None = None, book: ColourBook | None = None
) -> FloorAnalysis:
    """Analyses the plan as it runs on today's floor with AGVs on call, or as planned if it cannot run so."""
    network = Network(instance)
    shop = with_floor_of(plan.instance, instance)
    try:
        run = run_on_call(shop, plan.schedule)
    except InputError as error:
        return replace(analyse_floor(instance, plan, before, book), problem=str(error.problems[0]))
    shown = PlanOnFloor(replace(plan, instance=shop), book, run)
    own = Network(shop)
    compared = None
    if before and before.plan and before.plan.replay.run and before.plan.plan.schedule is plan.schedule:
        is_changed = before.plan.plan.instance.transport != shop.transport
        compared = replace(before, compared=None) if is_changed else before.compared
    return FloorAnalysis(
        network, agreement(network), shown, own, traffic(shown.replay, own), compared=compared
    )


def _same_but_for_the_floor(one: Plan, other: Plan) -> bool:
    return one.schedule is other.schedule and with_floor_of(one.instance, other.instance) == other.instance
