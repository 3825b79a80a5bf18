"""When a new order can be promised. Each answer comes with a checked plan that meets it."""

from dataclasses import dataclass, replace

from core.analysis.chances import OrderChance
from core.analysis.timeline import timeline_of
from core.model.project import Plan
from core.model.ticks import to_ticks, to_units
from core.planning.changes.new_orders import RUSH_WEIGHT, add_order
from core.planning.edits import change_job
from core.planning.effects import Cost, Harm, cost_of, harm_done
from core.planning.retiming.insertion import Inserter
from core.planning.risk import chances_if_varied


@dataclass(frozen=True, slots=True)
class Offer:
    """A date for a new order, with the plan that meets it and what that does to the other orders."""

    finish: float
    """In units. It is the new order's due date in `plan`, where that order is the last job."""
    plan: Plan
    harmed: tuple[Harm, ...]
    cost: Cost
    is_searched: bool = False
    """A search has tried to better it. Otherwise the other work was only pushed later."""
    chance: OrderChance | None = None
    """Of keeping the date, in a shop with variation."""

    @property
    def is_worth_a_search(self) -> bool:
        """Whether it adds lateness that a search, which has not been tried yet, might avoid."""
        return not self.is_searched and self.cost.added_lateness > 0


@dataclass(frozen=True, slots=True)
class Promise:
    """The dates that a new order can be given."""

    job: str
    components: tuple[str, ...]
    """The orders that are added with it, because it is an assembly."""
    earliest: Offer
    """It makes no other order later than its due date, or than it already is."""
    rushed: Offer | None
    """Ahead of all work that is neither begun nor pinned. None where that gains nothing."""
    requested: Offer | None = None
    """For the date that the customer asked for. None without one, or if not even a rush meets it."""

    @property
    def urgent(self) -> Offer | None:
        """The alternative to the earliest date."""
        return self.requested or self.rushed


def promise(
    plan: Plan,
    like: str,
    quantity: float,
    name: str | None = None,
    wanted: float | None = None,
    family: str | None = None,
) -> Promise:
    """Finds dates for so many of the part, or else of the job, named `like`, released at the present.

    `wanted` is the customer's date. Raises InputError if the order cannot be made.
    """
    instance = add_order(plan.instance, like, quantity, name or None, family=family)
    *components, order = instance.jobs[len(plan.instance.jobs) :]
    names = [job.name for job in components]
    inserter = Inserter(instance, plan.schedule, keep_starts=True)

    def soonest(harmless: bool) -> Offer:
        schedule = inserter.ahead({order.name, *names}, harmless)
        date = to_units(timeline_of(instance, schedule).completion(order) or 0)
        offer = offer_of(plan, replace(plan, instance=instance, schedule=schedule), date)
        return _due_at(offer, date, 1 if harmless else RUSH_WEIGHT)

    earliest = soonest(harmless=True)
    rushed = soonest(harmless=False)
    if rushed.finish < earliest.finish and not rushed.harmed:
        earliest = _due_at(rushed, rushed.finish, 1)
    requested = None
    if wanted is not None and to_ticks(earliest.finish) <= to_ticks(wanted):
        requested = _due_at(earliest, wanted, 1)
    elif wanted is not None and to_ticks(rushed.finish) <= to_ticks(wanted):
        requested = _due_at(rushed, wanted, RUSH_WEIGHT)
    gains = rushed.finish < earliest.finish
    return Promise(
        order.name,
        tuple(names),
        with_chance(earliest),
        with_chance(rushed) if gains else None,
        requested and with_chance(requested),
    )


def _due_at(offer: Offer, date: float, weight: float) -> Offer:
    """The same plan as an offer for another date. It costs the other orders the same."""
    instance = offer.plan.instance
    order = replace(instance.jobs[-1], due=date, weight=weight)
    return replace(offer, finish=date, plan=replace(offer.plan, instance=change_job(instance, order)))


def with_chance(offer: Offer) -> Offer:
    """Adds its order's chance to an offer, if the shop has variation."""
    chances = chances_if_varied(offer.plan)
    return replace(offer, chance=chances.jobs.get(offer.plan.instance.jobs[-1].name)) if chances else offer


def offer_of(before: Plan, after: Plan, date: float) -> Offer:
    """Makes the plan `after` an offer for this date, with what it does to the orders of `before`."""
    return Offer(date, after, harm_done(before, after), cost_of(before, after))
