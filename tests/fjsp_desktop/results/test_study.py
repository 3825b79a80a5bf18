"""What a study takes over from the one before it."""

from dataclasses import replace

import pytest

from core.model.instance import Pin
from core.planning.edits import change_operation
from fjsp_desktop.results.study import Options, study
from tests.support.plans import plain_plan


@pytest.mark.parametrize(
    ("change", "options", "is_reused"),
    [
        ({"pin": Pin("Lathe")}, Options(), True),
        ({"pin": Pin("Lathe")}, Options(by_job=True), False),
        ({"pin": Pin("Lathe"), "wait": 1}, Options(), False),
    ],
)
def test_only_a_pin_keeps_the_bars_and_they_are_those_of_a_fresh_study(change, options, is_reused):
    plan = plain_plan()
    before = study(plan, Options(), live=False)
    changed = replace(plan, instance=change_operation(plan.instance, "Shaft", 1, **change))
    after = study(changed, options, live=False, before=before)
    fresh = study(changed, options, live=False)
    assert (after.layout.bars is before.layout.bars) == is_reused
    assert after.layout.bars == fresh.layout.bars
    assert after.figures == fresh.figures
    assert after.layout.has_pins
