"""The chart's commands: a few buttons under it, and a menu of what it shows."""

from functools import partial

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import add_actions, make_action, submenu
from fjsp_desktop.common.finding import FindBar, open_find_bar
from fjsp_desktop.gantt.layout.bars import Group, Layout, Section, SectionKey
from fjsp_desktop.gantt.layout.folds import shift_calendars
from fjsp_desktop.gantt.paint.colouring import MODES, modes_for
from fjsp_desktop.gantt.widget.canvas import ZOOM_STEP
from fjsp_desktop.gantt.widget.chart import GanttWidget
from fjsp_desktop.results.presenter import Presenter


class ChartTools(QObject):
    """Holds the commands that zoom, search and arrange the chart, and hides those the shop cannot use."""

    colours_changed = Signal()

    def __init__(self, presenter: Presenter, chart: GanttWidget, find_bar: FindBar, parent: QWidget) -> None:
        super().__init__(parent)
        self._presenter = presenter
        self._followed: Layout | None = None
        self._find_bar = find_bar
        self.find_bar_without_plan = find_bar
        self.colour_by = "job"
        act = partial(make_action, self)
        choose = presenter.choose
        self.today = act(_("To&day"), partial(chart.show_days, 1), keys=["Ctrl+Shift+D"])
        self.week = act(_("This wee&k"), partial(chart.show_days, 7), keys=["Ctrl+Shift+W"])
        self.zoom_out = act(_("Zoom &out"), partial(chart.zoom, 1 / ZOOM_STEP), "plan-zoom-out", ["Ctrl+-"])
        self.zoom_in = act(
            _("Zoom &in"), partial(chart.zoom, ZOOM_STEP), "plan-zoom-in", ["Ctrl++", "Ctrl+="]
        )
        self.fit = act(_("&Fit the whole plan"), chart.fit, "plan-fit", ["Ctrl+0"])
        self.find = act(_("Fi&nd…"), self._find, "find", ["Ctrl+F"])
        self.by_machine = act(_("By &machine"), partial(choose, by_job=False), keys=["Ctrl+M"])
        self.by_job = act(_("By &job"), partial(choose, by_job=True), keys=["Ctrl+J"])
        self.critical: QAction = act(
            _("&Critical path"),
            lambda: choose(critical=self.critical.isChecked()),
            "plan-critical",
            ["Ctrl+9"],
        )
        self.fold_time: QAction = act(
            _("Fold &nights and weekends"), lambda: presenter.arrange(fold_time=self.fold_time.isChecked())
        )
        self.fold_centres = act(_("Fold work c&entres"), self._switch_centres)
        self.groups = {
            Group.WORKER: act(_("&Workers"), self._switch_groups),
            Group.TOOL: act(_("&Tools"), self._switch_groups),
        }
        self.colours = {mode: act(_(text), partial(self._colour, mode)) for mode, text in MODES.items()}
        self._colour_menu = QMenu(_("Colour &by"), parent)
        self.menu = QMenu(_("&Show"), parent)
        self._fill_menus()
        self._buttons = [self.today, self.week, self.zoom_out, self.zoom_in, self.fit, self.find]
        zoom = submenu(
            _("&Zoom"), [self.zoom_in, self.zoom_out, self.fit, None, self.today, self.week], parent
        )
        self.actions = [self.menu.menuAction(), zoom]
        chart.section_clicked.connect(self._switch_section)

    def buttons(self) -> list[QToolButton]:
        """Makes the buttons for the row under the chart."""
        buttons = []
        for action in self._buttons:
            button = QToolButton(autoRaise=True)
            buttons.append(button)
            button.setIconSize(QSize(18, 18))
            button.setDefaultAction(action)
            action.visibleChanged.connect(partial(_show_with, button, action))
        show = QToolButton(autoRaise=True)
        show.setText(_("Show") + " ▾")
        show.setAccessibleName(_("Show"))
        show.setMenu(self.menu)
        show.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        show.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        return [*buttons, show]

    def follow(self, layout: Layout | None) -> None:
        """Shows and enables the commands that apply to `layout`, which is None while there is no plan."""
        options = self._presenter.options
        for action in (*self._buttons, *self.menu.actions(), self.menu.menuAction()):
            action.setEnabled(layout is not None or action is self.find)
        self.critical.setChecked(options.critical)
        if layout is self._followed:
            return
        self._followed = layout
        if layout is None:
            return
        shop = layout.plan.instance
        centres = _centres(layout)
        modes = modes_for(layout)
        for action in (self.today, self.week):
            action.setVisible(shop.start is not None)
        self.fold_time.setVisible(any(shift_calendars(layout.timeline)))
        self.fold_centres.setVisible(bool(centres))
        self.fold_centres.setChecked(centres <= options.arrangement.folded)
        self.groups[Group.WORKER].setVisible(bool(shop.workers) and not layout.by_job)
        self.groups[Group.TOOL].setVisible(bool(shop.tools) and not layout.by_job)
        self._colour_menu.menuAction().setVisible(len(modes) > 1)
        for mode, action in self.colours.items():
            action.setVisible(mode in modes)
        self.colour_by = self.colour_by if self.colour_by in modes else "job"
        self.colours[self.colour_by].setChecked(True)

    def _fill_menus(self) -> None:
        switches = [self.fold_time, self.fold_centres, *self.groups.values()]
        for action in (self.by_machine, self.by_job, self.critical, *switches, *self.colours.values()):
            action.setCheckable(True)
        for choices in ([self.by_machine, self.by_job], [*self.colours.values()]):
            group = QActionGroup(self)
            for action in choices:
                group.addAction(action)
        for action in (self.by_machine, self.fold_time, *self.groups.values(), self.colours["job"]):
            action.setChecked(True)
        add_actions(self._colour_menu, self.colours.values())
        marks = [self._colour_menu.menuAction(), self.critical]
        add_actions(self.menu, [self.by_machine, self.by_job, None, *marks, None, *switches])

    def _find(self) -> None:
        open_find_bar(self._find_bar if self._followed else self.find_bar_without_plan)

    def _colour(self, mode: str) -> None:
        self.colour_by = mode
        self.colours_changed.emit()

    def _switch_section(self, section: Section) -> None:
        self._presenter.arrange(folded=self._presenter.options.arrangement.folded ^ {section.key})

    def _switch_centres(self) -> None:
        assert self._followed is not None
        folded = self._presenter.options.arrangement.folded
        centres = _centres(self._followed)
        self._presenter.arrange(
            folded=folded | centres if self.fold_centres.isChecked() else folded - centres
        )

    def _switch_groups(self) -> None:
        hidden = frozenset(group for group, action in self.groups.items() if not action.isChecked())
        self._presenter.arrange(hidden=hidden)


def _centres(layout: Layout) -> set[SectionKey]:
    return {
        section.key for section in layout.sections if section.foldable and section.key[0] is Group.MACHINE
    }


def _show_with(button: QToolButton, action: QAction) -> None:
    button.setVisible(action.isVisible())
