"""With unlimited AGVs the chart numbers its lanes, and the tables have one list of all transports."""

from openpyxl import load_workbook
from PySide6.QtCore import QSizeF

from core.analysis.figures import figures
from core.formats.export.plan_files import save_plan_tables
from fjsp_desktop.export.report import Report
from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.layout.tracks import MOST_TRANSPORT_LANES
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.widget.tooltips import describe
from tests.support.plans import rich_plan, station_plan
from tests.support.workbench import Bench


def test_the_window_and_its_workbook_show_transports_and_no_vehicle(qtbot, user, tmp_path):
    bench = Bench(qtbot, station_plan(3))
    layout, table = bench.chart.scene.layout, bench.workbench.results.tables["transports"]
    assert [lane.title for lane in layout.lanes] == ["M", "AGV 1", "AGV 2", "AGV 3"]
    assert describe(layout, layout.bars[-1])[0] == "AGV 3 carries J2"
    assert bench.workbench.chart_area.strip.lines[-1][:3] == ("Transports", "3", "up to 3 at once")
    assert [table.model().index(2, column).data() for column in range(5)] == ["J2", "LU", "M", "0", "2"]
    user.files.append(tmp_path / "plan.xlsx")
    bench.run("Export the plan as a workbook or CSV")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Jobs", "M", "Transports"]
    assert list(book["Transports"].values)[1:] == [(0, 2, "LU", "M", f"J{n}", 1) for n in range(3)]


def test_the_report_has_one_list_of_transports(qapp):
    plan = station_plan(20)  # enough for each list to head a page
    report = Report(Scene(lay_out(plan)), figures(plan.instance, plan.schedule), [])
    titles = [page.title for page in report.pages(QSizeF(1030, 650))]
    assert titles[-4:] == ["Jobs", "Machines", "Dispatch list: M", "Transports"]


def test_a_fleet_keeps_a_list_per_agv_and_gets_no_other(tmp_path):
    save_plan_tables(rich_plan(), tmp_path / "plan.xlsx")
    sheet = load_workbook(tmp_path / "plan.xlsx").worksheets[-1]
    assert (sheet.title, next(sheet.values)[-1]) == ("AGV 1", "Trip")


def test_trips_beyond_the_most_lanes_share_one():
    layout = lay_out(station_plan(MOST_TRANSPORT_LANES + 30))
    assert (len(layout.lanes), layout.lanes[-1].title) == (MOST_TRANSPORT_LANES + 2, "30 more")
    assert (layout.kind == Kind.LOADED).sum() == MOST_TRANSPORT_LANES + 30
