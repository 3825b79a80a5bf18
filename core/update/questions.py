"""What an update cannot know, and has to ask."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from core.i18n import _
from core.planning.edits import refuse

KEEP = "keep"
REMOVE = "remove"
NAMES = "names"
NUMBERS = "numbers"
NONE = "none"


class Ask(StrEnum):
    """The kinds of question. Each value is also the flag that answers it."""

    MISSING = "missing"
    """Whether open work that the export no longer lists stays: KEEP or REMOVE. It has no subject."""
    SAME_ORDER = "same-order"
    """Which of the export's orders an order of the shop is: its name, or NONE."""
    SAME_STEPS = "same-steps"
    """What tells an order's steps apart: NAMES or NUMBERS."""
    RUNNING_ON = "running-on"
    """Where the started step "JOB:NUMBER" runs: a machine, or NONE."""


Answers = Mapping[tuple[Ask, str], str]
"""By the kind of question and its subject."""


@dataclass(frozen=True, slots=True)
class Question:
    """One thing that an update asked, with its answer."""

    kind: Ask
    subject: str
    text: str
    options: Mapping[str, str]
    """Each possible answer, with its wording."""
    answer: str | None
    """The one that was given, or else the safe one. None if the planner has to choose."""


class Interview:
    """Gathers the questions of one update, and hands out their answers."""

    def __init__(self, answers: Answers) -> None:
        self.answers = answers
        self.questions: list[Question] = []

    def given(self, kind: Ask, subject: str = "") -> str | None:
        """Returns the planner's own answer, if there is one."""
        return self.answers.get((kind, subject))

    def ask(
        self, kind: Ask, subject: str, text: str, options: Mapping[str, str], likely: str | None
    ) -> str | None:
        """Notes a question, and returns the planner's answer, or else `likely`.

        Raises InputError for an answer that is not among the options.
        """
        answer = self.given(kind, subject) or likely
        if answer is not None and answer not in options:
            cause = _('"{answer}" is not one of the answers: {options}')
            refuse(subject, cause.format(answer=answer, options=", ".join(options)))
        self.questions.append(Question(kind, subject, text, options, answer))
        return answer
