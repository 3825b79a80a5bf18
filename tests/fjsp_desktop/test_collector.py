import gc
import weakref
from itertools import count

import pytest
from PySide6.QtCore import QObject

from fjsp_desktop.startup import collector


class Knot:
    def __init__(self):
        self.itself = self


def garbage_aged_by(generation, rounds=1):
    knot = Knot()
    for _round in range(rounds):
        gc.collect(generation)
    return weakref.ref(knot)


@pytest.mark.parametrize(("generation", "rest"), [(0, collector.SHORT_REST), (1, collector.LONG_REST)])
def test_older_garbage_waits_for_a_longer_rest_but_not_for_ever(qapp, monkeypatch, generation, rest):
    monkeypatch.setattr(collector, "thread_time", lambda: 0)
    owner = QObject()
    sweeper = collector.Collector(owner)
    gc.collect()
    garbage = garbage_aged_by(generation)
    for _interval in range(rest - 1):
        sweeper.collect()
    assert garbage() is not None
    sweeper.collect()
    assert garbage() is None

    monkeypatch.setattr(collector, "thread_time", count(10**6).__next__)
    garbage = garbage_aged_by(generation)
    sweeper.collect()
    assert garbage() is not None
    garbage_aged_by(generation, collector.OVERDUE)
    sweeper.collect()
    assert garbage() is None
