from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import pytest

from core.model.calendar import Clock
from core.model.instance import Instance, Job, Machine, Operation, Pin
from core.model.kinds import Kind, mapped, renamed, values_of
from core.model.ticks import to_units
from core.model.wording import duration

SHOP = Instance(
    [Machine("A", setups={"x": {"y": 7}}), Machine("B", downtime=[(1, 2)])],
    [
        Job("J", [Operation({"A": 3, "B": 4}, fixed=5, pin=Pin("B", 6))], due=9, weight=11, family="x"),
        Job("K", [Operation({"A": 3})], family="y"),
    ],
)


def test_every_field_of_the_model_says_what_it_holds():
    assert mapped(SHOP, dict.fromkeys(Kind, lambda value: value)) is SHOP


def test_a_field_that_does_not_is_refused():
    @dataclass
    class Forgetful:
        cooling: float

    with pytest.raises(TypeError, match="what kind"):
        values_of(Forgetful(1), Kind.TIME)


def test_values_are_found_by_kind():
    assert values_of(SHOP, Kind.TIME, Kind.MOMENT) == {1, 2, 5, 6, 7}
    assert values_of(SHOP, Kind.FAMILY) == {"x", "y"}


def test_a_removed_machine_takes_its_times_and_pins_along():
    shop = renamed(SHOP, Kind.PLACE, {"B": None})
    assert shop.machines == SHOP.machines[:1]
    assert shop.jobs[0].operations == (Operation({"A": 3}, fixed=5),)
    assert shop.jobs[1] is SHOP.jobs[1]


@pytest.mark.parametrize("start", [datetime(2027, 1, 11), datetime(2027, 1, 11, 6, 7, 20)])
def test_every_minute_comes_back_as_typed_in_a_shop_kept_in_hours(start):
    clock = Clock(replace(SHOP, time_unit="h", start=start))
    typed = [datetime(2027, 1, 10, 12) + timedelta(minutes=minute) for minute in range(1500)]
    assert [clock.date(to_units(clock.ticks(date))) for date in typed] == typed


def test_lengths_of_time_are_spelt_by_the_clock_where_there_is_one():
    dated = replace(SHOP, time_unit="h", start=datetime(2027, 1, 11))
    spelt = [duration(dated, hours) for hours in (87.117, 2, 1.117, 0.5)]
    assert spelt == ["3 d 15 h", "2 h", "1 h 7 min", "30 min"]
    assert duration(SHOP, 87.117) == "87.117 min"
