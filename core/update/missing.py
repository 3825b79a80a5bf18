"""Open work that the export no longer lists. It may be closed or cancelled, or the file may be cut short."""

from collections import Counter
from collections.abc import Sequence

from core.formats.guesses import listed
from core.formats.report import ExportReport
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Instance
from core.update.order_merge import OrderMerge
from core.update.questions import KEEP, REMOVE, Ask, Interview
from core.update.steps import Export

LARGE_SHARE = 0.25
"""Of the open steps. An export that has lost more is not believed unasked."""
FEW_STEPS = 2
"""A small shop loses that share with one order."""
MANY_ORDERS = 5
"""An export that lacks so many, and most of the last one's, is doubted even if the plan has ended them."""
ORDERS_NAMED = 3


def places_filtered_out(instance: Instance, exported: Instance, report: ExportReport) -> frozenset[str]:
    """Returns the machines and centres with no open step in the export, but several in the shop."""
    shop = Capabilities(exported)
    steps = [step for job in exported.jobs if job.name in report.orders for step in job.operations]
    machines = {machine for step in steps for machine in shop.machines_for(step)}
    centres = {machine.centre for machine in exported.machines if machine.name in machines}
    waiting = Counter(
        place
        for job in instance.jobs
        if job.order in report.orders and not job.cancelled
        for step in job.operations
        if step.actual is None
        for place in step.times
    )
    busy = {place for place, count in waiting.items() if count > FEW_STEPS}
    return frozenset(busy - machines - centres)


def settle_missing(
    orders: Sequence[OrderMerge], export: Export, interview: Interview, unlisted: str | None
) -> bool:
    """Asks about missing work where there is any, and returns whether it stays in the plan.

    Raises InputError for an answer that is none of the options.
    """
    losing = [order for order in orders if order.missing_steps]
    gone = [order.name for order in orders if order.has_vanished]
    listed_before = sum(1 for order in orders if order.was_listed_open)
    is_thinned = len(gone) >= MANY_ORDERS and 2 * len(gone) > listed_before
    if not losing and not is_thinned:
        return unlisted == KEEP
    lost = sum(order.missing_steps for order in losing)
    known = sum(order.open_steps for order in orders)
    last_listed = next(reversed(list(export.report.orders)), None)
    ends_early = any(order.name == last_listed and order.lacks_last_step for order in losing)
    omitted = [step for order in losing for step in order.missing_from_routing if export.omits_place_of(step)]
    likely: str | None = REMOVE
    text = _("Open work of {names} is no longer listed ({lost:,} of {known:,} steps). What becomes of it?")
    names = listed([order.name for order in losing], ORDERS_NAMED)
    if is_thinned:
        likely = None
        text = _(
            "The export lacks {lost:,} of {known:,} open orders: {names}. It may be cut short or filtered."
        )
        names = listed(gone, ORDERS_NAMED)
        lost = len(gone)
        known = listed_before
    elif omitted:
        likely = None
        text = _("The export lists no work on {names}, and lacks {lost:,} open steps. It may be filtered.")
        names = listed(sorted({place for step in omitted for place in step.times}), ORDERS_NAMED)
    elif ends_early:
        likely = KEEP if len(losing) == 1 else None
        text = _(
            "The file ends within {last}, and lacks {lost:,} of {known:,} open steps. It may be cut short."
        )
    elif lost > max(FEW_STEPS, LARGE_SHARE * known):
        likely = None
        text = _(
            "The export lacks {lost:,} of {known:,} open steps, in {names}. It may be cut short or filtered."
        )
    text = text.format(names=names, last=last_listed, lost=lost, known=known)
    options = {KEEP: _("Keep it in the plan"), REMOVE: _("Take it out of the plan")}
    return interview.ask(Ask.MISSING, "", text, options, unlisted or likely) != REMOVE
