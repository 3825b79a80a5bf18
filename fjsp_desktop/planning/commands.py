"""The Plan menu and the chart's own menu: every command, and when it applies."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.i18n import _
from core.model.instance import Instance, Operation
from core.planning.edits import operation_at
from fjsp_desktop.common.actions import make_action, submenu
from fjsp_desktop.common.icons import icon
from fjsp_desktop.editors import lots_dialog, overtime_dialog
from fjsp_desktop.planning import events, kept_plans, pinning, progress_commands, progress_table
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.dragging import Dragging
from fjsp_desktop.planning.move_commands import MoveCommands
from fjsp_desktop.planning.replanning import Replanning
from fjsp_desktop.planning.updating import ask_to_update

Condition = Callable[[], object]


class Commands(QObject):
    """Makes the commands that work on a plan, and enables each while it applies."""

    plan_kept = Signal()

    def __init__(self, context: PlanContext, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._conditions = dict[QAction, Condition]()
        self.moving = MoveCommands(context, self)
        self.replanning = Replanning(context, self)
        self.dragging = Dragging(context, self.moving, self)
        moves = self._move_actions()
        pins = self._pin_actions()
        marks = self._progress_actions()
        self._on_operation = [moves, pins, marks]
        act = self._action
        has_plan = self._has_plan
        now = act(
            _("Set the present &time…"),
            partial(progress_commands.ask_for_present, context),
            has_plan,
            "plan-now",
            "Ctrl+T",
        )
        breakdown = act(
            _("Add a &breakdown…"),
            partial(events.ask_for_breakdown, context),
            has_plan,
            "plan-breakdown",
            "Ctrl+B",
        )
        rush = act(
            _("Add a r&ush order…"),
            partial(events.ask_for_rush_order, context),
            has_plan,
            "plan-rush",
            "Ctrl+R",
        )
        cancel = act(_("Hold or cancel a &job…"), partial(events.ask_to_hold_or_cancel, context), has_plan)
        replan = act(_("&Replan from now…"), self.replanning.ask, has_plan, "plan-replan", "F7")
        period = act(
            _("Start the &next period…"), partial(progress_commands.ask_for_next_period, context), has_plan
        )
        freeze = act(
            _("Free&ze the plan until…"),
            partial(pinning.ask_to_freeze, context),
            lambda: context.presenter.can_edit_plan,
        )
        unfreeze = act(_("Unfr&eeze"), partial(pinning.unfreeze, context), self._is_frozen)
        table = act(
            _("&Enter progress in a table…"),
            partial(progress_table.ask_for_progress, context),
            has_plan,
            key="Ctrl+Shift+T",
        )
        self._ask_to_update = partial(ask_to_update, context, self.replanning)
        self.update = act(
            _("&Update from an export…"), self._ask_to_update, self._can_update, "plan-update", "Ctrl+U"
        )
        # On the toolbar only for a shop that came from an export.
        self._update_button = act(
            _("&Update from an export…"), self._ask_to_update, self._can_update, "plan-update"
        )
        self.keep = make_action(self, _("&Keep this plan…"), self._keep, "plan-keep", ["Ctrl+K"])
        self._conditions[self.keep] = has_plan
        self._update_button.setIconText(_("Update"))
        replan.setIconText(_("Replan"))
        self._on_chart = [breakdown, cancel, freeze]
        report = submenu(
            _("Report &a change"), [breakdown, rush, cancel, None, now, table], context.chart_area
        )
        report.setIcon(icon("plan-now"))
        report.setIconText(_("Report a change"))
        self._conditions[report] = has_plan
        pin_menu = submenu(_("&Pin"), [*pins, None, freeze, unfreeze], context.chart_area)
        pin_menu.setIcon(icon("plan-pin"))
        self.menu: list[QAction | None] = [
            submenu(_("&Move"), moves, context.chart_area),
            pin_menu,
            submenu(_("Pro&gress"), marks, context.chart_area),
            None,
        ]
        self.menu += [report, replan, period, None]
        self.menu += [*self._data_actions(), None, self.keep]
        self.toolbar: list[QAction | None] = [self._update_button, report, replan]
        context.document.changed.connect(self._offer)
        self._offer()
        context.presenter.changed.connect(self._enable)
        context.chart.selection_changed.connect(self._enable)
        context.chart.menu_wanted.connect(self._pop_up)
        context.chart.opened.connect(moves[0].trigger)

    def _move_actions(self) -> list[QAction]:
        act = self._chart_action
        moving = self.moving

        def movable() -> object:
            return self._context.presenter.can_edit_plan and self._operation()

        return [
            act(_("&Move to…"), moving.ask, movable, "M"),
            act(_("One place &earlier"), partial(moving.step, -1), movable, "Ctrl+Left"),
            act(_("One place &later"), partial(moving.step, 1), movable, "Ctrl+Right"),
            act(_("To the machine &above"), partial(moving.change_machine, -1), movable, "Ctrl+Up"),
            act(_("To the machine &below"), partial(moving.change_machine, 1), movable, "Ctrl+Down"),
            act(_("Start as s&oon as it can"), moving.start_earliest, movable, "Ctrl+Home"),
        ]

    def _pin_actions(self) -> list[QAction]:
        act = self._chart_action
        context = self._context

        def open_to_pins() -> object:
            return (operation := self._operation()) and not operation.actual

        return [
            act(_("&Pin to machine and time"), partial(pinning.pin, context, True), open_to_pins, "P"),
            act(_("Pin to ma&chine only"), partial(pinning.pin, context, False), open_to_pins, "Shift+P"),
            act(
                _("&Unpin"),
                partial(pinning.unpin, context),
                lambda: (op := self._operation()) and op.pin,
                "U",
            ),
        ]

    def _progress_actions(self) -> list[QAction]:
        act = self._chart_action
        context = self._context

        def begun() -> object:
            return (operation := self._operation()) and operation.actual

        return [
            act(
                _("Mark as &started…"),
                partial(progress_commands.ask_to_mark, context, False),
                self._operation,
                "S",
            ),
            act(
                _("Mark as &finished…"),
                partial(progress_commands.ask_to_mark, context, True),
                self._operation,
                "F",
            ),
            act(_("Mark as &not started"), partial(progress_commands.mark_not_started, context), begun, "N"),
        ]

    def _data_actions(self) -> list[QAction]:
        """Makes the commands for overtime and lots. They need no plan, and show only where they apply."""
        chart_area = self._context.chart_area
        chart = self._context.chart
        document = self._context.document

        def action(text: str, ask: Callable[[], str], when: Callable[[Instance], object]) -> QAction:
            def run() -> None:
                if news := ask():
                    chart_area.say(news)

            made = make_action(self, text, run)
            document.changed.connect(lambda: made.setVisible(bool(when(document.instance))))
            made.setVisible(bool(when(document.instance)))
            return made

        def overtime() -> str:
            machines = [chart.selected.machine] if chart.selected else []
            return overtime_dialog.ask_for_overtime(chart_area, document, machines)

        return [
            action(_("&Work this Saturday…"), overtime, overtime_dialog.has_shifts),
            action(
                _("Split into &lots…"),
                lambda: lots_dialog.ask_to_split(chart_area, document, chart.highlighted_job),
                lots_dialog.splittable,
            ),
            action(
                _("J&oin lots…"),
                lambda: lots_dialog.ask_to_join(chart_area, document, chart.highlighted_job),
                lots_dialog.split_orders,
            ),
        ]

    def _action(
        self, text: str, run: Callable[[], None], when: Condition, picture: str = "", key: str = ""
    ) -> QAction:
        action = make_action(
            self, text, partial(self._context.with_valid_data, run), picture, [key] if key else []
        )
        self._conditions[action] = when
        return action

    def _chart_action(self, text: str, run: Callable[[], None], when: Condition, key: str) -> QAction:
        """Makes a command whose key works only in the chart, and so can still be typed in the tables."""
        action = self._action(text, run, when, key=key)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._context.chart.addAction(action)
        return action

    def _keep(self) -> None:
        before = self._context.project
        kept_plans.ask_to_keep(self._context.chart_area, self._context.document)
        if self._context.project is not before:
            self.plan_kept.emit()

    def _has_plan(self) -> bool:
        return self._context.presenter.current_study is not None and not self._context.runner.running

    def _can_update(self) -> bool:
        return bool(self._context.project.instance.jobs) and not self._context.runner.running

    def update_from(self, path: Path) -> None:
        """Starts the daily update with this export, unless a search is running."""
        if self._can_update():
            self._context.with_valid_data(partial(self._ask_to_update, path))

    def _is_frozen(self) -> bool:
        return self._has_plan() and self._context.project.instance.frozen_until is not None

    def _operation(self) -> Operation | None:
        """Returns the selected operation as the tables have it, or None if it has been edited away."""
        item = self._has_plan() and self._context.selected_in_data
        return operation_at(self._context.project.instance, item.job, item.step) if item else None

    def _enable(self) -> None:
        for action, when in self._conditions.items():
            action.setEnabled(bool(when()))

    def _offer(self) -> None:
        """Hides the daily update from a shop that has neither days nor an export."""
        project = self._context.project
        is_running = project.instance.start is not None or project.instance.now is not None
        has_export = bool(project.last_export or project.export_digests)
        self.update.setVisible(is_running or has_export or bool(project.import_profile))
        self._update_button.setVisible(bool(project.import_profile) and has_export)

    def _pop_up(self, where: QPoint) -> None:
        context = self._context
        menu = QMenu(context.chart)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        groups = self._on_operation if context.chart.selected else [[context.chart_area.tools.fit]]
        for group in [*groups, self._on_chart]:
            menu.addActions(group)
            menu.addSeparator()
        menu.popup(where)
