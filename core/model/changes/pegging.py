"""Finds the component orders that a file lists itself, so that its orders get no second set."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection

from core.model.calendar import Clock
from core.model.changes.order_book import OrderBook
from core.model.instance import Job


def peg_listed(book: OrderBook, clock: Clock, new: Collection[str], lacking: Collection[str]) -> list[str]:
    """Assigns the `new` orders for components to the orders that are `lacking` them.

    An order's own are those that it alone waits for, and those that are named after it. An order with neither
    takes what the file lists of its components, by due date, if there is enough of every one.
    Returns the orders that did that.
    """
    waiting = Counter(name for order in book.orders for name in {job.order for job in book.awaited(order)})
    free: dict[str, list[Job]] = defaultdict(list)
    for order in new:
        job = book.lots(order)[0]
        if job.part and not (job.made_for or job.lot_of or job.cancelled or waiting[order]):
            free[job.part].append(job)
    for order in lacking:
        bill = book.bill(order)
        own = [job for job in book.awaited(order) if job.part in bill and waiting[job.order] == 1]
        for part in bill:
            named = [job for job in free[part] if _is_named_after(job.name, order)]
            free[part] = [job for job in free[part] if job not in named]
            own += named
        for job in own:
            if not job.made_for:
                book.change(job, made_for=order)

    def urgency(job: Job) -> tuple[bool, int]:
        return job.due is None, clock.ticks(job.due or 0)

    stock = {part: {job.name: job.quantity for job in sorted(free[part], key=urgency)} for part in free}
    unserved = [book.lots(order)[0] for order in lacking if order in new and not listed_parts(book, order)]
    return [job.order for job in sorted(unserved, key=urgency) if _take(book, job.order, stock)]


def listed_parts(book: OrderBook, order: str) -> set[str]:
    """Returns the parts of its bill that it has an order for, or waits for a shared order for."""
    shared = [job.part for job in book.awaited(order) if not job.made_for]
    return book.bill(order).keys() & {*book.components(order), *shared}


def _is_named_after(name: str, order: str) -> bool:
    return name.startswith(order) and re.match(r"[\W_]", name[len(order) :]) is not None


def _take(book: OrderBook, order: str, stock: dict[str, dict[str, float]]) -> bool:
    """`stock` has the pieces that are still free in each job, by part."""
    needs = {part: round(book.quantity(order) * each, 3) for part, each in book.bill(order).items()}
    if any(round(sum(stock.get(part, {}).values()), 3) < need for part, need in needs.items()):
        return False
    for part, need in needs.items():
        pieces = stock[part]
        exact = [name for name, left in pieces.items() if left == need == book.jobs[name].quantity]
        for name in exact[:1] or list(pieces):
            taken = min(need, pieces[name])
            if taken <= 0:
                continue
            job = book.jobs[name]
            book.wait_for(order, [job])
            if taken == job.quantity:
                book.change(job, made_for=order)
            pieces[name] -= taken
            need = round(need - taken, 3)
    return True
