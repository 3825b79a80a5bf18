"""The fleet study on one page, with its assumptions and room to sign."""

from datetime import date
from functools import partial

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QPageLayout, QPainter
from PySide6.QtWidgets import QWidget

from core.floor.edits import with_floor_of
from core.floor.fleet_study import FleetPoint
from core.i18n import _
from core.model.instance import Instance
from core.model.project import Plan
from core.model.ticks import format_units
from core.model.wording import duration
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.moments import UNIT_NAMES
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.printing import print_at_once, save_report
from fjsp_desktop.floor.paint.painter import caption, paint_floor
from fjsp_desktop.floor.paint.scene import Scene
from fjsp_desktop.floor.survey import survey
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.text import LEFT, RIGHT, face
from fjsp_desktop.solving.fleet_outcome import FleetOutcome
from fjsp_desktop.solving.plot_export import picture_image

PORTRAIT = QPageLayout.Orientation.Portrait
MOST_ROWS = 14
ROW, HEADING, PLOT, NOTES, SIGNATURES = 17, 32, 190, 112, 44
"""Heights in pixels."""
FLOOR_ZOOM = 0.7
"""The floor is drawn larger and scaled down, since paper shows smaller letters than a screen."""


class FleetReport:
    out_of_date = False

    def __init__(self, outcome: FleetOutcome, today: Instance) -> None:
        """The floor is today's, if it was drawn after the study. Any thread may make this."""
        self._outcome, points = outcome, outcome.curve.points
        self._shown = outcome.chosen or points[max(0, len(points) - 2)]
        shop = with_floor_of(outcome.instance, today)
        found = survey(shop, Plan(shop, self._shown.schedule))
        self._scene, self._disagreement = (
            Scene(found.network, found.plan, found.traffic),
            found.agreement.message,
        )
        self.title = _("Fleet study: {name}").format(name=outcome.name)

    def pages(self, body: QSizeF) -> list[Page]:
        return [Page(self.title, partial(self._paint, body))]

    def footer(self) -> str:
        return date.today().isoformat()

    def _paint(self, size: QSizeF, painter: QPainter) -> None:
        width, outcome = size.width(), self._outcome
        top = _paragraph(painter, QRectF(0, 4, width, 80), outcome.verdict(), 14, True)
        if doubt := outcome.doubt():
            top = _paragraph(painter, QRectF(0, top + 2, width, 40), doubt, 12, True, LIGHT.alarm)
        plot = QRectF(0, top + 8, width, PLOT)
        painter.drawImage(plot, picture_image(outcome.picture(), QSize(round(width), PLOT)))
        top = self._paint_table(painter, plot.bottom() + 6, width) + 10
        notes = QRectF(0, size.height() - SIGNATURES - NOTES, width, NOTES)
        self._paint_traffic(painter, QRectF(0, top, width, notes.top() - top - 8))
        _paragraph(painter, notes, self._notes(), 10)
        for at, text in enumerate((_("Checked by"), _("Date"), _("Signature"))):
            line = QRectF(at * width / 3, size.height() - 16, width / 3 - 24, 14)
            painter.fillRect(QRectF(line.left(), line.top() - 1, line.width(), 0.7), LIGHT.ink)
            face(10).draw(painter, line, text, LIGHT.muted)

    def _listed(self) -> list[FleetPoint]:
        """Of a long study, the sizes nearest to the chosen one, and unlimited."""
        *sized, unlimited = self._outcome.curve.points
        sized.sort(key=lambda point: abs((point.vehicles or 0) - (self._shown.vehicles or 0)))
        return [*sorted(sized[: MOST_ROWS - 1], key=lambda point: point.vehicles or 0), unlimited]

    def _paint_table(self, painter: QPainter, top: float, width: float) -> float:
        """Returns where it ends."""
        outcome, titles = self._outcome, self._outcome.titles()
        column = width / len(titles)
        painter.setFont(face(10).font)
        painter.setPen(LIGHT.muted)
        for at, title in enumerate(titles):
            side = Qt.AlignmentFlag.AlignRight if at else Qt.AlignmentFlag.AlignLeft
            flags = side | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
            painter.drawText(QRectF(at * column + 4, top, column - 8, HEADING - 3), flags, title)
        top += HEADING
        for point in self._listed():
            if is_chosen := point is outcome.chosen:
                painter.fillRect(QRectF(0, top, width, ROW), LIGHT.wash(LIGHT.accent, 0.13))
            painter.fillRect(QRectF(0, top, width, 0.6), LIGHT.shade(0.25))
            for at, text in enumerate(outcome.row(point)):
                cell = QRectF(at * column + 4, top, column - 8, ROW)
                face(11, is_chosen).draw(painter, cell, text, LIGHT.ink, RIGHT if at else LEFT)
            top += ROW
        return top

    def _paint_traffic(self, painter: QPainter, area: QRectF) -> None:
        if area.height() < 140:
            return
        heading = _("Traffic with a fleet of {count}").format(count=self._shown.vehicles or "∞")
        face(12, True).draw(painter, QRectF(0, area.top(), area.width(), 18), heading, LIGHT.ink)
        face(10).draw(
            painter, QRectF(0, area.top() + 17, area.width(), 14), caption(self._scene), LIGHT.muted
        )
        painter.save()
        painter.translate(0, area.top() + 33)
        painter.scale(FLOOR_ZOOM, FLOOR_ZOOM)
        room = QRectF(0, 0, area.width() / FLOOR_ZOOM, (area.height() - 33) / FLOOR_ZOOM)
        paint_floor(painter, self._scene, room)
        painter.restore()

    def _driving(self) -> str:
        network = self._scene.network
        if network.is_drawn and not self._disagreement:
            unit = _("m/{unit}").format(unit=_(UNIT_NAMES[network.instance.time_unit]))
            text = _("AGVs drive the shortest way at {speed}. Handling adds {time} to each loaded trip.")
        else:
            unit, text = "", _("Travel times are as entered. Handling adds {time} to each loaded trip.")
        handling = duration(network.instance, network.transport.handling)
        return text.format(speed=f"{format_units(network.speed)} {unit}", time=handling)

    def _notes(self) -> str:
        outcome, shop = self._outcome, self._outcome.instance
        basis = _(
            "Jobs: {jobs:,}. Machines: {machines:,}. Goal: {goal}. Each size was searched "
            "for up to {seconds} s, so a longer search may find better plans."
        ).format(
            jobs=len(shop.jobs),
            machines=len(shop.machines),
            goal=_(outcome.curve.goal.label),
            seconds=format_units(outcome.seconds),
        )
        figures = _(
            "AGV use is the share of the makespan that an AGV drives, nights included. "
            "The empty share is of all driving. The peak is the most pickups in any 60 minutes. "
            "A wait lasts from when a job is ready until its pickup."
        )
        limits = _(
            "AGVs do not block each other, and batteries are not planned. "
            "The AGVs to buy are those at work divided by the availability, rounded up."
        )
        return "\n".join(filter(None, (basis, self._driving(), figures, limits, self._disagreement)))


def deliver_report(parent: QWidget, outcome: FleetOutcome, today: Instance, to_printer: bool) -> None:
    report = wait_for(parent, _("Drawing the pages…"), partial(FleetReport, outcome, today))
    if to_printer:
        print_at_once(parent, report, PORTRAIT)
        return
    stem = _("{name} fleet study").format(name=outcome.name)
    if path := ask_to_write(parent, _("Save a PDF report"), stem, {".pdf": _("PDF document")}):
        try_to_write(parent, path, partial(save_report, parent, report, path, PORTRAIT))


def _paragraph(
    painter: QPainter, area: QRectF, text: str, pixels: int, bold: bool = False, ink: QColor = LIGHT.ink
) -> float:
    """Returns where it ends."""
    painter.setFont(face(pixels, bold).font)
    painter.setPen(ink)
    painter.drawText(area, Qt.TextFlag.TextWordWrap, text)
    return painter.boundingRect(area, Qt.TextFlag.TextWordWrap, text).bottom()
