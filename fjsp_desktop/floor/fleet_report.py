"""The fleet study on two pages: the verdict with its assumptions and room to sign, and the traffic."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPageLayout, QPainter
from PySide6.QtWidgets import QWidget

from core.floor.run_figures import from_to, run_figures
from core.floor.traffic import traffic
from core.i18n import _
from core.layout.ways import Network
from core.model.fleet_study import FleetPoint
from core.model.instance import UNLIMITED, with_fleet
from core.model.problems import InputError
from core.model.project import Plan
from core.planning.what_if.fleet import run_on_call
from core.project.fleet import fitting_plan
from fjsp_desktop.common import messages
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.printing import print_at_once, save_report
from fjsp_desktop.floor import fleet_notes
from fjsp_desktop.floor.paint.painter import caption, paint_floor
from fjsp_desktop.floor.paint.scene import PlanOnFloor, Scene
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.text import LEFT, RIGHT, face
from fjsp_desktop.solving.fleet_outcome import FleetOutcome
from fjsp_desktop.solving.plot_export import picture_image

PORTRAIT = QPageLayout.Orientation.Portrait
MOST_ROWS = 12
MOST_PLACES = 15
"""In the from-to table. The less busy ones are added up."""
# Heights in pixels:
ROW = 17
TITLES = 40
PLOT_SIZE = QSize(700, 200)
"""The plot is scaled from this to the page's width."""
FLOOR_ZOOM = 0.7
"""The floor is drawn larger and scaled down, since paper shows smaller letters than a screen."""


class FleetReport:
    """Runs the chosen fleet's plan on call once, and paints the report's pages from that."""

    out_of_date = False

    def __init__(self, outcome: FleetOutcome, plot: QImage) -> None:
        """The study must be current. Any thread may make this, since `plot` is drawn already."""
        study = outcome.study
        self._outcome = outcome
        self._plot = plot
        self._shown = study.chosen or (study.sized or study.points)[-1]
        shop = with_fleet(outcome.instance, self._shown.vehicles or UNLIMITED)
        schedule = fitting_plan(shop, self._shown)
        self._run = run_on_call(shop, schedule, study.on_aisles)
        network = Network(shop)
        plan = PlanOnFloor(Plan(shop, schedule), run=self._run)
        self._scene = Scene(network, plan, traffic(plan.replay, network))
        self._figures = run_figures(self._run, network)
        self.title = _("Fleet study: {name}").format(name=outcome.name)

    def pages(self, body: QSizeF) -> list[Page]:
        """Returns the two pages, for a printable area of this size."""
        return [
            Page(self.title, partial(paint, body)) for paint in (self._paint_verdict, self._paint_traffic)
        ]

    def footer(self) -> str:
        """Returns the text at the foot of each page, which is today's date."""
        return date.today().isoformat()

    def _paint_verdict(self, size: QSizeF, painter: QPainter) -> None:
        width = size.width()
        outcome = self._outcome
        top = _paragraph(painter, 4, width, outcome.verdict(), 14, True)
        if doubt := outcome.caveat():
            top = _paragraph(painter, top + 2, width, doubt, 12, True, LIGHT.alarm)
        plot = QRectF(0, top + 8, width, width * PLOT_SIZE.height() / PLOT_SIZE.width())
        painter.drawImage(plot, self._plot)
        points = self._listed()
        rows = [outcome.row(point) for point in points]
        marked = [at for at, point in enumerate(points) if point is outcome.study.chosen]
        top = _table(painter, plot.bottom() + 4, width, outcome.titles(), rows, marked)
        for heading, lines in (
            (_("What is assumed"), fleet_notes.assumptions(outcome, self._scene.network)),
            (_("How it was worked out"), fleet_notes.method(outcome)),
        ):
            top = _paragraph(painter, top + 12, width, heading, 12, True)
            for text in lines:
                top = _paragraph(painter, top + 3, width, text, 10)
        for at, text in enumerate((_("Checked by"), _("Date"), _("Signature"))):
            line = QRectF(at * width / 3, size.height() - 16, width / 3 - 24, 14)
            painter.fillRect(QRectF(line.left(), line.top() - 1, line.width(), 0.7), LIGHT.ink)
            face(10).draw(painter, line, text, LIGHT.muted)

    def _listed(self) -> list[FleetPoint]:
        """Returns the table's fleets: unlimited, and the sizes nearest to the chosen one."""
        *sized, unlimited = self._outcome.study.points
        sized.sort(key=lambda point: abs((point.vehicles or 0) - (self._shown.vehicles or 0)))
        return [*sorted(sized[: MOST_ROWS - 1], key=lambda point: point.vehicles or 0), unlimited]

    def _paint_traffic(self, size: QSizeF, painter: QPainter) -> None:
        width = size.width()
        heading = _("Traffic with a fleet of {count}").format(count=self._shown.vehicles or "∞")
        top = _paragraph(painter, 4, width, heading, 12, True)
        totals = fleet_notes.totals(self._outcome, self._figures, self._scene)
        top = _paragraph(painter, top + 2, width, "\n".join(totals), 10)
        top = _paragraph(painter, top + 12, width, _("Loaded trips, from each place to each other"), 12, True)
        titles, rows = _from_to_table(from_to(self._run))
        top = _table(painter, top - TITLES + ROW + 4, width, titles, rows, [len(rows) - 1])
        top = _paragraph(painter, top + 14, width, caption(self._scene), 10, ink=LIGHT.muted) + 4
        painter.save()
        painter.translate(0, top)
        painter.scale(FLOOR_ZOOM, FLOOR_ZOOM)
        paint_floor(
            painter, self._scene, QRectF(0, 0, width / FLOOR_ZOOM, (size.height() - top) / FLOOR_ZOOM)
        )
        painter.restore()


def _from_to_table(loads: Counter[tuple[str, str]]) -> tuple[list[str], list[list[str]]]:
    """Returns the titles and rows.

    Places are numbered, the busiest first, so that the columns stay narrow.
    """
    busy: Counter[str] = Counter()
    for ends, count in loads.items():
        busy.update(dict.fromkeys(ends, count))
    names = [name for name, _count in busy.most_common()]
    numbers = {name: min(at, MOST_PLACES) for at, name in enumerate(names)}
    if len(names) > MOST_PLACES + 1:
        names[MOST_PLACES:] = [_("All others")]
    counts = [[0] * (len(names) + 1) for _row in range(len(names) + 1)]
    for (origin, goal), count in loads.items():
        for row in (numbers[origin], -1):
            counts[row][numbers[goal]] += count
            counts[row][-1] += count
    labels = [*(f"{at}  {name}" for at, name in enumerate(names, 1)), _("Total")]
    rows = [[label, *(str(count or "") for count in row)] for label, row in zip(labels, counts, strict=True)]
    return [_("From / to"), *map(str, range(1, len(names) + 1)), _("Total")], rows


def _table(
    painter: QPainter,
    top: float,
    width: float,
    titles: list[str],
    rows: list[list[str]],
    marked: Sequence[int],
) -> float:
    """Paints a table, and returns where it ends.

    The width is shared out by each column's longest cell or word.
    """
    needs = []
    for title, *cells in zip(titles, *rows, strict=True):
        words = [word if word.isascii() else word[:3] for word in title.split()]
        needs.append(8 + min(width / 4, max(face(10, True).width(text) for text in (*words, *cells))))
    if all(title.isdecimal() for title in titles[1:-1]):
        # The columns of a matrix are equally wide.
        widest = max(needs[1:])
        needs[1:] = [widest for _need in needs[1:]]
    widths = [need * width / sum(needs) for need in needs]
    lefts = [sum(widths[:at]) for at in range(len(widths))]
    painter.setFont(face(9).font)
    painter.setPen(LIGHT.muted)
    for at, title in enumerate(titles):
        side = Qt.AlignmentFlag.AlignRight if at else Qt.AlignmentFlag.AlignLeft
        flags = side | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
        painter.drawText(QRectF(lefts[at] + 2, top, widths[at] - 4, TITLES - 3), flags, title)
    top += TITLES
    for number, row in enumerate(rows):
        if number in marked:
            painter.fillRect(QRectF(0, top, width, ROW), LIGHT.wash(LIGHT.accent, 0.13))
        painter.fillRect(QRectF(0, top, width, 0.6), LIGHT.shade(0.25))
        for at, text in enumerate(row):
            cell = QRectF(lefts[at] + 2, top, widths[at] - 4, ROW)
            face(10, number in marked).draw(painter, cell, text, LIGHT.ink, RIGHT if at else LEFT)
        top += ROW
    return top


def deliver_report(parent: QWidget, outcome: FleetOutcome, to_printer: bool) -> None:
    """Sends the report to a printer, or else to a PDF file that the user names."""
    # The plot is drawn by a widget, which only the window's thread may make.
    plot = picture_image(outcome.picture(), PLOT_SIZE)
    try:
        report = wait_for(parent, _("Drawing the pages…"), partial(FleetReport, outcome, plot))
    except InputError as error:
        messages.warn(parent, _("That cannot be done."), error.problems)
        return
    if to_printer:
        print_at_once(parent, report, PORTRAIT)
        return
    stem = _("{name} fleet study").format(name=outcome.name)
    if path := ask_to_write(parent, _("Save a PDF report"), stem, {".pdf": _("PDF document")}):
        try_to_write(parent, path, partial(save_report, parent, report, path, PORTRAIT))


def _paragraph(
    painter: QPainter,
    top: float,
    width: float,
    text: str,
    pixels: int,
    bold: bool = False,
    ink: QColor = LIGHT.ink,
) -> float:
    """Paints wrapped text, and returns where it ends."""
    area = QRectF(0, top, width, 1000)
    painter.setFont(face(pixels, bold).font)
    painter.setPen(ink)
    painter.drawText(area, Qt.TextFlag.TextWordWrap, text)
    return painter.boundingRect(area, Qt.TextFlag.TextWordWrap, text).bottom()
