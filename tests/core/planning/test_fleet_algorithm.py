"""Fleet sizing keeps to the hybrid, whatever algorithm is saved with the shop."""

from dataclasses import replace

import core
from core.planning.what_if.fleet import size_fleet
from tests.support.shops import random_shop


def test_only_an_algorithm_that_is_named_replaces_the_hybrid():
    shop, settings = random_shop(4, 12, 5, 5, ("return",)), core.Settings(generations=1, threads=1)
    by_hybrid = size_fleet(shop, settings, most=1)
    assert size_fleet(shop, replace(settings, algorithm="ga"), most=1) == by_hybrid
    by_ga = size_fleet(shop, settings, most=1, algorithm="ga")
    assert by_ga.points[-1].planned > by_hybrid.points[-1].planned
