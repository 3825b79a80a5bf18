"""What an update would change, for the planner to read before it does."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from core.i18n import N_, _
from core.model.instance import Operation


class Topic(Enum):
    """In the order in which they are shown."""

    DISPUTED = N_("Differs from the record")
    NEW = N_("New")
    CHANGED = N_("Changed")
    FINISHED = N_("Finished")
    GONE = N_("Gone")
    BEHIND = N_("Behind plan")
    AHEAD = N_("Ahead of plan")
    PIN = N_("Pin loosened")
    KEPT = N_("Kept as it is")
    FILE = N_("About the file")

    @property
    def title(self) -> str:
        return _(self.value)


@dataclass(frozen=True, slots=True)
class News:
    topic: Topic
    subject: str
    """An order, a lot, a machine or a worker."""
    text: str


def by_topic(news: Iterable[News]) -> tuple[News, ...]:
    return tuple(sorted(dict.fromkeys(news), key=lambda item: list(Topic).index(item.topic)))


def tally(news: Iterable[News]) -> str:
    """How many orders come under each topic."""
    subjects: dict[Topic, set[str]] = {}
    for item in news:
        subjects.setdefault(item.topic, set()).add(item.subject)
    counts = [
        _("{topic}: {count:,}").format(topic=topic.title, count=len(own)) for topic, own in subjects.items()
    ]
    return "  ·  ".join(counts) or _("Nothing differs from the plan.")


def step_title(operation: Operation, step: int) -> str:
    if operation.number and not operation.name:
        return _("Operation {number}").format(number=operation.number)
    number = operation.number or _("Step {step}").format(step=step)
    return f"{number} {operation.name}".strip()


def progress_text(operation: Operation, quantity: int) -> str:
    if operation.actual and operation.actual.end is not None:
        return _("finished")
    if operation.pieces_done:
        return _("{done:,} of {quantity:,} done").format(done=operation.pieces_done, quantity=quantity)
    return _("running") if operation.actual else _("not started")
