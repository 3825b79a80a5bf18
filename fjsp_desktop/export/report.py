"""What the printed report holds: the figures, the chart, and a list for each machine, worker and AGV."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPainter

from core.analysis.figures import Figures
from core.i18n import _
from fjsp_desktop.export.chart_pages import chart_pages
from fjsp_desktop.export.list_pages import list_pages
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.table_pages import table_pages
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.painter import paint_chart
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.results import figure_strip
from fjsp_desktop.results.columns import Column
from fjsp_desktop.results.headlines import Headline
from fjsp_desktop.results.orders import JobRow
from fjsp_desktop.results.tables import result_tables


def footer(title: str) -> str:
    """Returns the line at the foot of a page: the title, and when it was printed."""
    printed = _("Printed {time}").format(time=f"{datetime.now():%Y-%m-%d %H:%M}")
    return " · ".join(filter(None, (title, printed)))


@dataclass(frozen=True)
class Report:
    """The `Printable` of a whole plan, or of its lists alone."""

    scene: Scene
    totals: Figures
    headlines: list[Headline]
    lists_only: bool = False

    @property
    def title(self) -> str:
        return self.scene.title

    @property
    def out_of_date(self) -> bool:
        return self.scene.out_of_date

    def pages(self, body: QSizeF) -> list[Page]:
        lists = list_pages(self.scene.layout.plan, body)
        return [*lists] if self.lists_only else [*self._opening(body), *lists]

    def footer(self) -> str:
        return footer(self.title)

    def _opening(self, body: QSizeF) -> Iterator[Page]:
        layout = self.scene.layout
        parts = [*chart_pages(self.scene, body)]
        yield Page(self.scene.title or _("Plan"), lambda painter: self._paint_overview(painter, body))
        if len(parts) > 1:
            yield from parts

        def tag(row: JobRow) -> str:
            return "" if row.is_sum else layout.tags[layout.job_index[row.name]]

        tagged = any(layout.tags[job] != name for name, job in layout.job_index.items())
        for key, table in result_tables(layout.plan, self.totals).items():
            # The transports are among the lists that follow.
            if key != "transports":
                tags = [Column("#", tag)] if key == "jobs" and tagged else []
                yield from table_pages(table.title, [*tags, *table.columns], table.rows, body)

    def _paint_overview(self, painter: QPainter, body: QSizeF) -> None:
        figure_strip.paint_headlines(painter, self.headlines, body.width(), LIGHT)
        painter.translate(0, figure_strip.HEIGHT + 8)
        scene = replace(self.scene, title="", out_of_date=False, legend_rows=5, legend_may_omit_jobs=True)
        frame = Frame(scene, body.width(), body.height() - figure_strip.HEIGHT - 8)
        paint_chart(painter, scene, frame, frame.view())
