from datetime import datetime, timedelta

import pytest

from core.model.calendar import Clock, calendars
from core.model.instance import DAYS, Instance, Machine, Operation, Shift
from tests.support.shops import random_shop


def works_at(machine, clock, date):
    """Straight from the rule, one date at a time."""

    def in_shift(shift, day):
        begin, end = (datetime.fromisoformat(f"{day}T{text}") for text in (shift.begin, shift.end))
        return DAYS[day.weekday()] in shift.days and begin <= date < end + timedelta(days=end <= begin)

    days = (date.date(), date.date() - timedelta(days=1))
    on = not machine.shifts or any(in_shift(shift, day) for shift in machine.shifts for day in days)
    return on and not any(clock.ticks(a) <= clock.ticks(date) < clock.ticks(b) for a, b in machine.downtime)


@pytest.mark.parametrize("seed", range(10))
def test_working_time_agrees_with_the_wall_clock(seed):
    shop = random_shop(seed, rules=("shifts", "downtime"))
    clock = Clock(shop)
    for machine, hours in zip(shop.machines, calendars(shop).values(), strict=True):
        spans = list(hours.working_spans(0, 400_000))
        assert sum(end - begin for begin, end in spans) == hours.worked(400_000)
        for tick in range(250, 400_000, 1000):
            working = works_at(machine, clock, clock.date(tick / 1000))
            assert (
                any(begin <= tick < end for begin, end in spans)
                == working
                == (hours.next_working(tick) == tick)
            )


def test_work_longer_than_a_lifetime_of_shifts_is_timed_at_once():
    machine = Machine("A", shifts=[Shift(["mon"], "08:00", "08:01")])
    hours = calendars(Instance([machine], [], start=datetime(2027, 1, 11, 8)))["A"]
    assert hours.finish(0, 10**9 * 1000) == ((10**9 - 1) * 7 * 24 * 60 + 1) * 1000


def test_the_model_cannot_be_changed_in_place():
    times = {"A": 1}
    operation = Operation(times)
    times["A"] = 2
    assert operation.times == {"A": 1}
    with pytest.raises(TypeError, match="frozen"):
        operation.times["A"] = 3
