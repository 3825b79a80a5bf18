"""Solve, Improve and Stop, with the goal and the time limit beside them.

A shop without due dates has only one goal, and is not asked for it.
"""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QToolBar, QWidget

from core.i18n import _
from core.model.objective import OBJECTIVES
from core.model.problems import ProblemError
from core.model.unknown_keys import UnknownKeysError
from fjsp_desktop.common import messages
from fjsp_desktop.common.actions import make_action, show_text
from fjsp_desktop.common.forms import NumberBox, show_value
from fjsp_desktop.common.icons import icon
from fjsp_desktop.document.document import Document
from fjsp_desktop.document.key_dialog import ask_about_keys
from fjsp_desktop.solving.runner import Runner

LONGEST_SECONDS = 86400


class Controls(QObject):
    """Holds the commands and fields that start and stop a search, and keeps them in step with it."""

    def __init__(self, document: Document, runner: Runner, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._runner = runner
        self._window = window
        self.solve = make_action(self, _("&Solve"), runner.solve, keys=["F5"])
        self.solve.setIcon(icon("solve", "white"))
        self.solve.setIconVisibleInMenu(False)
        self.solve.setToolTip(_("Make a new plan (F5)"))
        self.improve = make_action(self, _("&Improve"), runner.improve, "improve", ["F6"])
        self.improve.setToolTip(_("Look for a better plan, starting from this one (F6)"))
        self.stop = make_action(self, _("S&top"), runner.stop, "stop", ["Shift+F5"])
        self.stop.setToolTip(_("Stop, and keep the best plan so far (Shift+F5)"))
        self.run_actions = [self.solve, self.improve, self.stop]
        self.goal = QComboBox()
        self._goal_items: list[QAction] = []
        for objective, goal in OBJECTIVES.items():
            self.goal.addItem(_(goal.label), objective)
        self.time_limit = NumberBox(0, LONGEST_SECONDS)
        self.time_limit.setSuffix(f" {_('s')}")
        self.time_limit.setSpecialValueText(_("None"))
        self.time_limit.setToolTip(_("How long to search. A longer search often finds a better plan."))
        self.goal.activated.connect(self._set_goal)
        self.time_limit.valueChanged.connect(self._set_time_limit)
        document.changed.connect(self._show_state)
        runner.running_changed.connect(self._show_state)
        runner.stop_asked.connect(self._show_state)
        runner.refused.connect(self._explain)
        self._show_state()

    def fill(self, toolbar: QToolBar) -> None:
        """Adds its buttons and fields to the toolbar."""
        toolbar.addActions(self.run_actions)
        buttons = [show_text(toolbar, action) for action in self.run_actions]
        buttons[0].setObjectName("primary")
        for text, field in ((_("&Goal"), self.goal), (_("Time &limit"), self.time_limit)):
            caption = messages.label(text)
            caption.setBuddy(field)
            caption.setContentsMargins(8, 0, 2, 0)
            items = [toolbar.addWidget(caption), toolbar.addWidget(field)]
            if field is self.goal:
                self._goal_items = items
        self._show_state()

    def _set_goal(self) -> None:
        self._document.configure(_("Set goal"), objective=self.goal.currentData())

    def _set_time_limit(self, seconds: float) -> None:
        # It only caps a genetic algorithm's generations. Given alone, it would replace them.
        generations = self._document.project.settings.limits()[1]
        self._document.configure(_("Set time limit"), time_limit=seconds or None, generations=generations)
        self._show_state()

    def _show_state(self) -> None:
        project = self._document.project
        running = self._runner.running
        self.solve.setEnabled(not running)
        self.improve.setEnabled(not running and project.plan is not None)
        self.stop.setEnabled(running and not self._runner.stopping)
        self.goal.setCurrentIndex(self.goal.findData(project.goal.name))
        has_choice = project.goal.counts_tardiness or any(
            job.due is not None for job in project.instance.jobs
        )
        for item in self._goal_items:
            item.setVisible(has_choice)
        show_value(self.time_limit, project.settings.limits()[0] or 0)

    def _explain(self, error: ProblemError) -> None:
        if isinstance(error, UnknownKeysError):
            ask_about_keys(self._window, self._document)
        else:
            messages.explain_no_plan(self._window, error)
