"""What a command returns, and how that is applied to a project that has changed meanwhile."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from core.floor.edits import with_floor
from core.i18n import _
from core.model.news import News, Topic
from core.model.project import Plan, Project
from core.model.wording import NAMES_SHOWN, some_names
from core.planning.edits import refuse


@dataclass(frozen=True)
class Outcome:
    """The project that a command has made, and what the planner should be told of that."""

    project: Project
    news: tuple[News, ...] = ()

    def with_news(self, text: str, topic: Topic = Topic.DONE) -> Self:
        """Returns the outcome with one more sentence, unless `text` is empty."""
        return replace(self, news=(*self.news, News(topic, "", text))) if text else self

    def summary(self) -> str:
        """Returns one line for under the chart: its sentences, and the names of pins and late orders."""
        parts = [item.text for item in self.news if not item.subject]
        for topic in (Topic.PIN, Topic.LATE):
            parts.append(names_sentence(topic, [item.subject for item in self.news if item.topic == topic]))
        return " ".join(filter(None, parts))


Command = Callable[[Project], Outcome]


def names_sentence(topic: Topic, orders: Sequence[str], most: int = NAMES_SHOWN) -> str:
    """Returns a sentence that names the orders under a topic. It is empty if there are none."""
    return _("{topic}: {names}.").format(topic=topic.title, names=some_names(orders, most)) if orders else ""


def chained(*commands: Command) -> Command:
    """Returns a command that runs these in turn, with the news of all."""

    def run(project: Project) -> Outcome:
        news: list[News] = []
        for command in commands:
            outcome = command(project)
            project = outcome.project
            news += outcome.news
        return Outcome(project, tuple(news))

    return run


def precomputed(start: Project, outcome: Outcome) -> Command:
    """Returns a command whose outcome was already worked out on `start`, as in a dialog's preview.

    It is refused if the data has changed since, or if the plan has and the outcome would replace it.
    """

    def run(current: Project) -> Outcome:
        replaces_new_plan = start.plan != outcome.project.plan and start.plan != current.plan
        if replaces_new_plan or start.instance != current.instance:
            refuse("", _("The shop or its plan has changed in the meantime. Please try again."))
        return replace(outcome, project=rebased(start, outcome.project, current))

    return run


def rebased(start: Project, result: Project, current: Project) -> Project:
    """Applies what a command made of `start` to `current`, which is what else has become of `start`.

    A new plan under data that was edited meanwhile is out of date.
    """
    if current is start:
        return result
    merged = replace(
        _with_changes(start, result, current),
        settings=_with_changes(start.settings, result.settings, current.settings),
        kept_plans=_kept_plans(start.kept_plans, result.kept_plans, current.kept_plans),
    )
    return with_floor(merged, merged.instance)


def _with_changes(start: Any, result: Any, current: Any) -> Any:
    """`current`, with each field in which `result` differs from `start`."""
    names = [field.name for field in fields(start)]
    changed = {name: getattr(result, name) for name in names if getattr(result, name) != getattr(start, name)}
    return replace(current, **changed)


def _kept_plans(
    start: tuple[Plan, ...], result: tuple[Plan, ...], current: tuple[Plan, ...]
) -> tuple[Plan, ...]:
    dropped = [plan for plan in start if plan not in result]
    staying = [plan for plan in current if plan not in dropped]
    taken = {plan.name for plan in staying}
    added = [plan for plan in result if plan not in start and plan.name not in taken]
    return (*staying, *added)
