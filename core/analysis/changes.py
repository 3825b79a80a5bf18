"""What moved between two schedules."""

from dataclasses import dataclass

from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks


@dataclass(frozen=True, slots=True)
class Change:
    job: str
    step: int
    before: ScheduledOperation | None
    """None if it is new; `after` is None if it left the plan."""
    after: ScheduledOperation | None

    @property
    def changed_machine(self) -> bool:
        return bool(self.before and self.after and self.before.machine != self.after.machine)


def changes(before: Schedule, after: Schedule) -> list[Change]:
    """Operations that came, went, or have another machine or time, by start. Both share one time zero."""
    old = {(bar.job, bar.step): bar for bar in before.operations}
    found = []
    for bar in sorted(after.operations, key=lambda bar: bar.start):
        was = old.pop((bar.job, bar.step), None)
        if was is None or _slot(was) != _slot(bar):
            found.append(Change(bar.job, bar.step, was, bar))
    return found + [Change(bar.job, bar.step, bar, None) for bar in old.values()]


def _slot(bar: ScheduledOperation) -> tuple[str, int, int]:
    return bar.machine, to_ticks(bar.start), to_ticks(bar.end)
