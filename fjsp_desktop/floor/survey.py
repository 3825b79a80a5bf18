"""What the floor view needs to know about a shop and its plan, worked out in one go on any thread."""

from dataclasses import dataclass

from core.floor.edits import with_floor_of
from core.floor.traffic import Traffic, traffic
from core.layout.ways import Agreement, Network, agreement
from core.model.instance import Instance
from core.model.project import Plan
from fjsp_desktop.floor.paint.scene import PlanOnFloor
from fjsp_desktop.gantt.paint.colouring import ColourBook


@dataclass(frozen=True, eq=False)
class Survey:
    network: Network
    agreement: Agreement
    plan: PlanOnFloor | None = None
    plan_network: Network | None = None
    """The floor that the plan runs on. It differs if places were added or removed since."""
    traffic: Traffic | None = None


def survey(
    instance: Instance, plan: Plan | None, before: Survey | None = None, book: ColourBook | None = None
) -> Survey:
    """It reuses what still holds of `before`."""
    if before and before.network.instance is instance:
        network, agreed = before.network, before.agreement
    else:
        network = Network(instance)
        agreed = agreement(network)
    if plan is None or plan.instance.transport is None:
        return Survey(network, agreed)
    shown = before and before.plan
    if not shown or not _same_but_for_the_floor(shown.plan, plan):
        shown = PlanOnFloor(plan, book)
    shop = with_floor_of(plan.instance, instance)
    own = network if shop.transport == instance.transport else Network(shop)
    return Survey(network, agreed, shown, own, traffic(shown.replay, own))


def _same_but_for_the_floor(one: Plan, other: Plan) -> bool:
    return one.schedule is other.schedule and with_floor_of(one.instance, other.instance) == other.instance
