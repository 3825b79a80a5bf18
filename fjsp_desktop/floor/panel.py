"""The floor view: the canvas, a line that says what is wrong or what to do, and the tools of each mode."""

from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSizePolicy, QToolBar, QVBoxLayout, QWidget

from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.layout.ways import Network
from fjsp_desktop.common.actions import make_action, show_text
from fjsp_desktop.common.messages import label, tooltip
from fjsp_desktop.floor.analysis import FloorAnalysis, analyse_floor, analyse_on_call
from fjsp_desktop.floor.commands import FloorCommands
from fjsp_desktop.floor.editing import EditingCanvas, Tool
from fjsp_desktop.floor.paint.painter import caption, moment_text
from fjsp_desktop.floor.paint.scene import Scene, decoded
from fjsp_desktop.floor.player import Player
from fjsp_desktop.floor.tooltips import describe_run, describe_stay
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.gantt.paint.painter import out_of_date_text
from fjsp_desktop.results.latest_task import LatestTask, is_small
from fjsp_desktop.results.presenter import Presenter

FEW_PLACES = 40
"""With no more places than this, the ways are found so quickly that it needs no background thread."""


class Mode(Enum):
    """The three views of the floor."""

    LAYOUT = auto()
    REPLAY = auto()
    TRAFFIC = auto()


class FloorPanel(QWidget):
    """Follows the document and the plan on show, and hands the canvas the scene for the chosen view."""

    time_changed = Signal()
    """Also when a replay comes into view or leaves it."""

    def __init__(self, presenter: Presenter, with_chart: QAction, size_fleet: QAction) -> None:
        super().__init__()
        self._presenter = presenter
        self._document = presenter.document
        self.canvas = EditingCanvas()
        self.player = Player(self)
        self.commands = FloorCommands(self._document, self.canvas)
        self.message = label()
        self.clock = label()
        self.fill = QPushButton(self.commands.fill.text())
        self.analysis: FloorAnalysis | None = None
        self.job: str | None = None
        self.vehicle: int | None = None
        self._wanted = Mode.REPLAY
        self._news = ""
        self._asked: tuple[object, object, bool] = (None, None, False)
        self._last_on_call: FloorAnalysis | None = None
        self.dispatch_mode = QComboBox()
        self.dispatch_mode.addItems([_("As planned"), _("On call")])
        self.dispatch_mode.setAccessibleName(_("How AGVs are sent"))
        self.dispatch_mode.setToolTip(
            _("On call, AGVs are sent when a job is ready, take turns in the aisles, and charge")
        )
        self.dispatch_mode.currentIndexChanged.connect(self.refresh)
        self._analyses = LatestTask(self)
        self._build(with_chart, size_fleet)
        self.setFocusProxy(self.canvas)
        self.canvas.addAction(self.player.toggle)
        self.fill.clicked.connect(self.commands.fill.trigger)
        self.commands.tool_changed.connect(self._explain)
        self.player.moved.connect(self._show_time)
        self._analyses.done.connect(self._take)
        self._document.replaced.connect(self._forget)
        self._document.changed.connect(self.refresh)
        presenter.changed.connect(self.refresh)

    @property
    def mode(self) -> Mode:
        """The view that is shown. Without a plan, that is always the layout."""
        return self._wanted if self.analysis and self.analysis.plan else Mode.LAYOUT

    @property
    def is_on_call(self) -> bool:
        """Whether the replay and the traffic are to show AGVs on call, and not the plan itself."""
        return self.dispatch_mode.currentIndex() == 1

    def choose(self, mode: Mode) -> None:
        """Changes to this view, and fits the whole floor into it."""
        self._wanted = mode
        self._news = ""
        self.commands.use(Tool.MOVE)
        self.canvas.fit()
        self.refresh()
        self._show()

    def select(self, job: str | None, vehicle: int | None) -> None:
        """Highlights a job or an AGV, and says under the floor what it is doing."""
        self.job = job
        self.vehicle = vehicle
        self._news = ""
        self.canvas.mark(job=job, vehicle=vehicle)
        self._explain()

    def say(self, news: str) -> None:
        """Shows news under the floor, until the selection, the view or the document changes."""
        self._news = news
        self._explain()

    def refresh(self) -> None:
        """Analyses the floor and the plan again if either has changed and the panel is in view."""
        instance = self._document.instance
        study = self._presenter.study
        plan = study.plan if study else None
        if not self.isVisible() or instance.transport is None:
            return
        on_call = self.is_on_call and self._wanted is not Mode.LAYOUT
        asked_shop, asked_plan, asked_on_call = self._asked
        if instance is not asked_shop or plan is not asked_plan or on_call != asked_on_call:
            self._asked = instance, plan, on_call
            self._news = ""
            book = self._presenter.colour_book
            if on_call and plan and plan.instance.transport:
                self._analyses.ask(partial(analyse_on_call, instance, plan, self._last_on_call, book))
            else:
                is_quick = len(instance.transport.places) <= FEW_PLACES and (plan is None or is_small(plan))
                self._analyses.ask(partial(analyse_floor, instance, plan, self.analysis, book), is_quick)
        self._show()

    def shut_down(self) -> None:
        """Stops the replay and any work in the background."""
        self._analyses.cancel()
        self.player.play(False)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.player.play(False)
        self.time_changed.emit()

    def _build(self, with_chart: QAction, size_fleet: QAction) -> None:
        bar = QToolBar()
        group = QActionGroup(self)
        commands = self.commands
        player = self.player
        bar.setIconSize(QSize(18, 18))
        titles = {Mode.LAYOUT: _("Layout"), Mode.REPLAY: _("Replay"), Mode.TRAFFIC: _("Traffic")}
        self.modes = {
            mode: make_action(self, text, partial(self.choose, mode)) for mode, text in titles.items()
        }
        for action in self.modes.values():
            action.setCheckable(True)
            bar.addAction(group.addAction(action))
        bar.addSeparator()
        dispatch_mode = bar.addWidget(self.dispatch_mode)
        bar.addActions(list(commands.tools.values()))
        drawing = [*commands.tools.values(), bar.addWidget(commands.speed), commands.more]
        bar.addActions([commands.more, player.toggle])
        show_text(bar, commands.more)
        gap = QWidget()
        for widget in (gap, player.slider):
            widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.clock.setAlignment(Qt.AlignmentFlag.AlignCenter)
        playing = [player.toggle, *map(bar.addWidget, (player.slider, self.clock, player.speed)), with_chart]
        bar.addAction(with_chart)
        spacer = bar.addWidget(gap)
        self._tools = {
            Mode.LAYOUT: [*drawing, spacer],
            Mode.REPLAY: [dispatch_mode, *playing],
            Mode.TRAFFIC: [dispatch_mode, spacer],
        }
        bar.addSeparator()
        bar.addActions([size_fleet, make_action(self, _("Fit the whole floor"), self.canvas.fit, "plan-fit")])
        self.message.setWordWrap(True)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        line = QWidget()
        line.setFixedHeight(max(32, 2 * self.fontMetrics().height()))
        row = QHBoxLayout(line)
        layout = QVBoxLayout(self)
        row.setContentsMargins(10, 0, 6, 0)
        row.addWidget(self.message, 1)
        row.addWidget(self.fill)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(bar)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(line)

    def _forget(self) -> None:
        self.shut_down()
        self.analysis = None
        self._last_on_call = None
        self._asked = None, None, False
        self._wanted = Mode.REPLAY
        with QSignalBlocker(self.dispatch_mode):
            self.dispatch_mode.setCurrentIndex(0)
        self.player.load(None)
        self.commands.use(Tool.MOVE)
        self.canvas.show_scene(None)
        self.canvas.fit()

    def _take(self, result: FloorAnalysis) -> None:
        if self.analysis and self.analysis.network.places != result.network.places:
            self.canvas.fit()
        self.analysis = result
        if result.plan and result.plan.replay.run:
            self._last_on_call = result
        self._show()

    def _show(self) -> None:
        found = self.analysis
        mode = self.mode
        instance = self._document.instance
        if instance.transport is None:
            return
        for other, action in self.modes.items():
            action.setChecked(other is mode)
            action.setEnabled(other is Mode.LAYOUT or bool(found and found.plan))
        for action in {action for tools in self._tools.values() for action in tools}:
            action.setVisible(action in self._tools[mode])
        self.player.load(found.plan.replay if found and found.plan else None)
        if mode is not Mode.REPLAY:
            self.player.play(False)
        if mode is Mode.LAYOUT:
            self._show_layout(found)
        elif found and found.plan_network:
            traffic = found.traffic if mode is Mode.TRAFFIC else None
            self.canvas.show_scene(
                Scene(found.plan_network, found.plan, traffic, job=self.job, vehicle=self.vehicle)
            )
            self.clock.setMinimumWidth(self.fontMetrics().horizontalAdvance(self._longest_time()) + 16)
        self._show_time()

    def _show_layout(self, found: FloorAnalysis | None) -> None:
        """Shows the document's own floor, even while it is still being analysed, since edits build on it."""
        instance = self._document.instance
        shown = self.canvas.scene
        if shown and shown.editing and self.canvas.is_moving_a_point:
            return
        if found and found.network.instance is instance:
            network = found.network
        else:
            network = shown.network if shown and shown.network.instance is instance else Network(instance)
        self.commands.show_floor(network)
        self.canvas.show_scene(Scene(network, editing=True, cut_off=found.agreement.cut_off if found else ()))

    def _longest_time(self) -> str:
        assert self.analysis and self.analysis.plan and self.analysis.plan_network
        plan = self.analysis.plan
        return moment_text(Scene(self.analysis.plan_network, plan, time=plan.replay.end)) + "0.0"

    def _show_time(self) -> None:
        self.canvas.mark(time=self.player.time)
        if self.canvas.scene:
            self.clock.setText(moment_text(self.canvas.scene))
        self._explain()
        self.time_changed.emit()

    def _explain(self) -> None:
        scene = self.canvas.scene
        found = self.analysis
        if scene is None or found is None:
            return
        problem = found.problem or found.agreement.message
        if self.is_on_call and scene.plan and self._analyses.busy:
            problem = _("Simulating the AGVs on call. The first time, this takes a while…")
        elif scene.plan and self._presenter.out_of_date:
            problem = found.problem or out_of_date_text()
        elif scene.picture and decoded(scene.picture.image).isNull():
            problem = problem or _("The picture of the hall is damaged, so it is not shown.")
        is_drawing = scene.editing and (self.canvas.tool is not Tool.MOVE or not found.network.is_drawn)
        if is_drawing and not (found.network.aisles and self.canvas.tool is not Tool.MEASURE):
            problem = ""
        text = self._news or "\n".join(filter(None, (problem, self._advice(scene, bool(problem)))))
        colour = theme_for(self.palette()).caution.name()
        style = f"QLabel {{ color: {colour} }}" if problem and not self._news else ""
        if (text, style) != (self.message.text(), self.message.styleSheet()):
            self.message.setText(text)
            self.message.setToolTip(tooltip(text))
            self.message.setStyleSheet(style)
        self.fill.setVisible(found.agreement.differing > 0)

    def _advice(self, scene: Scene, has_problem: bool) -> str:
        if scene.editing:
            return "" if has_problem and self.canvas.tool is Tool.MOVE else self.commands.hint
        if scene.traffic and self.analysis and scene.plan and scene.plan.replay.run:
            run = describe_run(self.analysis)
            if has_problem or not scene.traffic.lost:
                return run
            return run + "\n" + _("Red labels show where AGVs were blocked.")
        if has_problem:
            return ""
        if scene.traffic or scene.plan is None:
            return caption(scene)
        if self.job or self.vehicle:
            now = scene.plan.replay.at(scene.time)
            stays = [stay for stay in now.vehicles if self.vehicle and stay.vehicle == self.vehicle]
            if stays := stays or [stay for stay in now.jobs if stay.job == self.job]:
                return describe_stay(scene, stays[0])
            name = self.job or vehicle_name(self.vehicle or 0)
            return _("{name} is not on the floor at this time.").format(name=name)
        return _("Press Play, or drag the slider. Click a job or an AGV to follow it.")
