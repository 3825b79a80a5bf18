"""Moving the selected operation: by a drag, a key or a dialog."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QComboBox

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.news import Topic
from core.model.problems import ProblemError
from core.model.project import Plan
from core.model.schedule import ScheduledOperation
from core.planning.edits import operation_at
from core.project import by_hand
from core.project.outcome import precomputed
from core.project.proposals import repair_move, short_settings
from core.project.searching import Searched
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.document.document import Performed
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.move_preview import Moves
from fjsp_desktop.results.latest_task import LatestTask


class MoveCommands(QObject):
    """Moves the selected operation, and offers a short search if the move makes the plan worse."""

    def __init__(self, context: PlanContext, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._known: Moves | None = None
        context.document.changed.connect(self._forget_old_moves)
        self._repair = make_action(self, _("Replan around it"), self._start_repair)
        self._repair.setToolTip(
            _("Search briefly for a better plan in which this operation stays where it is")
        )
        self._is_repairing = False
        context.runner.started.connect(self._forget_repair)
        context.runner.concluded.connect(self._report_repair)

    def moves(self) -> Moves:
        """Returns the moves on the current plan, which are set up once for each plan."""
        study = self._context.presenter.current_study
        assert study is not None
        if self._known is None or self._known.plan is not study.plan:
            self._known = Moves(study.plan, study.figures)
        return self._known

    def move(self, how: Callable[[Moves, ScheduledOperation], Plan]) -> None:
        """Makes the move that `how` works out. A refusal goes under the chart, where it needs no click."""
        context = self._context
        item = self._context.selected
        try:
            done = self._perform(item, partial(how, self.moves(), item))
        except ProblemError as error:
            context.chart_area.say(_("Not moved. {reason}").format(reason=error), alarm=True)
        else:
            self._report(item, done)

    def step(self, direction: int) -> None:
        """Moves it one place later on its machine for a `direction` of 1, or earlier for -1."""
        self.move(lambda moves, item: moves.step(item, direction))

    def start_earliest(self) -> None:
        """Starts it as early as its place in the sequence allows."""
        self.move(lambda moves, item: moves.slot_in(item, item.machine, item.start))

    def change_machine(self, direction: int) -> None:
        """Moves it to the next machine that can do it for a `direction` of 1, or the one before for -1."""
        context = self._context
        item = self._context.selected
        machines = self._machines(item)
        if len(machines) == 1:
            reason = _("Only {machine} can do {step}.")
            context.chart_area.say(
                reason.format(
                    machine=item.machine, step=step_name_in(context.plan.instance, item.job, item.step)
                ),
                alarm=True,
            )
        else:
            machine = machines[(machines.index(item.machine) + direction) % len(machines)]
            self.move(lambda moves, item: moves.slot_in(item, machine, item.start))

    def ask(self) -> None:
        """Asks for a machine and a start while showing their effect, and moves it there."""
        context = self._context
        item = self._context.selected
        moves = self.moves()
        previews = LatestTask(self)
        dialog = FormDialog(
            context.chart_area,
            _title(context, item),
            _("Move"),
            _("Later work, setups and AGV trips are moved to fit."),
        )
        machine = QComboBox()
        start = MomentEdit(context.plan.instance, item.start)
        effect = label()
        machine.addItems(self._machines(item))
        machine.setCurrentText(item.machine)
        effect.setWordWrap(True)
        effect.setMinimumHeight(effect.fontMetrics().lineSpacing() * 6)
        effect.setAlignment(Qt.AlignmentFlag.AlignTop)
        dialog.form.addRow(_("&Machine"), machine)
        dialog.form.addRow(_("&Start"), start)
        dialog.form.addRow(_("Effect"), effect)

        def preview() -> None:
            effect_there = partial(moves.effect, item, machine.currentText(), start.units())
            previews.ask_instead(effect_there, context.quick)

        previews.done.connect(lambda result: effect.setText("\n".join(result.lines)))
        machine.currentIndexChanged.connect(preview)
        start.changed.connect(preview)
        preview()
        done = dialog.ask(
            lambda: self._perform(item, partial(moves.drop, item, machine.currentText(), start.units()))
        )
        previews.cancel()
        previews.deleteLater()
        if done:
            self._report(item, done)

    def _machines(self, item: ScheduledOperation) -> list[str]:
        instance = self._context.plan.instance
        return Capabilities(instance).machines_for(operation_at(instance, item.job, item.step))

    def _perform(self, item: ScheduledOperation, drop: Callable[[], Plan]) -> Performed:
        """`drop` tries the move on the plan that the chart shows."""
        context = self._context
        title = _title(context, item)
        seen = context.project
        outcome = context.work(lambda: by_hand.take_move(seen, (item.job, item.step), drop()))
        return context.document.perform(title, precomputed(seen, outcome))

    def _report(self, item: ScheduledOperation, done: Performed) -> None:
        context = self._context
        context.chart.select(item.job, item.step, reveal=True)
        if any(news.topic == Topic.COST for news in done.outcome.news):
            context.chart_area.say(done.outcome.summary(), offer=self._repair)
        else:
            context.report(done)

    def _start_repair(self) -> None:
        context = self._context
        command = partial(repair_move, step=(context.selected.job, context.selected.step))
        context.runner.start(
            _("Replan around it"), command, settings=short_settings(context.project.settings)
        )
        self._is_repairing = True

    def _forget_old_moves(self) -> None:
        """Those of an earlier plan would keep its arrays in memory."""
        if self._known and self._known.plan is not self._context.project.plan:
            self._known = None

    def _forget_repair(self) -> None:
        self._is_repairing = False

    def _report_repair(self, searched: Searched) -> None:
        if self._is_repairing:
            self._context.chart_area.say(searched.summary())


def _title(context: PlanContext, item: ScheduledOperation) -> str:
    return _("Move {step}").format(step=step_name_in(context.plan.instance, item.job, item.step))
