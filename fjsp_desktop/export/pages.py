"""Sheets of paper: their heading and foot, and putting them on a printer or in a PDF."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple, Protocol

from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageRanges, QPageSize, QPainter, QPicture

from core.i18n import _
from fjsp_desktop.export.chart import PIXELS_PER_INCH
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.painter import out_of_date_text
from fjsp_desktop.gantt.paint.text import RIGHT, face

HEAD = 36
FOOT = 22
MARGINS = QMarginsF(12, 12, 12, 10)
"""In millimetres."""
NARROWEST = 720
"""Smaller paper gets a page of this width, scaled down."""
LANDSCAPE = QPageLayout.Orientation.Landscape
Sheet = Callable[[QPainter], None]
"""Paints a page with its heading and foot, in the size that `sheet_size` gives."""


class Page(NamedTuple):
    """What one sheet shows."""

    title: str
    paint: Callable[[QPainter], None]
    """Paints the body, whose top left corner is at the origin."""


class Printable(Protocol):
    """A report or a set of lists. Its pages are cut and painted off the window's thread."""

    @property
    def title(self) -> str: ...

    @property
    def out_of_date(self) -> bool: ...

    def pages(self, body: QSizeF) -> list[Page]:
        """Cuts it into pages whose body has this size."""

    def footer(self) -> str:
        """Returns the line at the foot of every page."""


def page_layout(orientation: QPageLayout.Orientation) -> QPageLayout:
    """Returns A4 with the usual margins."""
    return QPageLayout(QPageSize(QPageSize.PageSizeId.A4), orientation, MARGINS, QPageLayout.Unit.Millimeter)


def sheet_size(paper: QPageLayout) -> QSizeF:
    """Returns the room within the paper's margins, in the pixels that sheets are painted in."""
    size = paper.paintRect(QPageLayout.Unit.Inch).size() * PIXELS_PER_INCH
    return size * max(1, NARROWEST / size.width())


def sheets_of(report: Printable, paper: QPageLayout, ranges: QPageRanges | None = None) -> list[Sheet]:
    """Returns the report's sheets, or those in the ranges. Raises OSError if these lie beyond its end."""
    body = sheet_size(paper).shrunkBy(QMarginsF(0, HEAD, 0, FOOT))
    pages = report.pages(body)
    footer = report.footer()

    def paint(number: int, painter: QPainter) -> None:
        page = pages[number - 1]
        count = _("Page {number} of {count}").format(number=number, count=len(pages))
        _paint_margins(painter, body, page.title, footer, count, report.out_of_date)
        painter.translate(0, HEAD)
        page.paint(painter)

    numbers = list(range(1, len(pages) + 1))
    if ranges is not None and not ranges.isEmpty():
        numbers = [number for number in numbers if ranges.contains(number)]
        if not numbers:
            message = _("There is no page {number}. The last one is page {count}.")
            raise OSError(message.format(number=ranges.firstPage(), count=len(pages)))
    return [partial(paint, number) for number in numbers]


def recorded(sheet: Sheet) -> Sheet:
    """Draws the sheet now, into memory, and returns one that only replays that."""
    picture = QPicture()
    with QPainter(picture) as recorder:
        sheet(recorder)

    def replay(painter: QPainter) -> None:
        # A picture scales itself to the device's resolution, which `paint_sheets` has already done.
        device = painter.device()
        painter.scale(
            picture.logicalDpiX() / device.logicalDpiX(), picture.logicalDpiY() / device.logicalDpiY()
        )
        picture.play(painter)

    return replay


def paint_sheets(device: QPagedPaintDevice, sheets: Iterable[Sheet]) -> None:
    """Paints each sheet on a page of the device. Raises OSError if that cannot be written to."""
    painter = QPainter()
    if not painter.begin(device):
        raise OSError(_("The printer or the file could not be opened."))
    scale = device.width() / sheet_size(device.pageLayout()).width()
    try:
        for index, sheet in enumerate(sheets):
            if index > 0:
                device.newPage()
            painter.save()
            painter.scale(scale, scale)
            sheet(painter)
            painter.restore()
    finally:
        is_whole = painter.end()
    if not is_whole:
        raise OSError(_("The printer did not take all the pages."))


def _paint_margins(painter: QPainter, body: QSizeF, title: str, footer: str, count: str, stale: bool) -> None:
    head = QRectF(0, 0, body.width(), HEAD - 10)
    foot = QRectF(0, HEAD + body.height() + 6, body.width(), 16)
    painter.fillRect(QRectF(0, head.bottom(), body.width(), 1.5), LIGHT.ink)
    if stale:
        face(12, True).draw(painter, head, out_of_date_text(), LIGHT.alarm, RIGHT)
        head.setWidth(head.width() - face(12, True).width(out_of_date_text()) - 16)
    face(17, True).draw(painter, head, title, LIGHT.ink)
    face(10).draw(painter, foot.adjusted(0, 0, -140, 0), footer, LIGHT.muted)
    face(10).draw(painter, foot, count, LIGHT.muted, RIGHT)
