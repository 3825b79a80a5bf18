from collections import Counter

import pytest
from PySide6.QtGui import QImage, QPainter

from core.model.instance import Instance, Job, Machine, Operation, Transport
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation, Trip
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.paint import text
from fjsp_desktop.gantt.paint.bars import paint_bars
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.scene import Scene


@pytest.mark.parametrize("travel", [0.5, 1, 2, 3, 4, 6, 12])
def test_a_trip_of_any_length_names_its_job_once(qapp, monkeypatch, travel):
    transport = Transport(("A", "B"), ((0, travel), (travel, 0)))
    job = Job("J1", [Operation({"A": 40}), Operation({"B": 40})])
    shop = Instance([Machine("A"), Machine("B")], [job], transport=transport)
    bars = (ScheduledOperation("J1", 1, "A", 0, 40), ScheduledOperation("J1", 2, "B", 60, 100))
    plan = Plan(shop, Schedule(100, bars, (Trip("J1", 2, 1, "A", "B", 40, 40 + travel),)))
    scene = Scene(lay_out(plan))
    view = Frame(scene, 800, 300).view()
    words = Counter()

    def draw(face, painter, rect, line, *rest):
        if view.lane(rect.center().y()) == 2:
            words.update(line.split())

    monkeypatch.setattr(type(text.face(9)), "draw", draw)
    image = QImage(800, 300, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_bars(painter, scene, view, simplify=False)
    assert words[scene.layout.tags[0]] == 1
