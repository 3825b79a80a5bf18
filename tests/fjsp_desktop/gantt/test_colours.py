from itertools import combinations

import numpy as np
import pytest

from fjsp_desktop.gantt.paint.colours import JOB_COLOURS, ink_on, job_colour

# The usual approximations of dichromacy, on linear RGB: protanopia and deuteranopia.
BLINDNESSES = (
    [[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]],
    [[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]],
)


def linear(colour):
    return np.array(colour.getRgbF()[:3]) ** 2.2


@pytest.mark.parametrize("matrix", BLINDNESSES)
def test_job_colours_stay_apart_for_colour_blind_readers(matrix):
    seen = [np.clip(matrix @ linear(job_colour(n)), 0, 1) ** (1 / 2.2) * 255 for n in range(len(JOB_COLOURS))]
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 30


@pytest.mark.parametrize("index", range(len(JOB_COLOURS)))
def test_labels_have_enough_contrast(index):
    fill = job_colour(index)
    dark, light = sorted(linear(colour) @ [0.2126, 0.7152, 0.0722] + 0.05 for colour in (fill, ink_on(fill)))
    assert light / dark >= 4.5
