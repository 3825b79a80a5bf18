from datetime import datetime

import pytest

from core.model.instance import Instance
from core.model.wording import duration, work_duration


@pytest.mark.parametrize(
    ("minutes", "on_the_clock", "of_work"),
    [
        (45, "45 min", "45 min"),
        (95, "1 h 35 min", "1 h 35 min"),
        (24 * 60, "1 d", "24 h"),
        (69 * 60 + 43, "2 d 22 h", "69 h 43 min"),
        (78 * 60, "3 d 6 h", "78 h"),
    ],
)
def test_a_length_reads_the_same_whatever_the_shop_counts_in(minutes, on_the_clock, of_work):
    for unit, units in (("min", minutes), ("h", minutes / 60)):
        shop = Instance((), (), time_unit=unit, start=datetime(2027, 1, 4))
        assert (duration(shop, units), work_duration(shop, units)) == (on_the_clock, of_work)
    assert duration(Instance((), ()), minutes) == f"{minutes} min"
