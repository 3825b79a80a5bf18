"""Follows the document and the solver, and hands the views a study of the plan to show."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from core.analysis.bound import Bound
from core.analysis.chances import Chances
from core.analysis.feasibility import check
from core.analysis.lateness import soonest_completions
from core.floor.edits import with_floor_of
from core.model.instance import Instance, with_fleet
from core.model.objective import TARDINESS, Objective
from core.model.project import Plan
from core.model.validation import validate
from core.problem.derive import derive
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.finding import Query
from fjsp_desktop.document.document import Document
from fjsp_desktop.gantt.layout.search import Found
from fjsp_desktop.gantt.paint.colouring import ColourBook
from fjsp_desktop.results.latest_task import LatestTask, is_small
from fjsp_desktop.results.study import Options, Study, study
from fjsp_desktop.solving.runner import Runner

CALM_MS = 500
"""A large plan's bound is worked out after so long without an edit, which it would only hold up."""


class Presenter(QObject):
    """Holds the plan on show, which is the document's or a running search's, and all that is known of it."""

    changed = Signal()
    """`study`, `out_of_date` or `can_edit_plan` may differ."""
    bound_changed = Signal()
    found_changed = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.runner = runner
        self.options = Options()
        self.study: Study | None = None
        self.out_of_date = False
        self.colour_book = ColourBook()
        self.query = Query()
        self.found: Found | None = None
        """What `query` finds in the study; None while nothing is looked for."""
        self._live: Plan | None = None
        self._asked: Plan | None = None
        self._data_at_start = document.instance
        self._bounded: Instance | None = None
        self._bounds: dict[str, float] = {}
        self._counts_queues = False
        self._studies = LatestTask(self)
        self._bounding = LatestTask(self)
        self._calm = QTimer(self, singleShot=True, interval=CALM_MS)
        self._calm.timeout.connect(self._ask_for_bounds)
        self._simulating = LatestTask(self)
        self._simulated: Plan | None = None
        self._simulating.done.connect(self._take_chances)
        self._studies.done.connect(self._take_study)
        self._bounding.done.connect(self._take_final_bounds)
        document.replaced.connect(self._forget)
        document.changed.connect(self.refresh)
        runner.running_changed.connect(self._follow_run)
        runner.live_plan.connect(self._take_live)
        runner.bound_changed.connect(self._take_solver_bound)

    @property
    def current_study(self) -> Study | None:
        """The study, if it is of the document's own plan."""
        return self.study if self.study and self.study.plan is self.document.project.plan else None

    @property
    def can_edit_plan(self) -> bool:
        """Whether the plan on the chart may be changed by hand."""
        return self.current_study is not None and not self.out_of_date and not self.runner.running

    @property
    def bound(self) -> float | None:
        """The lower bound on the chosen objective for the plan on show, or None while it is not known."""
        known = self.study is not None and _shop_of(self.study.plan) == self._bounded
        return self._bounds.get(self.document.project.goal.name) if known else None

    def choose(self, **options: Any) -> None:
        """Changes fields of `Options`, and draws the plan again."""
        self.options = replace(self.options, **options)
        self._asked = None
        self.refresh()

    def arrange(self, **choices: Any) -> None:
        """Changes fields of the lanes' `Arrangement`, and draws the plan again."""
        self.choose(arrangement=replace(self.options.arrangement, **choices))

    def find(self, query: Query) -> None:
        """Sets what to look for, in this plan and the next ones."""
        self.query = query
        self._search()
        self.found_changed.emit()

    def refresh(self) -> None:
        """Has the current plan studied if it is new, and tells the views."""
        plan = self._live or self.document.project.plan
        baseline = self.options.baseline
        if baseline and not any(baseline is kept for kept in self.document.project.kept_plans):
            self.options = replace(self.options, baseline=None)
            self._asked = None
        if plan is None:
            self._studies.cancel()
            self._asked = None
            self._take_study(None)
        elif plan is not self._asked:
            self._asked = plan
            is_live = plan is self._live
            # Live plans come faster than they are laid out, so cancelling would show none.
            ask = self._studies.ask if is_live else self._studies.ask_instead
            ask(partial(study, plan, self.options, is_live, self.study), is_small(plan))
            if self._studies.busy:
                self.changed.emit()
        else:
            self._take_study(self.study)

    def postpone_bound(self) -> None:
        """Puts off a bound that is being worked out, so that it does not hold up a command."""
        if self._bounding.busy or self._calm.isActive():
            self._bounding.cancel()
            self._calm.start()

    def shut_down(self) -> None:
        """Cancels all background work."""
        self._studies.cancel()
        self._stop_bounding()
        self._simulating.cancel()
        self._simulated = None

    def _forget(self) -> None:
        self.shut_down()
        self.colour_book = ColourBook()
        arrangement = replace(self.options.arrangement, folded=frozenset())
        self.options = replace(self.options, baseline=None, arrangement=arrangement)
        self._live = self._asked = self._bounded = None
        self._take_study(None)

    def _follow_run(self, running: bool) -> None:
        self._live = None
        self._data_at_start = self.document.instance
        self.refresh()

    def _take_live(self, plan: Plan) -> None:
        self._live = plan
        self.refresh()

    def _take_study(self, result: Study | None) -> None:
        if result is not self.study:
            self.study = result
            self._search()
        if self._live:
            self.out_of_date = self.document.instance != with_floor_of(
                self._data_at_start, self.document.instance
            )
        else:
            self.out_of_date = self.document.project.plan_is_out_of_date
        if result and not self.runner.running:
            self._find_bound(result)
            self._find_chances(result)
        self.changed.emit()

    def _find_chances(self, shown: Study) -> None:
        """Simulates the plan in the background, so that the chart need not wait for it."""
        plan = shown.plan
        if plan.instance.variation and not shown.figures.chances and plan is not self._simulated:
            self._simulated = plan
            self._simulating.ask_instead(lambda: (plan, _chances_of(plan)))

    def _take_chances(self, answer: tuple[Plan, Chances | None]) -> None:
        plan, chances = answer
        if chances is None:
            return
        if plan is self._simulated:
            self._simulated = None
        if self.study and self.study.plan is plan is self._asked:
            known = replace(self.study, figures=replace(self.study.figures, chances=chances))
            self._studies.ask(partial(study, plan, self.options, False, known), is_small(plan))

    def _search(self) -> None:
        self.found = None if self.study is None or self.query.is_empty else self.study.search.find(self.query)

    def _find_bound(self, shown: Study) -> None:
        """A small plan gets a quick bound at once. The one that counts queues follows off this thread."""
        self._bound_for(_shop_of(shown.plan))
        goal = self.document.project.goal
        if self.bound is None and is_small(shown.plan):
            self._take_bounds(_bound_of(_shop_of(shown.plan), goal, counts_queues=False))
        bound = self.bound
        may_rise = (
            goal.counts_tardiness and not self._counts_queues and shown.figures.tardiness > (bound or 0)
        )
        self._stop_bounding()
        if bound is None or may_rise:
            self._calm.start()

    def _bound_for(self, shop: Instance) -> None:
        """Forgets the bounds if they are another shop's."""
        if shop != self._bounded:
            self._bounded = shop
            self._bounds = {}
            self._counts_queues = False

    def _ask_for_bounds(self) -> None:
        if Task.active:
            self._calm.start()
        elif self._bounded is not None:
            goal = self.document.project.goal
            self._bounding.ask_instead(partial(_bound_of, self._bounded, goal, counts_queues=True))

    def _stop_bounding(self) -> None:
        self._calm.stop()
        self._bounding.cancel()

    def _take_final_bounds(self, bounds: dict[str, float]) -> None:
        if TARDINESS.name in bounds:
            self._counts_queues = True
        self._take_bounds(bounds)

    def _take_bounds(self, bounds: dict[str, float]) -> None:
        for goal, bound in bounds.items():
            self._bounds[goal] = max(bound, self._bounds.get(goal, 0))
        self.bound_changed.emit()

    def _take_solver_bound(self, bound: float) -> None:
        if request := self.runner.request:
            self._stop_bounding()
            self._bound_for(request.instance)
            self._take_bounds({request.settings.goal_for(request.instance).name: bound})


def _shop_of(plan: Plan) -> Instance:
    return with_fleet(plan.instance, plan.schedule.vehicles)


def _bound_of(instance: Instance, goal: Objective, *, counts_queues: bool) -> dict[str, float]:
    problem = derive(instance)
    if counts_queues and goal.counts_tardiness:
        soonest_completions(problem)  # or the first click on a late order would wait for it
    return {goal.name: goal.value(Bound(problem, counts_queues))}


def _chances_of(plan: Plan) -> Chances | None:
    from core.planning.risk import chances_of  # on first use, so that the window starts sooner

    return None if validate(plan.instance) or check(plan.instance, plan.schedule) else chances_of(plan)
