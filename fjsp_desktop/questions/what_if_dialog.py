"""The base of the dialogs that try something on the plan before the planner accepts it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QFrame

from core.i18n import _, ngettext
from core.model.problems import ProblemError
from core.model.project import Plan, Project
from core.planning.effects import Harm
from core.project.outcome import Outcome, precomputed
from core.project.present import present, set_present
from core.project.proposals import SHORT_SECONDS, short_settings
from core.project.searching import Search
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.document.document import Performed
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.planning.cached_commands import cached_command
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.suggested_times import likely_present
from fjsp_desktop.results.columns import Column, used_columns
from fjsp_desktop.results.latest_task import LatestTask
from fjsp_desktop.results.table import RowTable


class _Outcome(NamedTuple):
    question: Callable[[], Any]
    answer: Any = None
    refusal: str = ""


class WhatIfDialog(FormDialog):
    """Answers a question in the background. Nothing can be accepted until the last one has its answer."""

    def __init__(self, context: PlanContext, title: str, action: str, hint: str) -> None:
        super().__init__(context.chart_area, title, action, hint)
        self.context = context
        self.plan = context.plan
        self.times = Times(context.plan.instance)
        self._seen = context.project
        self.project_now = cache(partial(_run_until, context.project, likely_present(context)))
        """Returns the project at the likely present. Its first call is slow: make it in the background."""
        self._latest = LatestTask(self)
        self._question: Callable[[], Any] | None = None
        self._latest.done.connect(self._take)
        self.finished.connect(self._latest.cancel)
        self.finished.connect(self._drop_question)

    def work_out(self, question: Callable[[], Any]) -> None:
        """Clears the answer on show, and starts working out `question`."""
        self.ok.setEnabled(False)
        self.show_problem("")
        ready = self.context.runner.engine.ready
        self.show_no_answer(_("Trying it on the plan…") if ready else _("Preparing the solver…"))
        self._ask(question)

    def search_on(self, question: Callable[[Search], Any], seconds: float = SHORT_SECONDS) -> None:
        """Searches for a better answer until a new question comes. The one on show can still be accepted."""

        def searched() -> Any:
            return question(
                Search(settings, should_stop=lambda: self._question is not searched, until_stalled=True)
            )

        settings = short_settings(self.context.project.settings, seconds)
        self._ask(searched)

    def _drop_question(self) -> None:
        self._question = None

    def _ask(self, question: Callable[[], Any]) -> None:
        def outcome() -> _Outcome:
            try:
                return _Outcome(question, question())
            except ProblemError as error:
                return _Outcome(question, refusal=str(error.problems[0]))

        self._question = question
        self.context.presenter.postpone_bound()
        self._latest.ask_instead(outcome)

    def take(self, text: str, outcome: Outcome) -> Performed:
        """Applies an outcome that was worked out from `project_now`, as one undo step."""
        return self.context.document.perform(text, precomputed(self._seen, outcome))

    def show_answer(self, answer: Any) -> None:
        """Shows what the question returned."""
        raise NotImplementedError

    def show_no_answer(self, note: str) -> None:
        """Clears the answer, and shows `note` in its place."""
        raise NotImplementedError

    @property
    def plan_now(self) -> Plan:
        """The plan as it stands at the likely present."""
        return self.project_now().plan or self.plan

    def assumption(self) -> str:
        """Says until when work is taken to have gone as planned. It is empty if the present has not moved."""
        instance = self.plan_now.instance
        if present(instance) == present(self.plan.instance):
            return ""
        text = _("This assumes that work has gone as planned until {time}.")
        return text.format(time=self.times.moment(present(instance)))

    def show_harm(self, table: RowTable, harmed: Sequence[Harm]) -> None:
        """Fills `table` with the orders that are delayed, in red where they become late."""
        times = self.times
        columns = [
            Column(_("Delayed order"), lambda harm: harm.job, alarming=lambda harm: harm.becomes_late),
            Column(_("Delayed by"), lambda harm: harm.delay, times.duration),
            Column(_("Finish"), lambda harm: harm.finish, times.moment),
            Column(
                _("Then late by"),
                lambda harm: harm.lateness,
                times.duration,
                alarming=lambda harm: harm.becomes_late,
            ),
            Column(_("Was"), lambda harm: harm.lateness and harm.was_late, _was),
        ]
        table.fill(used_columns(columns, harmed), harmed)

    def _take(self, outcome: _Outcome) -> None:
        if outcome.question is not self._question:
            return
        if outcome.refusal:
            self.show_no_answer("")
            self.show_problem(outcome.refusal)
        else:
            self.show_answer(outcome.answer)


def _run_until(project: Project, now: float) -> Project:
    """Moves the present to `now`, or a Monday's plan would still offer Tuesday's free hours on Wednesday."""
    with suppress(ProblemError):
        later = cached_command(set_present, now)(project).project
        if not later.plan_is_out_of_date:
            return later
    return project


def framed_table(name: str) -> RowTable:
    """Makes a table with a frame, for a dialog."""
    table = RowTable(name)
    table.setFrameShape(QFrame.Shape.StyledPanel)
    table.horizontalHeader().setStretchLastSection(True)
    return table


def harm_text(harmed: Sequence[Harm]) -> str:
    """Counts in words the orders that become late, and those that only end later."""
    late = sum(harm.becomes_late for harm in harmed)
    later = len(harmed) - late
    parts = []
    if late:
        parts.append(
            ngettext("{count} order becomes late", "{count} orders become late", late).format(count=late)
        )
    if later:
        parts.append(
            ngettext("{count} order ends later", "{count} orders end later", later).format(count=later)
        )
    return _("; ").join(parts)


def _was(late: bool) -> str:
    return _("already late") if late else _("on time")
