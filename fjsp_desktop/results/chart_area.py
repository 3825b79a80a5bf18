"""The middle of the window: the figures, the chart, the sentence that explains it, and its tools."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from core.i18n import _, ngettext
from core.model.schedule import ScheduledOperation
from fjsp_desktop.common.finding import FindBar
from fjsp_desktop.common.messages import tooltip
from fjsp_desktop.gantt.layout.lanes import added_downtime
from fjsp_desktop.gantt.paint.colouring import Colouring, colouring
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.gantt.paint.scene import Scene, plan_title
from fjsp_desktop.gantt.widget.chart import GanttWidget
from fjsp_desktop.results.chart_tools import ChartTools
from fjsp_desktop.results.explanation_line import sentence
from fjsp_desktop.results.figure_strip import FigureStrip
from fjsp_desktop.results.headlines import headlines
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.results.shortened_label import ShortenedLabel
from fjsp_desktop.results.study import Study


class _Notice(NamedTuple):
    """What a command said, which stands in place of the usual sentence while `situation` lasts."""

    text: str
    alarm: bool
    offer: QAction | None
    situation: tuple[object, ...]


class _Head(QWidget):
    """The band of the figures. It carries their rule on under whatever stands beside them."""

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_for(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.paper)
            painter.fillRect(0, self.height() - 1, self.width(), 1, theme.shade(0.12))


class ChartArea(QWidget):
    """Shows the presenter's plan as a Gantt chart, with its figures above and a line of text below."""

    message_posted = Signal(str)

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self.strip = FigureStrip()
        self.chart = GanttWidget()
        self.sentence = ShortenedLabel()
        self._notice: _Notice | None = None
        self.offer = QPushButton()
        self.offer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.offer.hide()
        self.offer.clicked.connect(self._take_offer)
        self.chart.explain = self._why
        self.find_bar = FindBar(_("Order, part, customer or machine"), self)
        self.find_bar.serve(self)
        self.tools = ChartTools(presenter, self.chart, self.find_bar, self)
        self._foot = self._make_foot()
        self._has_tools = True
        head = _Head()
        self._head = QHBoxLayout(head)
        self._views = QSplitter(Qt.Orientation.Vertical)
        self._head.setContentsMargins(0, 0, 0, 0)
        self._head.addWidget(self.strip, 1)
        self._views.setChildrenCollapsible(False)
        self._views.addWidget(self.chart)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(head)
        layout.addWidget(self._views, 1)
        layout.addWidget(self.find_bar)
        layout.addWidget(self._foot)
        self.setFocusProxy(self.chart)
        presenter.changed.connect(self._refresh)
        presenter.bound_changed.connect(self._show_figures)
        presenter.found_changed.connect(self._show_found)
        self.chart.selection_changed.connect(self._explain)
        self.tools.colours_changed.connect(self._recolour)
        self.find_bar.changed.connect(presenter.find)
        self.find_bar.stepped.connect(self._step)

    def say(self, text: str, alarm: bool = False, offer: QAction | None = None) -> None:
        """Shows `text` under the chart until the selection or the data changes. `offer` is its button."""
        self._notice = _Notice(text, alarm, offer, self._situation())
        self._explain()
        self.message_posted.emit(text)

    def add_switch(self, switch: QWidget) -> None:
        """Puts a widget to the right of the figures."""
        self._head.addWidget(switch, 0, Qt.AlignmentFlag.AlignRight)

    def add_view(self, view: QWidget) -> None:
        """Puts another view of the plan above the chart."""
        self._views.insertWidget(0, view)
        self._views.setSizes([5500, 4500])

    def show_chart(self, shown: bool, with_tools: bool) -> None:
        """Shows or hides the chart, and the row of text and buttons under it."""
        self._has_tools = with_tools
        self.chart.setVisible(shown)
        self._foot.setVisible(with_tools and self._presenter.study is not None)

    def scene_for_export(self) -> Scene:
        """Returns the plan on show with its colours and emphasis, on white and with nothing selected."""
        study = self._presenter.study
        assert study is not None
        title = plan_title(study.plan)
        stale = self._presenter.out_of_date
        return Scene(
            study.layout,
            title=title,
            out_of_date=stale,
            emphasis=study.emphasis,
            colouring=self._colouring(study),
        )

    def _make_foot(self) -> QWidget:
        foot = QWidget()
        foot.setFixedHeight(max(34, 2 * self.fontMetrics().height() + 4))
        row = QHBoxLayout(foot)
        row.setContentsMargins(10, 0, 4, 0)
        row.setSpacing(1)
        row.addWidget(self.sentence, 1)
        row.addWidget(self.offer)
        row.addSpacing(8)
        for button in self.tools.buttons():
            row.addWidget(button)
        return foot

    def _refresh(self) -> None:
        presenter = self._presenter
        shown = self.chart.scene
        study = presenter.study
        self.tools.follow(study.layout if study else None)
        self._foot.setVisible(self._has_tools and study is not None)
        self._show_figures()
        if study is None:
            self.chart.advise(*self._advice())
            self.chart.show_scene(None)
            self.find_bar.dismiss()
        elif not shown or shown.layout is not study.layout or shown.out_of_date != presenter.out_of_date:
            colours = self._colouring(study)
            stale = presenter.out_of_date
            self.chart.show_scene(
                Scene(study.layout, out_of_date=stale, emphasis=study.emphasis, colouring=colours)
            )
            self.find_bar.offer_late_only(any(row.due is not None for row in study.figures.jobs))
            self.find_bar.offer_at_risk(bool(study.plan.instance.variation))
            self._show_found()
        if study:
            self.chart.mark(downtime=added_downtime(study.layout, presenter.document.instance))
            self._explain()

    def _colouring(self, study: Study) -> Colouring:
        return colouring(study.layout, self.tools.colour_by, self._presenter.colour_book)

    def _recolour(self) -> None:
        study = self._presenter.study
        scene = self.chart.scene
        if study and scene and scene.layout is study.layout:
            self.chart.show_scene(replace(scene, colouring=self._colouring(study)))

    def _show_found(self) -> None:
        found = self._presenter.found
        self.chart.mark(found=found)
        if found is None:
            text = ""
        elif count := len(found.operations):
            text = ngettext("{count} operation", "{count} operations", count).format(count=count)
        else:
            text = _("Nothing found")
        self.find_bar.outcome.setText(text)

    def _step(self, step: int) -> None:
        """Selects the next operation that was found, or the one before."""
        found = self._presenter.found
        selected = self.chart.selected
        if found and (items := found.operations):
            # With none of them selected, forwards begins at the first and backwards at the last.
            at = items.index(selected) + step if selected in items else min(0, step)
            item = items[at % len(items)]
            self.chart.select(item.job, item.step, reveal=True)

    def _advice(self) -> tuple[str, str]:
        project = self._presenter.document.project
        if self._presenter.runner.running:
            return _("Looking for a first plan…"), _("It appears here, and improves while you watch.")
        if project.plan:
            return _("Drawing the plan…"), ""
        if not project.instance.jobs:
            return _("No jobs yet"), _("Type jobs and machines into the tables, or open a file or a sample.")
        return _("No plan yet"), _("Press Solve (F5) to plan these jobs.")

    def _show_figures(self) -> None:
        presenter = self._presenter
        study = presenter.study
        goal = presenter.document.project.goal
        self.strip.show_lines(headlines(study.plan, study.figures, goal, presenter.bound) if study else [])

    def _explain(self) -> None:
        if self._notice and self._notice.situation != self._situation():
            self._notice = None
        notice = self._notice
        text = (
            notice.text
            if notice
            else sentence(self._presenter, self.chart.highlighted_job, self.chart.selected)
        )
        alarm = notice is not None and notice.alarm
        offer = notice.offer if notice else None
        self.offer.setVisible(offer is not None)
        if offer:
            self.offer.setText(offer.text())
            self.offer.setToolTip(offer.toolTip())
        self.sentence.setText(text)
        self.sentence.setToolTip(tooltip(text))
        style = f"QLabel {{ color: {theme_for(self.palette()).alarm.name()} }}" if alarm else ""
        if style != self.sentence.styleSheet():
            self.sentence.setStyleSheet(style)

    def _take_offer(self) -> None:
        if self._notice and self._notice.offer:
            self._notice.offer.trigger()

    def _situation(self) -> tuple[object, ...]:
        """Returns a value that changes with the document, the view and the selection."""
        presenter = self._presenter
        item = self.chart.selected
        view = presenter.runner.running, id(presenter.options)
        return id(presenter.document.project), view, self.chart.highlighted_job, item and item.step

    def _why(self, item: ScheduledOperation) -> str:
        study = self._presenter.study
        return study.explanation.why(item.job, item.step) if study and study.explanation else ""
