import gc
import weakref
from itertools import count

from PySide6.QtCore import QObject

from fjsp_desktop.startup import collector


class Knot:
    def __init__(self):
        self.itself = self


def test_old_garbage_waits_for_a_pause_but_not_for_ever(qapp, monkeypatch):
    owner = QObject()
    sweeper = collector.Collector(owner)

    def aged_garbage(rounds):
        knot = Knot()
        for _round in range(rounds):
            gc.collect(0)
        return weakref.ref(knot)

    gc.collect()
    monkeypatch.setattr(collector, "thread_time", count(10**6).__next__)
    garbage = aged_garbage(collector.DUE_ROUNDS)
    sweeper.collect()
    assert garbage() is not None
    aged_garbage(collector.OVERDUE_ROUNDS)
    sweeper.collect()
    assert garbage() is None

    monkeypatch.setattr(collector, "thread_time", lambda: 0)
    garbage = aged_garbage(collector.DUE_ROUNDS)
    sweeper.collect()
    assert garbage() is not None
    for _interval in range(collector.REST_INTERVALS):
        sweeper.collect()
    assert garbage() is None
