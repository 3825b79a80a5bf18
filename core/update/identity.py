"""Which of the export's orders is which of the shop's, where a number has changed or is used again."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from datetime import timedelta
from difflib import SequenceMatcher
from itertools import count

from core.formats.report import ExportReport, State
from core.i18n import _
from core.model.instance import SECONDS_PER_UNIT, Instance, Job
from core.model.project import Project
from core.update.fields import FieldMerger
from core.update.last_export import by_name, last_export_of
from core.update.orders import (
    active_lots,
    has_ended,
    is_finished,
    is_reported_done,
    is_reported_finished,
    key_of,
    orders_of,
    whole_orders,
)
from core.update.questions import NONE, Ask, Interview

MOST_CANDIDATES = 3
NEAR_QUANTITY = 0.2
"""A new order within this share of a promised one's quantity is too like it to plan both unasked."""
NEAR_DUE = timedelta(days=3)


class Identities:
    """Finds renamed orders and reused numbers, and asks where it cannot be sure.

    `today` is the export's shop, and `now` the time that it stands for.
    """

    def __init__(
        self, project: Project, today: Instance, report: ExportReport, now: float, interview: Interview
    ) -> None:
        self._report = report
        self._interview = interview
        self._merger = FieldMerger(today)
        self._seconds_per_unit = SECONDS_PER_UNIT[today.time_unit]
        self._lots = orders_of(project.instance)
        self._mine = whole_orders(project.instance)
        self._last = by_name(last_export_of(project))
        self._exported = self._last.keys() | project.export_digests.keys()
        self._today = {job.name: job for job in today.jobs if job.name in report.orders}
        bars = project.plan.schedule.operations if project.plan else ()
        self._planned_on = {bar.job for bar in bars if bar.end > now}
        self._unclaimed = {name for name in report.orders if name not in self._mine}
        self._alike: dict[Hashable, list[str]] = defaultdict(list)
        for name in report.orders:
            if name in self._unclaimed:
                for key in self._lookup_keys(name, self._today.get(name)):
                    self._alike[key].append(name)

    def renamed(self, but_not: Collection[str]) -> dict[str, str]:
        """Returns the shop's orders that the export lists under another name, each with that name."""
        unlisted = [name for name in self._mine if name not in self._report.orders and name not in but_not]
        names = {}
        for name in sorted(unlisted, key=self._precedence):
            answer = self._ask_for_new_name(name)
            if answer is not None and answer != NONE:
                names[name] = answer
                self._unclaimed.remove(answer)
        return names

    def reused(self) -> dict[str, str]:
        """Returns the shop's orders whose number now belongs to a new order, each with a new name."""
        taken = {*self._mine, *self._report.orders}
        names = {}
        for name, today in self._today.items():
            if name in self._mine and self._ask_whether_reused(name, today) == NONE:
                free = (_("{order} (earlier {number})").format(order=name, number=at) for at in count(1))
                names[name] = next(other for other in free if other not in taken)
        return names

    def _precedence(self, name: str) -> tuple[bool, float]:
        """Of two orders that are like one new order, an answer decides, or else the nearer name."""
        likeness = max((_likeness(name, other) for other in self._candidates(name)), default=0)
        return not self._interview.given(Ask.SAME_ORDER, name), -likeness

    def _ask_for_new_name(self, name: str) -> str | None:
        given = self._interview.given(Ask.SAME_ORDER, name)
        candidates = self._candidates(name)
        best = next(iter(candidates), None)
        likely = candidates[best] if best else NONE
        others = list(candidates)[:MOST_CANDIDATES]
        if given in self._unclaimed and given not in others:
            others.append(given)
        if not others and not given:
            return None
        if name in self._exported:
            text = _(
                "It is no longer listed, but the new order {others} looks the same. Is it the same order?"
            )
        else:
            text = _("It was entered here, and the new order {others} looks the same. Is it the same order?")
        options = {other: _("Yes, it is {order}").format(order=other) for other in others}
        options[NONE] = _("No, they are different")
        return self._interview.ask(
            Ask.SAME_ORDER,
            name,
            text.format(others=" / ".join(map(self._described, others))),
            options,
            likely,
        )

    def _described(self, name: str) -> str:
        """Such as "WO-17 (200 × Shaft)"."""
        new = self._today.get(name)
        return f"{name} ({new.quantity:,} × {new.part})" if new and new.part else name

    def _candidates(self, name: str) -> dict[str, str | None]:
        """The new orders that it may be, the likeliest first, each with the answer that is safe to assume."""
        old = self._as_exported(name)
        alike = {other for key in self._lookup_keys(name, old) for other in self._alike.get(key, ())}
        found: dict[str, str | None] = {}
        for other in sorted(alike & self._unclaimed):
            new = self._today.get(other)
            if _without_zeros(other) == _without_zeros(name):
                found[other] = other
            elif new is None or not self._is_open(name) or not self._has_same_work(old, new):
                continue
            elif name not in self._exported:
                found[other] = self._likely_for_typed(old, new)
            elif likely := self._likely_for_unlisted(old, new):
                found[other] = likely

        def rank(other: str) -> tuple[bool, bool, float, float]:
            gap = abs(self._today[other].quantity - old.quantity) if other in self._today else 0
            return (
                found[other] != other,
                found[other] == NONE,
                gap,
                -_likeness(name, other),
            )

        return {other: found[other] for other in sorted(found, key=rank)}

    def _likely_for_typed(self, old: Job, new: Job) -> str | None:
        """The answer to assume for a promised or rush order, or None if it must be asked.

        Planning both orders is as wrong as dropping one, so nothing is assumed for a close match.
        """
        if new.name in self._exported:
            # The shop had that order, so it was renamed here.
            return new.name if new.quantity == old.quantity else NONE
        if self._stands_apart(old, new):
            return NONE
        return None if abs(new.quantity - old.quantity) <= NEAR_QUANTITY * old.quantity else NONE

    def _stands_apart(self, old: Job, new: Job) -> bool:
        """Whether the typed order has a number like the export's own, and a date far from the new one's."""
        if old.due is None or new.due is None or re.sub(r"\d", "0", old.name) != re.sub(r"\d", "0", new.name):
            return False
        gap = abs(self._merger.meaning(old, "due") - self._merger.meaning(new, "due"))
        return bool(gap * self._seconds_per_unit > NEAR_DUE.total_seconds())

    def _likely_for_unlisted(self, old: Job, new: Job) -> str | None:
        """None if the new order is plainly another one, such as the next order for the same part."""
        has_like_name = _contains(old.name, new.name) or _contains(new.name, old.name)
        if not has_like_name and (self._was_away(old.name) or new.quantity != old.quantity):
            return None
        lead = self._lead(old, new)
        if lead < 0 or new.name in self._exported:
            return None
        order = self._report.orders[new.name]
        has_same_due = self._merger.meaning(old, "due") == self._merger.meaning(new, "due")
        is_alike = has_same_due and old.customer == new.customer
        is_planned_on = any(lot.name in self._planned_on for lot in self._lots[old.name])
        if is_alike and (order.state == State.STARTED or lead > 0):
            return new.name
        # With no statuses, a wrong "yes" would pass the old order's assumed progress to work that is new.
        if is_alike and order.state is not None and (has_like_name or old.due is not None):
            return new.name
        is_worth_asking = has_like_name or order.state == State.STARTED or (is_alike and is_planned_on)
        return NONE if is_worth_asking else None

    def _lead(self, old: Job, new: Job) -> float:
        """In steps or else pieces, how far the new order is ahead of the old one's reported progress."""
        lots = self._wanted_lots(old.name)
        left = [step for step in old.operations if not _is_done_in_all(lots, key_of(step))]
        if len(left) != len(new.operations):
            return len(left) - len(new.operations)
        steps = [step for lot in lots for step in lot.operations if key_of(step) == key_of(left[0])]
        return new.operations[0].pieces_done - sum(step.pieces_done for step in steps)

    def _ask_whether_reused(self, name: str, new: Job) -> str | None:
        old = self._as_exported(name)
        lots = active_lots(self._lots[name])
        was_away = self._was_away(name)
        is_reported = bool(lots) and all(map(is_reported_finished, lots))
        is_over = all(map(is_finished, lots))
        has_begun = any(step.actual or step.pieces_done for lot in lots for step in lot.operations)
        is_fresh = self._report.orders[name].state in (None, State.OPEN)
        has_other_values = any(
            self._merger.meaning(old, field) != self._merger.meaning(new, field)
            for field in ("quantity", "due")
        )
        likely: str | None
        is_other_work = (is_over or has_begun) and self._has_other_work(name, new)
        is_next_order = bool(lots) and is_over and was_away and is_fresh and has_other_values
        if is_other_work or is_next_order:
            likely = NONE
        elif is_reported and is_fresh and (was_away or has_other_values):
            likely = None
        elif self._interview.given(Ask.SAME_ORDER, name):
            likely = name
        else:
            return name
        if is_over:
            text = _(
                "This order had ended, but the export lists open work under its number. Is it the same order?"
            )
        else:
            text = _("The export lists other work under this number. Is it the same order?")
        options = {name: _("Yes, the same order"), NONE: _("No, a new order")}
        return self._interview.ask(Ask.SAME_ORDER, name, text, options, likely)

    def _has_other_work(self, name: str, new: Job) -> bool:
        """Whether it is for another part, or has no step of a name that the shop's order has."""
        old = self._as_exported(name)
        if old.part and new.part:
            return old.part != new.part
        before = {step.name.casefold() for step in (*old.operations, *self._mine[name].operations)}
        after = {step.name.casefold() for step in new.operations}
        after |= {step.name.casefold() for step in self._report.orders[name].steps}
        return "" not in before | after and before.isdisjoint(after)

    def _has_same_work(self, old: Job, new: Job) -> bool:
        if old.part and new.part:
            return old.part == new.part
        pairs = zip(reversed(old.operations), reversed(new.operations), strict=False)
        return all(
            self._merger.meaning(a, "times").keys() == self._merger.meaning(b, "times").keys()
            for a, b in pairs
        )

    def _lookup_keys(self, name: str, job: Job | None) -> list[Hashable]:
        """Keys by which to look up like orders. Two orders that may be the same share at least one."""
        keys: list[Hashable] = [("name", _without_zeros(name))]
        if job and job.part:
            keys.append(("part", job.part))
        if job and job.operations:
            times: Mapping[str, object] = self._merger.meaning(job.operations[-1], "times")
            keys.append(frozenset(times.items()))
        return keys

    def _wanted_lots(self, name: str) -> list[Job]:
        """The lots that are not cancelled, and those that an export withdrew, as they may come back."""
        withdrawn = self._last[name].withdrawn if name in self._last else ()
        return [lot for lot in self._lots[name] if not lot.cancelled or lot.name in withdrawn]

    def _is_open(self, name: str) -> bool:
        lots = self._wanted_lots(name)
        is_over = is_finished if self._was_away(name) else is_reported_finished
        return not all(map(is_over, lots))

    def _was_away(self, name: str) -> bool:
        """Whether the last export did not list it either."""
        return name in self._last and self._last[name].is_missing

    def _as_exported(self, name: str) -> Job:
        """The order as the last export had it, with the open steps that this export lacked."""
        known = self._last.get(name)
        if known is None or not known.job.operations:
            return self._mine[name]
        left = {key_of(step) for lot in self._lots[name] for step in lot.operations if not has_ended(step)}
        lacked = [step for step in known.former_steps if key_of(step) in left]
        return replace(known.job, operations=(*known.job.operations, *lacked)) if lacked else known.job


def _is_done_in_all(lots: list[Job], key: str) -> bool:
    steps = [step for lot in lots for step in lot.operations if key_of(step) == key]
    return bool(steps) and all(map(is_reported_done, steps))


def _contains(name: str, other: str) -> bool:
    """WO-17-A contains WO-17, but WO-171 does not."""
    digit_before = r"(?<!\d)" if other[0].isdecimal() else ""
    digit_after = r"(?!\d)" if other[-1].isdecimal() else ""
    return other in name and re.search(digit_before + re.escape(other) + digit_after, name) is not None


def _likeness(name: str, other: str) -> float:
    return SequenceMatcher(None, name, other).ratio()


def _without_zeros(name: str) -> str:
    """As a spreadsheet leaves a number: 4711 for 004711 and for 4711.0."""
    return re.sub(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0+$", "", name.casefold())
