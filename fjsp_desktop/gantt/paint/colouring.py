"""Which colour each job and bar gets: by job, lateness, part, family or customer, or by what has changed."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from core.analysis.changes import Change
from core.i18n import N_, _
from core.model.instance import Job
from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import ChartJob, Layout
from fjsp_desktop.gantt.paint.colours import HUES, JOB_COLOURS, StatusColour

MODES = {
    "job": N_("&Job"),
    "lateness": N_("&Lateness"),
    "part": N_("&Part"),
    "family": N_("&Family"),
    "customer": N_("&Customer"),
}
_NAME_OF: dict[str, Callable[[Job], str | None]] = {
    "part": lambda job: job.part,
    "family": lambda job: job.family,
    "customer": lambda job: job.customer,
}
_NUMBER = re.compile(r"\d{1,18}")


class Swatch(NamedTuple):
    """A colour, and what it means."""

    text: str
    colour: int


@dataclass(frozen=True, eq=False)
class Colouring:
    """The colour of each job and each bar, as an index for `colours.fill`."""

    jobs: list[int]
    bars: NDArray[np.intp]
    key: Sequence[Swatch] | None = None
    """What the colours mean; None where they stand for jobs."""


class ColourBook:
    """Gives names their colours, and remembers them for as long as a file is open.

    A colour is derived from the name, so it is the same tomorrow and in every export. Only where two names
    would get the same does one take the next that is free.
    """

    def __init__(self) -> None:
        self._given: dict[tuple[str, str], int] = {}

    def colours(self, mode: str, names: Iterable[str]) -> dict[str, int]:
        """Returns a colour for each name. `mode` says what kind of names they are."""
        names = list(dict.fromkeys(names))
        # A few names each get a hue of their own. More also differ by tone, as far as the tones go.
        distinct = len(HUES) if len(names) <= len(HUES) else len(JOB_COLOURS)
        found = {name: self._given[mode, name] for name in names if (mode, name) in self._given}
        taken = {colour % distinct for colour in found.values()}
        displaced = {}
        for name in sorted(set(names) - set(found)):
            wanted = _own_colour(name, distinct)
            if wanted % distinct in taken and len(names) <= distinct:
                displaced[name] = wanted
            else:
                found[name] = wanted
                taken.add(wanted % distinct)
        for name, wanted in displaced.items():
            step = next(step for step in range(distinct) if (wanted + step) % distinct not in taken)
            found[name] = (wanted + step) % len(JOB_COLOURS)
            taken.add(found[name] % distinct)
        self._given |= {(mode, name): colour for name, colour in found.items()}
        return found

    def job_colours(self, jobs: Sequence[Job]) -> list[int]:
        """Returns a colour for each job. The lots of an order share its colour."""
        orders = [job.lot_of or job.name for job in jobs]
        colours = self.colours("job", orders)
        return [colours[order] for order in orders]


def _own_colour(name: str, distinct: int) -> int:
    """Picks a name's colour. Orders are mostly numbered in turn, and adjacent colours differ most."""
    if numbers := _NUMBER.findall(name):
        return (int(max(reversed(numbers), key=len)) - 1) % len(JOB_COLOURS)
    return crc32(name.encode(errors="replace")) % distinct


def modes_for(layout: Layout) -> list[str]:
    """Returns the keys of `MODES` that the shop has the data for."""
    jobs = [entry.job for entry in layout.jobs]
    has = {mode: any(map(name_of, jobs)) for mode, name_of in _NAME_OF.items()}
    has["family"] = has["family"] or any(step.family for job in jobs for step in job.operations)
    has["lateness"] = any(entry.due is not None for entry in layout.jobs)
    return [mode for mode in MODES if mode == "job" or has[mode]]


def colouring(layout: Layout, mode: str = "job", book: ColourBook | None = None) -> Colouring:
    """Colours the jobs and their bars by one of `MODES`."""
    book = book or ColourBook()
    key = None
    of_bars: dict[int, int] = {}
    if mode == "job":
        jobs = book.job_colours([entry.job for entry in layout.jobs])
    elif mode == "lateness":
        jobs = [_punctuality(entry) for entry in layout.jobs]
        meanings = {
            StatusColour.LATE: _("Late"),
            StatusColour.AT_RISK: _("At risk"),
            StatusColour.ON_TIME: _("On time"),
            StatusColour.NONE: _("No due date"),
        }
        key = [Swatch(text, colour) for colour, text in meanings.items() if colour in jobs]
    else:
        names = [_NAME_OF[mode](entry.job) or "" for entry in layout.jobs]
        own = _step_families(layout) if mode == "family" else {}
        colours = book.colours(mode, filter(None, [*names, *own.values()]))
        of_bars = {at: colours[name] for at, name in own.items()}
        jobs = [colours.get(name, StatusColour.NONE) for name in names]
        key = [Swatch(name, colours[name]) for name in sorted(colours)]
        if "" in names:
            key.append(Swatch(_("None"), StatusColour.NONE))
    # The extra entry is what NO_JOB indexes.
    bars = np.array([*jobs, StatusColour.NONE], np.intp)[layout.job]
    bars[list(of_bars)] = list(of_bars.values())
    return Colouring(jobs, bars, key)


def _punctuality(entry: ChartJob) -> int:
    if entry.due is None:
        return StatusColour.NONE
    if entry.lateness:
        return StatusColour.LATE
    return StatusColour.AT_RISK if entry.is_at_risk else StatusColour.ON_TIME


def _step_families(layout: Layout) -> dict[int, str]:
    """Returns the family of each bar whose step has one of its own."""
    return {
        at: family
        for at, bar in enumerate(layout.bars)
        if isinstance(bar.item, ScheduledOperation) and (family := layout.routing(bar.item).family)
    }


def change_colouring(layout: Layout, changes: Iterable[Change]) -> Colouring:
    """Colours each operation by how it differs from another plan, which shows on the thinnest bar."""
    kinds = {(change.job, change.step): _kind_of(change) for change in changes if change.after}
    bars = [
        kinds.get((bar.item.job, bar.item.step), StatusColour.NONE)
        if isinstance(bar.item, ScheduledOperation)
        else StatusColour.NONE
        for bar in layout.bars
    ]
    meanings = {
        StatusColour.MOVED: _("Another machine or worker")
        if layout.plan.instance.workers
        else _("Another machine"),
        StatusColour.REORDERED: _("Another place in the sequence"),
        StatusColour.LATER: _("Later"),
        StatusColour.SOONER: _("Sooner"),
        StatusColour.NEW: _("New"),
    }
    key = [Swatch(text, colour) for colour, text in meanings.items() if colour in kinds.values()]
    return Colouring([StatusColour.NONE] * len(layout.jobs), np.array(bars, np.intp), key)


def _kind_of(change: Change) -> StatusColour:
    before = change.before
    after = change.after
    if before is None or after is None:
        return StatusColour.NEW
    if change.changed_machine or change.changed_worker:
        return StatusColour.MOVED
    if change.reordered:
        return StatusColour.REORDERED
    return (
        StatusColour.LATER if (after.start, after.end) > (before.start, before.end) else StatusColour.SOONER
    )
