from PySide6.QtCore import QPoint

from tests.support.loads import oven_plan
from tests.support.workbench import Bench


def test_an_order_is_dragged_into_a_load_and_out_again(qtbot):
    bench = Bench(qtbot, oven_plan(), engine=True)
    # A load's bar is filled from its bottom, so the middle of C's is empty.
    middle = bench.point
    bench.point = lambda lane, time: (
        middle(lane, time) + QPoint(0, int(bench.chart.view().band(1).height() / 3))
    )
    bench.drag(("Oven", 15), ("Oven", 8))
    qtbot.waitUntil(lambda: "In one load with A, B" in bench.chart.scene.drag.message)
    bench.drop()
    assert bench.slot("C", 2) == bench.slot("A", 1) == ("Oven", 4, 14)
    bench.chart.select("C", 2)
    bench.press("Ctrl+Right")
    assert (bench.slot("A", 1), bench.slot("C", 2)) == (("Oven", 0, 10), ("Oven", 20, 30))
