import weakref
from collections import ChainMap, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from gettext import NullTranslations
from threading import Event

import numpy as np
import pytest

from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation, Tool, Transport, check, i18n
from core.analysis.figures import figures
from core.model.memo import memoized
from core.model.validation import validate

SHOP = Instance([Machine("A")], [Job("J", [Operation({"A": 2})], due=1)])
PLAN = Schedule(2, [ScheduledOperation("J", 1, "A", 0, 2)])


class Thing:
    pass


def test_a_plan_keeps_its_figures_and_a_changed_copy_gets_its_own():
    assert figures(SHOP, PLAN) is figures(SHOP, PLAN)
    later = replace(SHOP, jobs=[replace(SHOP.jobs[0], due=2)])
    assert (figures(SHOP, PLAN).tardiness, figures(later, PLAN).tardiness) == (1, 0)


def test_a_caller_cannot_spoil_the_answer_for_the_next():
    wrong = replace(SHOP, time_unit="days")
    validate(wrong).clear()
    assert len(validate(wrong)) == 1


@pytest.mark.parametrize(
    ("times", "rows"),
    [
        (defaultdict(int, A=2), ([0, 1], [1, 0])),
        (ChainMap({"A": 2}), np.array([[0, 1], [1, 0]])),
        ({"A": 2}, (np.array([0, 1.0]), np.array([1.0, 0]))),
    ],
)
def test_a_shop_does_not_follow_the_collections_that_it_was_made_from(times, rows):
    operation = Operation(times)
    transport = Transport(["A", "B"], rows)
    times["A"] = rows[0][1] = 9
    assert (operation.times["A"], transport.times[0][1]) == (2, 1)
    assert validate(replace(SHOP, transport=transport)) == []


def test_data_that_is_kept_for_undo_keeps_no_answers_alive():
    answer_to = memoized(latest=2)(lambda _data: Thing())
    undo_stack = [Thing() for _ in range(10)]
    answers = [weakref.ref(answer_to(data)) for data in undo_stack]
    assert [answer() is not None for answer in answers] == [False] * 8 + [True] * 2


def test_another_language_gets_its_own_answer(monkeypatch):
    class Shouting(NullTranslations):
        def gettext(self, message):
            return "!" + message

    wrong = replace(SHOP, time_unit="days")
    assert not validate(wrong)[0].cause.startswith("!")
    monkeypatch.setattr(i18n, "_catalogue", Shouting())
    assert validate(wrong)[0].cause.startswith("!")


def test_threads_that_ask_at_once_get_one_answer():
    begun = Event()
    may_end = Event()

    @memoized(latest=1)
    def slow(_data):
        begun.set()
        may_end.wait(5)
        return Thing()

    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(slow, SHOP)
        begun.wait(5)
        second = pool.submit(slow, SHOP)
        may_end.set()
    assert first.result() is second.result()


def test_no_edit_is_judged_by_the_runs_of_the_plan_before_it():
    job = Job("J", [Operation({"A": 2, "B": 3}, tool="T")])
    shop = Instance([Machine("A"), Machine("B")], [job], tools=[Tool("T")])
    (bar,) = PLAN.operations
    edits = [
        (replace(shop, jobs=[replace(job, quantity=2)]), PLAN),
        (replace(shop, machines=[Machine("A", downtime=[(1, 2)]), Machine("B")]), PLAN),
        (replace(shop, tools=[Tool("T", change=1)]), PLAN),
        (shop, replace(PLAN, operations=[replace(bar, machine="B")])),
        (shop, replace(PLAN, operations=[replace(bar, start=1)])),
    ]
    for edited in edits:
        assert check(shop, replace(PLAN)) == []
        assert "but needs" in check(*edited)[0].cause
