"""What a command did or found, for the planner to read."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from core.i18n import N_, _


class Topic(Enum):
    """What a piece of news is about. They are shown in this order."""

    PRESENT = N_("Present time")
    DONE = N_("Recorded")
    DISPUTED = N_("Differs from what was reported")
    NEW = N_("New")
    CHANGED = N_("Changed")
    FINISHED = N_("Finished")
    GONE = N_("No longer listed")
    HELD = N_("On hold")
    SHORT = N_("Too few pieces")
    BEHIND = N_("Behind plan")
    AHEAD = N_("Ahead of plan")
    PIN = N_("Pin changed")
    KEPT = N_("Kept as it is")
    FILE = N_("About the file")
    COST = N_("Cost")
    LATE = N_("Becomes late")

    @property
    def title(self) -> str:
        """Its heading, in the user's language."""
        return _(self.value)


@dataclass(frozen=True, slots=True)
class News:
    """One thing that a command did or found."""

    topic: Topic
    subject: str
    """An order, a lot, a machine or a worker. Empty if `text` is a sentence that stands alone."""
    text: str

    def __str__(self) -> str:
        return f"{self.topic.title}: {self.subject}: {self.text}" if self.subject else self.text


def by_topic(news: Iterable[News]) -> tuple[News, ...]:
    """Returns the news in the order for showing, and each only once."""
    return tuple(sorted(dict.fromkeys(news), key=lambda item: list(Topic).index(item.topic)))


def tally(news: Iterable[News]) -> str:
    """Says how many orders come under each topic."""
    subjects: dict[Topic, set[str]] = {}
    for item in news:
        if item.subject:
            subjects.setdefault(item.topic, set()).add(item.subject)
    counts = [
        _("{topic}: {count:,}").format(topic=topic.title, count=len(own)) for topic, own in subjects.items()
    ]
    return "  ·  ".join(counts) or _("Nothing differs from the plan.")
