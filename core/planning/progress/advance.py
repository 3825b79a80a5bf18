"""How far a command moves the present, and how much work it thereby puts on record."""

from core.i18n import _, ngettext
from core.model.calendar import Clock
from core.model.instance import Instance
from core.model.ticks import to_units
from core.model.wording import duration
from core.planning.matching import step_maps


def describe_advance(before: Instance, after: Instance) -> str:
    """Says how far the present and the progress have moved on; nothing if they have not.

    Both shops must have the same start and unit.
    """
    maps = step_maps(before, after)
    new = _progress(after)
    clock = Clock(before)
    old = {
        (job, maps[job][step]): done
        for (job, step), done in _progress(before).items()
        if step in maps.get(job, ())
    }
    time = to_units(clock.ticks(after.now or 0) - clock.ticks(before.now or 0))
    changed = [is_finished for key, is_finished in new.items() if old.get(key) != is_finished]
    finished = changed.count(True)
    running = changed.count(False)
    undone = len(old.keys() - new.keys())
    counts = {
        ngettext(
            "{count:,} more operation counts as finished.",
            "{count:,} more operations count as finished.",
            finished,
        ): finished,
        ngettext(
            "{count:,} operation now counts as running.",
            "{count:,} operations now count as running.",
            running,
        ): running,
        ngettext(
            "{count:,} operation no longer counts as started.",
            "{count:,} operations no longer count as started.",
            undone,
        ): undone,
    }
    moved = (
        [_("The present time moves forward by {time}.").format(time=duration(before, time))] if time else []
    )
    return " ".join(moved + [text.format(count=count) for text, count in counts.items() if count])


def _progress(instance: Instance) -> dict[tuple[str, int], bool]:
    """Whether each operation that has begun is finished."""
    return {
        (job.name, step): operation.actual.end is not None
        for job in instance.jobs
        for step, operation in enumerate(job.operations, 1)
        if operation.actual
    }
