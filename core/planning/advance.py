"""How far a command moves the present, and how much work it thereby puts on record."""

from dataclasses import dataclass

from core.i18n import _, ngettext
from core.model.calendar import Clock
from core.model.instance import Instance
from core.model.ticks import to_units
from core.model.wording import duration


@dataclass(frozen=True, slots=True)
class Advance:
    time: float
    finished: int
    """Operations that were not finished before."""
    started: int
    """Operations that are running, and were not before."""
    forgotten: int
    """Operations that had begun, and now have not."""


def advance_between(before: Instance, after: Instance) -> Advance:
    """Both must have the same start and unit."""
    old, new, clock = _progress(before), _progress(after), Clock(before)
    changed = [finished for key, finished in new.items() if old.get(key) != finished]
    return Advance(
        time=to_units(clock.ticks(after.now or 0) - clock.ticks(before.now or 0)),
        finished=sum(changed),
        started=len(changed) - sum(changed),
        forgotten=len(old.keys() - new.keys()),
    )


def describe_advance(before: Instance, after: Instance) -> str:
    """Empty if the present and the progress are as they were."""
    advance, sentences = advance_between(before, after), []
    if advance.time:
        sentences.append(_("The present moves on by {time}.").format(time=duration(before, advance.time)))
    if count := advance.finished:
        text = ngettext(
            "{count:,} more operation counts as finished.",
            "{count:,} more operations count as finished.",
            count,
        )
        sentences.append(text.format(count=count))
    if count := advance.started:
        text = ngettext(
            "{count:,} operation now counts as running.", "{count:,} operations now count as running.", count
        )
        sentences.append(text.format(count=count))
    if count := advance.forgotten:
        text = ngettext(
            "{count:,} operation no longer counts as started.",
            "{count:,} operations no longer count as started.",
            count,
        )
        sentences.append(text.format(count=count))
    return " ".join(sentences)


def _progress(instance: Instance) -> dict[tuple[str, int], bool]:
    """Whether each operation that has begun is finished."""
    return {
        (job.name, step): operation.actual.end is not None
        for job in instance.jobs
        for step, operation in enumerate(job.operations, 1)
        if operation.actual
    }
