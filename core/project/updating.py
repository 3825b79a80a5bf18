"""The command that takes in today's export. A replan follows it."""

from dataclasses import dataclass

from core.formats.importer import Reading
from core.model.problems import InputError, Problem
from core.model.project import Project
from core.project.outcome import Outcome
from core.project.plans import with_data
from core.project.present import loosen_pins, with_advance_news
from core.update.merge import merge
from core.update.questions import Answers, Question


@dataclass(frozen=True)
class Update(Outcome):
    """The outcome of an update, with the questions that it raised."""

    questions: tuple[Question, ...] = ()
    """All that were asked, each with the answer that was given or assumed."""

    @property
    def open_questions(self) -> list[Question]:
        """The questions that have no answer yet, and none that is safe to assume."""
        return [question for question in self.questions if question.answer is None]


class UnansweredError(InputError):
    """The update cannot be made until the planner has answered `questions`."""

    def __init__(self, questions: list[Question]) -> None:
        super().__init__([Problem(question.subject, question.text) for question in questions])
        self.questions = questions


def preview(
    project: Project,
    reading: Reading,
    now: float,
    answers: Answers | None = None,
    *,
    overrule: bool = False,
    unlisted: str | None = None,
) -> Update:
    """Returns what `update` would do, also while questions are open. See `core.update.merge.merge`."""
    loosened = loosen_pins(project)
    merged = merge(loosened.project, reading, now, answers or {}, overrule=overrule, unlisted=unlisted)
    result = with_data(merged.before, merged.instance, push=True)
    news = (*merged.news, *loosened.news, *with_advance_news(merged.before, result).news)
    return Update(result, news, merged.questions)


def update(
    project: Project,
    reading: Reading,
    now: float,
    answers: Answers | None = None,
    *,
    overrule: bool = False,
    unlisted: str | None = None,
) -> Update:
    """Brings the data up to `now`. The plan is pushed, or is out of date if there is new work."""
    result = preview(project, reading, now, answers, overrule=overrule, unlisted=unlisted)
    if result.open_questions:
        raise UnansweredError(result.open_questions)
    return result
