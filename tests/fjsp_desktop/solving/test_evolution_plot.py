"""The evolution curve and the chromosome, as a reader of the paper meets them."""

import re
from dataclasses import replace
from unittest.mock import patch

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent
from PySide6.QtWidgets import QApplication

from core.model.evolution import Chromosome, Evolution, Point
from core.model.instance import Instance, with_fleet
from core.model.project import Project
from core.model.settings import Stage
from core.solver.genetic.notation import segments
from fjsp_desktop.solving.curves import evolution_picture
from fjsp_desktop.solving.plot import Plot
from fjsp_desktop.solving.plot_export import save_picture
from fjsp_desktop.window.samples import load_sample
from tests.support.plants import plant_plan

COMPILE_MS = 200_000
STAGES = (Stage(1, 0.8, 0.03), Stage(11, 0.4, 0.01), Stage(21, 0.2, 0.002))
LONG_RUN = Evolution(
    algorithm="iga",
    objective="makespan",
    stages=STAGES,
    points=tuple(
        Point(generation=at, seconds=0, best=(max(50, 150 - at),), mean=(max(60, 160 - at),))
        for at in (*range(200), 9000)
    ),
)


def choose(window, algorithm):
    box = window.search.algorithm
    box.setCurrentIndex(box.findData(algorithm))
    box.activated.emit(box.currentIndex())


def solve(qtbot, window):
    with qtbot.waitSignal(window.runner.finished, timeout=COMPILE_MS) as finished:
        window.controls.solve.trigger()
    QApplication.processEvents()
    return finished.args[0]


def picture_of(evolution):
    return evolution_picture(evolution, Instance((), ()), "", is_over=True)


def x_labels(plot):
    """Those that the axis writes when the plot is painted next."""
    axis = plot.plotItem.getAxis("bottom")
    with patch.object(axis, "drawPicture", wraps=axis.drawPicture) as drawn:
        plot.grab()
    return [text for _rect, _flags, text in drawn.call_args.args[-1]]


@pytest.fixture
def plot(qtbot):
    qtbot.addWidget(plot := Plot())
    plot.resize(900, 260)
    plot.show()
    return plot


@pytest.mark.parametrize("limit_first", [True, False])
def test_a_time_limit_leaves_the_papers_generations(qtbot, window, limit_first):
    steps = [lambda: window.controls.time_limit.setValue(20), lambda: choose(window, "iga")]
    for step in steps if limit_first else reversed(steps):
        step()
    assert window.search.settings.fields["generations"].text() == "60"
    assert solve(qtbot, window).generations == 60
    choose(window, "hybrid")
    assert window.document.project.settings.limits() == (20, None)


def test_the_curve_lies_under_a_small_chart_and_survives_saving(qtbot, window, open_window, user, tmp_path):
    window.session.open_sample("six-by-six")
    choose(window, "iga")
    result = solve(qtbot, window)
    user.files = [tmp_path / "shop.json"]
    assert window.session.save()
    again = open_window()
    assert again.session.open(tmp_path / "shop.json")
    qtbot.waitUntil(lambda: again.chart_and_plot.holds_plot and again.evolution.isVisible())
    assert again.evolution.plot.width() > 3 * again.evolution.plot.height()
    assert again.evolution.plot.picture.curves == window.evolution.plot.picture.curves != []
    assert again.search.chromosome.jobs.text() == segments(result.chromosome)[1]
    again.workbench.floor.show_floor.trigger()
    qtbot.waitUntil(lambda: not again.chart_and_plot.holds_plot)


def test_a_chart_with_many_lanes_keeps_its_height(qtbot, window):
    plan = replace(plant_plan(), evolution=LONG_RUN)
    window.resize(1366, 560)
    window.document.reset(Project(plan.instance, plan=plan))
    qtbot.waitUntil(lambda: not window.evolution.isHidden() and window.workbench.presenter.can_edit_plan)
    QApplication.processEvents()
    assert window.search.isAncestorOf(window.evolution)


def test_a_long_run_shows_where_it_gains_and_zooms(qtbot, plot):
    plot.draw(picture_of(LONG_RUN))
    plot.grab()
    left, right = plot.viewRange()[0]
    assert left == 0 and 100 < right < 150 and not plot.shows_all()
    assert [rates for _cell, rates in plot.strip.cells()] == ["0.8\n0.03", "0.4\n0.01", "0.2\n0.002"]
    at = QPointF(plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(30, 100))))
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    wheel = QWheelEvent(
        at, plot.mapToGlobal(at), QPoint(), QPoint(0, 600), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(plot.viewport(), wheel)
    plot.draw(picture_of(LONG_RUN))
    (left, right), (low, _high) = plot.viewRange()
    assert 0 < left < 30 < right < 70 and low > 70
    assert plot.picture_in_view().span == (left, right)
    plot.show_all()
    plot.grab()
    assert [rates for _cell, rates in plot.strip.cells()] == ["", "", "0.2\n0.002"]
    qtbot.mouseDClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=at.toPoint())
    assert tuple(plot.viewRange()[0]) == plot.picture.span


def test_the_hybrid_is_drawn_over_time_and_the_axis_follows(plot):
    points = [
        Point(generation=at, seconds=at / 100, best=(best,)) for at, best in ((0, 56), (2, 50), (40, 50))
    ]
    picture = picture_of(Evolution(algorithm="hybrid", objective="makespan", bound=48, points=tuple(points)))
    best, bound = picture.curves
    assert (picture.x_title, best.x[:3], best.y[:3]) == ("Seconds", [0, 0.02, 0.02], [56, 56, 50])
    assert bound.y == [48, 48] and 0.02 < picture.span[1] < 0.04
    plot.draw(picture)
    assert 0.02 in map(float, x_labels(plot))
    plot.draw(picture_of(LONG_RUN))
    assert "100" in x_labels(plot)
    plot.show_all()
    assert "8000" in x_labels(plot)


def test_a_saved_curve_is_in_pixels_and_ends_at_the_axes(qapp, tmp_path):
    save_picture(replace(picture_of(LONG_RUN), span=(20, 80)), tmp_path / "curve.svg")
    paths = re.findall(r' d="(M[^"]*L[^"]*)"', (tmp_path / "curve.svg").read_text(encoding="utf-8"))
    xs = [float(x) for x in re.findall(r"[ML](-?[\d.]+),", max(paths, key=len))]
    assert len(xs) >= 61 and 20 < min(xs) < 100 and 700 < max(xs) < 1000


def test_a_tiny_shop_ends_once_it_has_stopped_gaining(qtbot, window):
    six = load_sample("six-by-six").instance
    jobs = [replace(job, operations=job.operations[:4]) for job in six.jobs]
    window.document.reset(Project(with_fleet(replace(six, jobs=jobs), 1)))
    assert solve(qtbot, window).stalled and "stopped getting better" in window.status.text.text()
    window.document.undo_stack.undo()
    assert window.status.text.text() == "Ready"


def test_the_papers_chromosome_is_typed_and_drawn(qtbot, window):
    window.session.open_sample("three-by-three")
    bar = window.search.chromosome
    assert bar.isHidden()
    choose(window, "ga")
    qtbot.keyClicks(bar.machines, "321321321 112233123 046")
    qtbot.keyClick(bar.machines, Qt.Key.Key_Return)
    plan = window.document.project.plan
    # O11 takes 2 on M3, and its AGV 2 more to M2, where O12 takes 5.
    first_job = [(one.machine, one.start, one.end) for one in plan.schedule.operations if one.job == "J1"]
    assert first_job[:2] == [("M3", 0, 2), ("M2", 4, 9)]
    assert [box.text() for box in (bar.machines, bar.jobs, bar.terminal)] == ["321321321", "112233123", "046"]
    bar.copy.click()
    assert QGuiApplication.clipboard().text() == "321321321 112233123 046"

    bar.machines.setText("321 321 324")
    bar.decode.click()
    assert "gene 9 is 4" in bar.refusal.text() and window.document.project.plan is plan
    window.document.undo_stack.undo()
    assert window.document.project.plan is None


def test_genes_are_written_as_in_the_paper_until_they_need_two_digits():
    small = Chromosome(machines=(3, 2, 1), jobs=(1, 1, 2), terminal=46.2, value=0)
    assert segments(small) == ("321", "112", "046")
    assert segments(replace(small, jobs=(1, 12, 2)), most_genes=2) == ("3,2…", "1,12…", "046")
