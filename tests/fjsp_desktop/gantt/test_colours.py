from itertools import combinations

import numpy as np
import pytest

from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.paint.colouring import ColourBook, colouring, modes_for
from fjsp_desktop.gantt.paint.colours import HUES, StatusColour, fill, ink_on, job_colour
from tests.support.plans import plain_plan
from tests.support.plants import plant_plan

# The usual approximations of dichromacy, on linear RGB: protanopia and deuteranopia.
BLINDNESSES = (
    [[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]],
    [[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]],
)


def linear(colour):
    return np.array(colour.getRgbF()[:3]) ** 2.2


@pytest.mark.parametrize("matrix", BLINDNESSES)
def test_job_colours_stay_apart_for_colour_blind_readers(matrix):
    seen = [np.clip(matrix @ linear(job_colour(n)), 0, 1) ** (1 / 2.2) * 255 for n in range(len(HUES))]
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 30


def test_labels_have_enough_contrast():
    for bar in map(fill, range(max(StatusColour) + 1)):
        dark, light = sorted(
            linear(colour) @ [0.2126, 0.7152, 0.0722] + 0.05 for colour in (bar, ink_on(bar))
        )
        assert light / dark >= 4.5, bar.name()


@pytest.mark.parametrize("names", [["Shaft", "Gear", "Hub", "Cover"], ["J1", "J11", "J21", "J51"]])
def test_a_few_jobs_each_have_a_hue_of_their_own(names):
    assert len({colour % len(HUES) for colour in ColourBook().colours("job", names).values()}) == 4


def test_fifty_jobs_have_fifty_colours():
    colours = ColourBook().colours("job", [f"Order {chr(200 + n)}" for n in range(50)])
    assert len({fill(colour).name() for colour in colours.values()}) == 50


@pytest.mark.parametrize("count", [4, 11, 51, 300])
def test_a_numbered_order_has_its_colour_in_any_file_whichever_others_are_there(count):
    names = [f"WO-{1001 + n}" for n in range(count)]
    fewer = ColourBook().colours("job", names[:0:-1])
    assert fewer.items() <= ColourBook().colours("job", names).items()


def test_while_a_file_is_open_no_job_changes_colour_when_others_come_and_go():
    book = ColourBook()
    first = book.colours("job", ["A1", "B1", "C1"])
    later = book.colours("job", ["A01", "C1", "B1"])
    assert (later["B1"], later["C1"]) == (first["B1"], first["C1"]) and len(set(later.values())) == 3


def test_lots_share_a_colour_and_other_colourings_say_what_they_mean():
    layout = lay_out(plant_plan())
    one, two, pump = colouring(layout).jobs
    assert one == two != pump
    assert colouring(layout, "lateness").jobs == [
        StatusColour.ON_TIME,
        StatusColour.LATE,
        StatusColour.ON_TIME,
    ]
    assert [swatch.text for swatch in colouring(layout, "customer").key] == ["Acme", "None"]
    assert modes_for(layout) == ["job", "lateness", "part", "customer"]
    assert modes_for(lay_out(plain_plan())) == ["job", "lateness"]
