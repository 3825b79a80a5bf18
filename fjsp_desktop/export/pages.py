"""Sheets of paper: their heading and foot, and putting them on a printer or in a PDF."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPicture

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
Sheet = Callable[[QPainter], None]
"""Paints a whole page, margins and all."""


class Page(NamedTuple):
    title: str
    paint: Callable[[QPainter], None]
    """Paints the body, whose top left corner is at the origin."""


def page_layout(orientation: QPageLayout.Orientation) -> QPageLayout:
    """A4, with the usual margins."""
    return QPageLayout(QPageSize(QPageSize.PageSizeId.A4), orientation, MARGINS, QPageLayout.Unit.Millimeter)


def body_size(device: QPagedPaintDevice) -> QSizeF:
    size = QSizeF(device.width(), device.height()) / _scale(device)
    return QSizeF(size.width(), size.height() - HEAD - FOOT)


def sheets_for(device: QPagedPaintDevice, pages: Sequence[Page], footer: str, stale: bool) -> list[Sheet]:
    """The pages in the device's range, with their heading and foot. Raises OSError if there are none."""
    body = body_size(device)
    ranges = device.pageRanges()
    if ranges.firstPage() > len(pages):
        message = _("There is no page {number}. The last one is page {count}.")
        raise OSError(message.format(number=ranges.firstPage(), count=len(pages)))

    def paint(number: int, page: Page, painter: QPainter) -> None:
        count = _("Page {number} of {count}").format(number=number, count=len(pages))
        _paint_margins(painter, body, page.title, footer, count, stale)
        painter.translate(0, HEAD)
        page.paint(painter)

    numbered = enumerate(pages, 1)
    return [partial(paint, n, page) for n, page in numbered if ranges.isEmpty() or ranges.contains(n)]


def recorded(sheet: Sheet) -> Sheet:
    """Draws it now, into memory. What comes back only replays that."""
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
    """Raises OSError if the device cannot be written to."""
    painter = QPainter()
    if not painter.begin(device):
        raise OSError(_("The printer or the file could not be opened."))
    try:
        for done, sheet in enumerate(sheets):
            if done:
                device.newPage()
            painter.save()
            painter.scale(_scale(device), _scale(device))
            sheet(painter)
            painter.restore()
    finally:
        is_whole = painter.end()
    if not is_whole:
        raise OSError(_("The printer did not take all the pages."))


def _scale(device: QPagedPaintDevice) -> float:
    return min(device.logicalDpiX() / PIXELS_PER_INCH, device.width() / NARROWEST)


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
