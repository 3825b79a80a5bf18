"""Random plants with a plan, solved once for all the tests that ask questions about them."""

from functools import cache

import core
from core.model.project import Plan
from core.planning.progress.recording import set_now
from tests.support.shops import random_plant, random_works

QUICK = core.Settings(algorithm="ga", generations=1, threads=1)


@cache
def solved_plant(seed):
    """Every third one is under way."""
    shop = random_plant(seed, jobs=5)
    plan = core.solve(shop, QUICK).schedule
    if seed % 3 == 0:
        shop = set_now(shop, plan, round(plan.makespan / 4, 3))
        plan = core.solve(shop, QUICK, start_from=plan).schedule
    return Plan(shop, plan)


@cache
def solved_works(seed):
    """With ovens, overlap and the other rules of format version 3."""
    shop = random_works(seed, jobs=5)
    return Plan(shop, core.solve(shop, QUICK).schedule)
