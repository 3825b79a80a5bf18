"""How many AGVs the shop needs."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.i18n import _, ngettext
from core.model.instance import UNLIMITED, with_fleet
from core.model.project import Plan
from core.model.ticks import format_units
from fjsp_desktop.common.background import Task, give_way
from fjsp_desktop.common.forms import NumberBox
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.evolution import objective_title
from fjsp_desktop.solving.plot import Curve, Picture
from fjsp_desktop.solving.study_dialog import StudyDialog

if TYPE_CHECKING:
    from core.planning.fleet import FleetCurve, FleetPoint


class FleetDialog(StudyDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        hint = _(
            "Plans the shop with 1, 2, … AGVs and with unlimited. Click a point or a row to open that plan."
        )
        super().__init__(
            document, parent, _("Size the AGV fleet"), hint, [_("AGVs"), _("Makespan"), _("Longer by")]
        )
        self.points: tuple[FleetPoint, ...] = ()
        self.seconds, self.most = NumberBox(0.01, 3600), NumberBox(0, 50, decimals=0)
        self.seconds.setValue(3)
        self.seconds.setSuffix(f" {_('s')}")
        self.most.setSpecialValueText(_("As many as needed"))
        self.add_option(_("Time &per fleet"), self.seconds)
        self.add_option(_("&Up to"), self.most)
        self.table.setFixedWidth(270)
        self.plot.point_clicked.connect(self.open_plan)
        self.table.cellClicked.connect(self.open_plan)
        self.table.cellActivated.connect(self.open_plan)
        self.resize(820, 460)

    def make_work(self) -> Callable[[Task], "FleetCurve"]:
        instance, most = self.instance, int(self.most.value()) or None
        settings = replace(self.document.project.settings, time_limit=self.seconds.value(), generations=None)

        def work(task: Task) -> "FleetCurve":
            from core.planning.fleet import size_fleet

            give_way()
            return size_fleet(instance, settings, most, task.progress.emit, task.should_stop)

        return work

    def open_plan(self, row: int) -> None:
        """The shop takes that fleet. If it was edited since Start, the plan shows as out of date."""
        point, project = self.points[row], self.document.project
        fleet = point.vehicles or UNLIMITED
        plan = Plan(with_fleet(self.instance, fleet), replace(point.schedule, vehicles=None))
        self.document.apply(
            _("Open a fleet's plan"),
            replace(project, instance=with_fleet(project.instance, fleet), plan=plan),
        )
        self.table.selectRow(row)

    def show_progress(self, progress: "FleetCurve") -> None:
        self.show_result(progress)
        self.verdict.setText(_("Solving for a fleet of {count}…").format(count=self._largest() + 1))

    def show_result(self, result: "FleetCurve | None") -> None:
        self.points = result.points if result else ()
        self.table.show_rows([self._row(point) for point in self.points])
        best, sized = result and result.recommended, self.points[:-1]
        sizes, curves = [point.vehicles or 0 for point in sized], []
        if result:
            curves = [
                Curve("", sizes, [point.makespan for point in sized], 0, points=True),
                Curve("", [0.5, self._largest() + 1], [self.points[-1].makespan] * 2, 1, dashed=True),
                Curve("", [self._largest() + 1], [self.points[-1].makespan], 1, points=True),
            ]
        self.plot.draw(
            Picture(
                _("Number of AGVs"),
                objective_title("makespan", self.instance),
                curves,
                marks=[(best.vehicles or 0, _("Enough"))] if best else [],
                title=_("{shop}, fleet sizes").format(shop=self.document.stem),
                ticks=[*((size, str(size)) for size in sizes), (self._largest() + 1, "∞")],
            )
        )
        if best and best.vehicles:
            text = ngettext(
                "{count} AGV is enough: its plan is within 2% of an unlimited fleet's.",
                "{count} AGVs are enough: their plan is within 2% of an unlimited fleet's.",
                best.vehicles,
            )
            self.verdict.setText(text.format(count=best.vehicles))
        else:
            self.verdict.setText(_("No fleet tried comes within 2% of unlimited.") if result else "")

    def _largest(self) -> int:
        return max((point.vehicles or 0 for point in self.points), default=0)

    def _row(self, point: "FleetPoint") -> tuple[str, str, str]:
        least = self.points[-1].makespan
        longer = f"{point.makespan / least - 1:.1%}" if least and point.vehicles else ""
        return str(point.vehicles or _("Unlimited")), format_units(point.makespan), longer
