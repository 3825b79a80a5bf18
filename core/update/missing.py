"""Open work that the export no longer lists. It may be closed or cancelled, or the file may be cut short."""

from collections.abc import Sequence

from core.formats.guesses import listed
from core.formats.report import ExportReport
from core.i18n import _
from core.update.order_merge import OrderMerge
from core.update.questions import KEEP, REMOVE, Ask, Interview

LARGE_SHARE = 0.25
"""Of the open steps. An export that has lost more is not believed unasked."""
FEW_STEPS = 2
"""A small shop loses that share with one order."""
MANY_ORDERS = 5
"""An export that lacks so many, and most of the last one's, is doubted even if the plan has ended them."""
ORDERS_NAMED = 3


def settle_missing(
    orders: Sequence[OrderMerge], report: ExportReport, interview: Interview, unlisted: str | None
) -> bool:
    """Whether such work stays in the plan. Raises InputError for an answer that is none of the options."""
    losing = [order for order in orders if order.missing_steps]
    gone = [order.name for order in orders if order.has_vanished]
    listed_before = sum(1 for order in orders if order.was_listed_open)
    is_thinned = len(gone) >= MANY_ORDERS and 2 * len(gone) > listed_before
    if not losing and not is_thinned:
        return unlisted == KEEP
    lost = sum(order.missing_steps for order in losing)
    known = sum(order.open_steps for order in orders)
    last_listed = next(reversed(list(report.orders)), None)
    ends_early = any(order.name == last_listed and order.lacks_last_step for order in losing)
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
