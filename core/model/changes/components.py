"""Keeps component orders in step. Every change of orders or of a bill of materials passes through here."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from core.i18n import N_, _, ngettext
from core.model.calendar import Clock
from core.model.changes.order_book import OrderBook
from core.model.changes.pegging import listed_parts, peg_listed
from core.model.instance import Instance, Job
from core.model.limits import size_faults
from core.model.precedence import cycle_in
from core.model.problems import InputError, Problem
from core.model.ticks import in_proportion, round_pieces, to_ticks, to_units
from core.model.wording import some_names

_PEGGED = N_("These orders take their components from the orders that are listed with them: {names}.")
_NOT_LISTED = N_("These components have no order in the list, so they count as in stock: {names}.")
_BY_HAND = N_("These components were changed by hand, and stay as they are: {names}.")
_BEGUN = N_("These components have begun, and stay as they are: {names}.")


@dataclass(frozen=True, slots=True)
class Followed:
    """The shop with its components in step, and what the planner should know about that."""

    instance: Instance
    notes: tuple[str, ...] = ()
    """Sentences for the planner."""


def follow_orders(before: Instance, after: Instance, served: Collection[str] = ()) -> Followed:
    """Returns `after`, with each order's components in step with what has changed since `before`.

    A new order gets an order for each component of its part, down the tree. Components follow their order's
    quantity, family, hold, cancellation and removal, as far as they have not begun. One whose quantity was
    itself changed, or which was removed, stays so. Whatever was renamed must have its new name in both shops.
    `served` are orders that have, or have had, their components already.
    Raises InputError if the shop would grow past its limits.
    """
    parts = (*before.parts, *after.parts)
    if not any(part.components for part in parts) and not any(job.made_for for job in after.jobs):
        return Followed(after)
    if cycle_in({part.name: part.components for part in after.parts}):
        return Followed(after)  # validation names the parts
    return _Follower(before, after, served).followed()


def components_text(count: int) -> str:
    """Says how many orders come with new ones. Empty for none."""
    text = ngettext(
        "{count} order for a component is added too.", "{count} orders for components are added too.", count
    )
    return text.format(count=count) if count else ""


def _need(quantity: float, each: float) -> float:
    return round_pieces(to_units(ceil(to_ticks(quantity) * Fraction(str(each)))))


def _pieces(jobs: Sequence[Job]) -> float:
    return round_pieces(sum(job.quantity for job in jobs if not job.cancelled))


def _differs(job: Job, other: Job | None) -> bool:
    return job is not other and job != other


def _is_finished(job: Job) -> bool:
    return all(step.actual and step.actual.end is not None for step in job.operations)


class _Follower:
    def __init__(self, before: Instance, after: Instance, served: Collection[str]) -> None:
        self._served = served
        self._old = OrderBook(before)
        self._edited = OrderBook(after)
        self._book = OrderBook(after)
        self._clock = Clock(after)
        self._carried = {trip.job for trip in after.fixed_trips}
        self._steps = sum(len(job.operations) for job in after.jobs)
        self._notes: dict[str, list[str]] = defaultdict(list)
        self._seen: set[str] = set()

    def followed(self) -> Followed:
        book = self._book
        for order in self._old.orders.keys() - book.orders.keys():
            self._drop_components(order)
        new = dict.fromkeys(order for order in book.orders if order not in self._old.orders)
        touched = self._touched()
        lacking = [order for order in touched if self._unserved(order) and order not in self._served]
        if lacking:
            self._notes[_PEGGED] += peg_listed(book, self._clock, new, lacking)
        for order in touched:
            lots = book.lots(order)
            if lots and not book.lots(lots[0].made_for or ""):
                self._follow(order)
        notes = [components_text(len(book.jobs.keys() - self._edited.jobs.keys()))]
        notes += [_(text).format(names=some_names(names)) for text, names in self._notes.items() if names]
        return Followed(book.instance(), tuple(filter(None, notes)))

    def _touched(self) -> list[str]:
        """The orders that have changed, with those that they go into."""
        old = self._old
        book = self._book
        if old.parts != book.parts:
            return list(book.orders)
        changed = [job for name, job in book.jobs.items() if _differs(job, old.jobs.get(name))]
        changed += [job for name, job in old.jobs.items() if _differs(job, book.jobs.get(name))]
        orders = {job.order for job in changed}
        for job in changed:
            if job.made_for and job.made_for not in orders:
                orders.add(job.made_for)
                changed += book.lots(job.made_for)
        return [order for order in book.orders if order in orders]

    def _unserved(self, order: str) -> list[str]:
        """The components that have only now come into the order's bill."""
        known = self._old.bill(order)
        return [part for part in self._book.bill(order) if part not in known]

    def _follow(self, order: str) -> None:
        book = self._book
        if order in self._seen or not book.lots(order):
            return
        self._seen.add(order)
        if self._old.live(order) and not book.live(order):
            for job in self._all_components(order):
                self._cancel(job)
        elif book.live(order):
            self._follow_live(order)
        for job in self._all_components(order):
            self._follow(job.order)

    def _follow_live(self, order: str) -> None:
        book = self._book
        self._mark_hand_changes(order)
        by_hand = book.lots(order)[0].components_by_hand
        if self._old.lots(order) and not self._old.live(order):
            for job in self._all_components(order):
                if (job.part or job.order) not in by_hand:
                    book.change(job, cancelled=False)
        if book.lots(order)[0].part:
            for part in self._old.bill(order).keys() - book.bill(order).keys():
                for job in book.components(order).get(part, ()):
                    self._drop(job)
        if all(map(_is_finished, book.live(order))):
            return
        self._order_new_components(order)
        for part in dict.fromkeys([*book.bill(order), *book.components(order)]):
            self._follow_quantity(order, part)
        awaited = {job.order for job in book.awaited(order)}
        components = [job for job in self._all_components(order) if not job.cancelled]
        book.wait_for(order, [job for job in components if job.order not in awaited])
        for job in components:
            self._follow_fields(order, job)
            self._follow_hold(order, job)

    def _all_components(self, order: str) -> list[Job]:
        return [job for jobs in self._book.components(order).values() for job in jobs]

    def _mark_hand_changes(self, order: str) -> None:
        """Typing exactly what the order needs lets a component follow again."""
        book = self._book
        bill = book.bill(order)
        edited = self._edited.components(order)
        by_hand = dict.fromkeys(book.lots(order)[0].components_by_hand)
        earlier = self._old.components(order) if self._old.live(order) else {}
        for part, jobs in earlier.items():
            pieces = _pieces(edited.get(part, ()))
            if pieces == _pieces(jobs):
                continue
            if part in bill and pieces == _need(book.quantity(order), bill[part]):
                by_hand.pop(part, None)
            elif part in bill or part in edited:
                by_hand[part] = None
        self._set_by_hand(order, tuple(by_hand))

    def _set_by_hand(self, order: str, parts: tuple[str, ...]) -> None:
        for lot in self._book.lots(order):
            self._book.change(lot, components_by_hand=parts)

    def _order_new_components(self, order: str) -> None:
        """An order that has begun has its components already."""
        book = self._book
        by_hand = book.lots(order)[0].components_by_hand
        unserved = [part for part in self._unserved(order) if part not in by_hand]
        if not unserved or order in self._served or all(map(book.has_begun, book.live(order))):
            return
        listed = listed_parts(book, order)
        missing = [part for part in unserved if part not in listed]
        if listed and order not in self._old.orders:
            self._notes[_NOT_LISTED] += [f"{order}: {part}" for part in missing]
            return
        for part in missing:
            self._add(order, part, _need(book.quantity(order), book.bill(order)[part]))

    def _follow_quantity(self, order: str, part: str) -> None:
        book = self._book
        earlier = self._old.lots(order)
        if not earlier or book.quantity(order) <= 0 or part in self._unserved(order):
            return
        each = book.bill(order).get(part)
        has_changed = (book.quantity(order), each) != (
            self._old.quantity(order),
            self._old.bill(order).get(part),
        )
        if part in book.lots(order)[0].components_by_hand:
            if has_changed:
                self._notes[_BY_HAND].append(f"{order}: {part}")
        elif each and part in earlier[0].components_by_hand:
            self._supply(order, part, _need(book.quantity(order), each))
        elif has_changed and not any(job.part == part and not job.made_for for job in book.awaited(order)):
            self._supply(order, part, self._pieces_wanted(order, part))

    def _pieces_wanted(self, order: str, part: str) -> float:
        """For an order whose quantity or bill has changed."""
        old = self._old
        book = self._book
        jobs = book.components(order).get(part, [])
        pieces = _pieces(jobs)
        each = book.bill(order).get(part)
        if each is None:
            return in_proportion(pieces, book.quantity(order), old.quantity(order))
        need = _need(book.quantity(order), each)
        needed = _need(old.quantity(order), old.bill(order)[part])
        if pieces == need:
            return need
        if pieces < needed:
            return need - (needed - pieces)  # the rest was made earlier, and has left the shop
        if pieces == needed or any(map(book.has_begun, jobs)):
            return need
        return in_proportion(pieces, need, needed)  # a file's allowance for scrap

    def _supply(self, order: str, part: str, pieces: float) -> None:
        """Makes its orders for the part add up to `pieces`. What has begun stays, and is topped up."""
        book = self._book
        jobs = [job for job in book.components(order).get(part, ()) if not job.cancelled]
        begun = [job for job in jobs if book.has_begun(job)]
        free = [job for job in jobs if not book.has_begun(job)]
        left = round_pieces(pieces - _pieces(begun))
        if left < 0:
            self._notes[_BEGUN] += [job.name for job in begun]
        if not free and left > 0 and part in book.parts:
            self._add(order, part, left)
        elif not free and left > 0:
            self._notes[_BEGUN] += [job.name for job in begun]
        whole = left
        for job in free:
            share = left if job is free[-1] else min(left, in_proportion(job.quantity, whole, _pieces(free)))
            left = round_pieces(left - share)
            if share > 0:
                self._resize(job, share)
            else:
                self._drop(job)

    def _resize(self, job: Job, quantity: float) -> None:
        steps = tuple(
            replace(step, quantity=in_proportion(step.quantity, quantity, job.quantity))
            if step.quantity
            else step
            for step in job.operations
        )
        self._book.change(job, quantity=quantity, operations=steps)

    def _add(self, order: str, name: str, pieces: float) -> None:
        parent = self._book.lots(order)[0]
        part = self._book.parts[name]
        self._steps += len(part.operations)
        for fault in size_faults(self._steps):
            raise InputError([Problem(order, fault)])
        job = Job(
            f"{order}-{name}",
            part.operations,
            part=name,
            quantity=pieces,
            family=part.family or parent.family,
            customer=parent.customer,
            made_for=order,
        )
        self._book.add(job)

    def _follow_fields(self, order: str, job: Job) -> None:
        """Its family and customer, where they were the order's."""
        book = self._book
        earlier = self._old.lots(order)
        if not earlier:
            return
        now = book.lots(order)[0]
        if job.customer == earlier[0].customer:
            book.change(job, customer=now.customer)
        part = book.parts.get(job.part or "")
        if job.family != earlier[0].family or job.family == now.family or (part and part.family):
            return
        if book.has_begun(job):
            self._notes[_BEGUN].append(job.name)
        else:
            book.change(job, family=now.family)

    def _follow_hold(self, order: str, job: Job) -> None:
        """Lots share their components, so those are held only once every lot is."""
        is_held = all(lot.operations and lot.operations[0].on_hold for lot in self._book.live(order))
        steps = list(job.operations)
        at = next((at for at, step in enumerate(steps) if not step.actual), None)
        if at is None:
            return
        if is_held and not steps[at].on_hold:
            steps[at] = replace(steps[at], on_hold=True)
            self._book.change(job, operations=tuple(steps), held_with_order=True)
        elif job.held_with_order and not is_held:
            steps[at] = replace(steps[at], on_hold=False)
            self._book.change(job, operations=tuple(steps), held_with_order=False)

    def _cancel(self, job: Job) -> None:
        if not _is_finished(job):
            steps = tuple(replace(step, pin=None) for step in job.operations)
            self._book.change(job, cancelled=True, operations=steps)

    def _drop(self, job: Job) -> None:
        """What has begun stays on record, as a cancelled order of its own."""
        book = self._book
        if job.name in self._carried or any(step.actual for step in job.operations):
            self._cancel(job)
            book.change(job, made_for=None)
        else:
            book.remove(job)
        if not any(lot.made_for for lot in book.lots(job.order)):
            self._drop_components(job.order)

    def _drop_components(self, order: str) -> None:
        for job in self._all_components(order):
            if job.name in self._book.jobs:
                self._drop(job)
