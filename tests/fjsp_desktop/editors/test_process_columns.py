"""Ovens, overlap, holds and the like in the tables."""

from dataclasses import replace

import pytest

from core.model.instance import Instance, Job, Machine, Operation, Part, Tool, Worker
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.sheets.routings import JobRoutings, PartRoutings
from fjsp_desktop.editors.sheets.tools import Tools
from fjsp_desktop.editors.sheets.workers import Workers

STEPS = (Operation({"Saw": 1}), Operation({"Oven": 2}))
SHOP = Instance(
    (Machine("Saw"), Machine("Oven")),
    (Job("A", STEPS, quantity=100, part="Pin"),),
    parts=(Part("Pin", STEPS),),
)


def titles(sheet):
    return [column.title for column in sheet.columns]


def typed(sheet, row, title, text):
    return sheet.write([(row, titles(sheet).index(title), text)])


def with_second_step(**fields):
    job = replace(SHOP.jobs[0], operations=(STEPS[0], replace(STEPS[1], **fields)))
    return replace(SHOP, jobs=(job,))


def test_a_plain_shop_shows_none_of_them():
    assert titles(JobRoutings(SHOP)) == ["Job", "Operation", "Saw", "Oven"]
    assert titles(Machines(SHOP)) == ["Machine"]


@pytest.mark.parametrize(
    ("title", "text", "field", "value"),
    [
        ("Transfer quantity", "12.5", "send_ahead", 12.5),
        ("Step quantity", "70", "quantity", 70),
        ("Material date", "0", "release", 0),
        ("On hold", "x", "on_hold", True),
    ],
)
def test_a_rule_stays_in_view_while_it_is_used(title, text, field, value):
    shop = typed(JobRoutings(SHOP, everything=True), 0, title, text)
    assert getattr(shop.jobs[0].operations[0], field) == value
    assert typed(JobRoutings(shop), 0, title, "") == SHOP


def test_an_oven_brings_the_steps_sizes():
    shop = typed(Machines(SHOP, everything=True), 1, "Oven size", "4")
    assert shop.machines[1].capacity == 4
    assert typed(JobRoutings(shop), 1, "Size in the oven", "1.5").jobs[0].operations[1].size == 1.5


def test_a_steps_quantity_follows_its_orders():
    shop = typed(Jobs(with_second_step(quantity=70)), 0, "Quantity", "200")
    assert shop.jobs[0].operations[1].quantity == 140


def test_a_copy_is_neither_held_nor_waiting_for_material():
    shop, _rows = Jobs(with_second_step(on_hold=True, release=50)).duplicate([0])
    assert shop.jobs[1].operations == STEPS


def test_a_held_order_follows_its_part_and_stays_held():
    own = {"on_hold": True, "release": 50, "quantity": 70}
    shop = typed(PartRoutings(with_second_step(**own)), 1, "Oven", "3")
    assert shop.jobs[0].operations[1] == Operation({"Oven": 3}, **own)


def test_a_worker_is_shown_as_setter_or_operator():
    machines = (Machine("Saw"), Machine("Oven", tending="fixed"))
    sheet = Workers(replace(SHOP, machines=machines, workers=(Worker("W1", ("Saw",)),)))
    at = titles(sheet).index("Works as")
    assert sheet.text(0, at) == "Operator"
    assert Workers(typed(sheet, 0, "Works on", "Oven")).text(0, at) == "Setter"
    assert any("W1 will be planned as a setter on Oven" in warning for warning in sheet.warnings)


def test_a_change_that_may_be_in_the_fixed_time_already_is_pointed_out():
    sheet = Tools(replace(with_second_step(tool="Mould", fixed=90), tools=(Tool("Mould"),)))
    shop = typed(sheet, 0, "Tool change", "90")
    assert shop.tools[0].change == 90
    assert "shorten it" in sheet.warnings[0]
    assert typed(Machines(shop), 0, "Holds tool", "Mould").machines[0].mounted == "Mould"
