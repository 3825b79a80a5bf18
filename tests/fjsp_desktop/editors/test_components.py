import random
from dataclasses import replace

import pytest

from core.model.components import without_components
from core.model.instance import Actual
from core.model.project import Project
from core.model.validation import validate
from core.planning.changes.lots import split_into_lots
from core.planning.changes.new_orders import add_order
from core.project import events
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.grid.headed_blocks import pasted_by_headings
from fjsp_desktop.editors.sheets.bills import Bills
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.routings import JobRoutings, PartRoutings
from fjsp_desktop.editors.sheets.sheet import Refusal
from fjsp_desktop.editors.tables import Tables
from tests.support.mornings import imported, updated
from tests.support.products import lamps, pieces

ONE_LAMP = {
    "A-Base-Switch-Pin": 10,
    "A-Base-Switch": 20,
    "A-Base-Knob": 10,
    "A-Base": 10,
    "A-Shade": 20,
    "A": 10,
}


def table(shop):
    return Jobs(shop, everything=True, unfolded={job.order for job in shop.jobs})


def row_of(sheet, name):
    return [sheet.row_name(row) for row in range(len(sheet.rows))].index(name)


def typed(shop, name, key, text):
    sheet = table(shop)
    column = [column.key for column in sheet.columns].index((key,))
    return sheet.write([(row_of(sheet, name), column, str(text))])


def removed(shop, name):
    sheet = table(shop)
    return sheet.remove([row_of(sheet, name)])[0]


def duplicated(shop, name):
    sheet = table(shop)
    return sheet.duplicate([row_of(sheet, name)])[0]


def begun(shop, name):
    """Its first step was done at time zero."""

    def with_progress(job):
        first, *others = job.operations
        return replace(
            job, operations=(replace(first, actual=Actual(next(iter(first.times)), 0, 0)), *others)
        )

    return replace(
        shop, now=0, jobs=tuple(with_progress(job) if job.name == name else job for job in shop.jobs)
    )


def job_named(shop, name):
    return next(job for job in shop.jobs if job.name == name)


def test_an_order_has_its_components_down_the_tree():
    shop = lamps(A=10)
    assert list(pieces(shop).items()) == list(ONE_LAMP.items())
    assert job_named(shop, "A").after == ("A-Base", "A-Shade")
    assert [job.family for job in shop.jobs] == ["black", "black", "red", "red", "red", "red"]


def test_a_typed_quantity_and_a_removal_stay_until_they_are_taken_back():
    shop = removed(typed(lamps(A=10), "A-Shade", "quantity", 5), "A-Base")
    shop = typed(shop, "A", "quantity", 30)
    assert pieces(shop) == {"A-Shade": 5, "A": 30}
    restored = pieces(typed(shop, "A", "components_by_hand", ""))
    assert restored == {name: 3 * quantity for name, quantity in ONE_LAMP.items()}


def test_a_begun_component_is_topped_up_and_outlasts_its_order():
    shop = typed(begun(lamps(A=10), "A-Shade"), "A", "quantity", 25)
    assert (pieces(shop)["A-Shade"], pieces(shop)["A-Shade (2)"]) == (20, 30)
    assert "A-Shade (2)" in job_named(shop, "A").after
    assert "A-Shade (2)" not in pieces(typed(shop, "A", "quantity", 5))
    [left] = removed(shop, "A").jobs
    assert (left.name, left.cancelled, left.made_for) == ("A-Shade", True, None)


def test_components_take_their_orders_name_and_family():
    shop = typed(typed(lamps(A=10), "A", "name", "B"), "B", "family", "blue")
    assert pieces(shop) == {f"B{name[1:]}": quantity for name, quantity in ONE_LAMP.items()}
    assert [job.family for job in shop.jobs] == ["black", "black", "blue", "blue", "blue", "blue"]
    assert not any(job.components_by_hand for job in shop.jobs)


def test_pasted_orders_bring_components_in_their_colour():
    block = [["订单号", "产品", "数量", "颜色"], ["B", "Fan", "4", "black"]]
    knobs = job_named(pasted_by_headings(Jobs(lamps(A=10)), block, 0), "B-Knob")
    assert (knobs.quantity, knobs.family) == (12, "black")


def test_a_copy_has_components_of_its_own_also_without_a_bill():
    shop = lamps(A=10)
    linked_by_hand = replace(
        shop,
        parts=tuple(replace(part, components={}) for part in shop.parts),
        jobs=tuple(replace(job, made_for=None) for job in shop.jobs),
    )
    for original in (shop, linked_by_hand):
        for result in (duplicated(original, "A"), JobRoutings(original).duplicate([10, 11])[0]):
            assert pieces(result) == ONE_LAMP | {f"A (2){name[1:]}": n for name, n in ONE_LAMP.items()}
            assert job_named(result, "A (2)").after == ("A (2)-Base", "A (2)-Shade")


def test_a_new_order_cannot_take_the_name_of_a_split_one():
    shop = split_into_lots(duplicated(lamps(A=10), "A"), "A (2)", [4, 6])
    assert pieces(duplicated(shop, "A"))["A (3)-Shade"] == 20
    with pytest.raises(Refusal, match="already in use"):
        typed(shop, "A", "name", "A (2)")


def test_a_change_of_the_bill_reaches_the_open_orders():
    shop = Bills(lamps(A=10), []).write([(1, 2, "3"), (2, 1, "Knob")])
    assert pieces(shop) == ONE_LAMP | {"A-Shade": 30, "A-Knob": 10}
    assert pieces(Bills(shop, []).remove([0])[0]) == {"A-Shade": 30, "A-Knob": 10, "A": 10}
    block = [["Parent", "Component", "Quantity"], ["Lamp", "Shade", "1"], ["Shade", "Pin", "4"]]
    pasted = pieces(pasted_by_headings(Bills(shop, []), block, 0))
    assert (pasted["A-Shade"], pasted["A-Shade-Pin"]) == (10, 40)
    with pytest.raises(Refusal, match='no part "Lmap"'):
        Bills(shop, []).write([(0, 0, "Lmap")])


def test_a_cycle_is_named_and_marked():
    sheet = Bills(lamps(A=10), [])
    shop = sheet.write([(len(sheet.rows), 0, "Pin"), (len(sheet.rows), 1, "Base")])
    [problem] = validate(shop)
    assert "Base → Switch → Pin → Base" in problem.cause
    assert Bills(shop, []).locate(problem.path)


def test_a_renamed_part_stays_in_the_bills():
    sheet = PartRoutings(lamps(A=10))
    shop = sheet.write([(row_of(sheet, "Shade · 1"), 0, "Hood")])
    assert shop.parts[0].components == {"Base": 1, "Hood": 2, "Bulb": 1}
    assert pieces(typed(shop, "A", "quantity", 20))["A-Shade"] == 40


def test_the_table_folds_components_under_their_order(qtbot):
    tables = Tables(Document(Project(lamps(A=10, B=5))))
    qtbot.addWidget(tables)
    page = tables.jobs

    def names():
        return [entry.item.name for entry in page.sheet.rows]

    assert names() == ["A", "B"]
    page.toggle(0)
    assert names() == ["A", "A-Base", "A-Base-Switch", "A-Base-Switch-Pin", "A-Base-Knob", "A-Shade", "B"]
    page.pane.view.select([0], 0)
    page.pane.move_down()
    assert names()[:3] == ["B", "A", "A-Base"]
    page.reveal(("jobs", 0, "quantity"))
    assert names()[page.pane.view.currentIndex().row()] == "B-Base-Switch-Pin"


class Planner:
    """Does what a planner might, and remembers which components were typed."""

    def __init__(self, seed, folder):
        self.chance = random.Random(seed)
        self.folder = folder
        self.project = Project(lamps(A=10))
        self.by_hand = {}
        self.exported = {}

    @property
    def shop(self):
        return self.project.instance

    def act(self, number):
        chance, shop = self.chance, self.shop
        live = [job for job in shop.jobs if not job.cancelled]
        orders = [job for job in without_components(shop.jobs) if not job.cancelled]
        name, part, quantity = f"N{number}", chance.choice(["Lamp", "Fan"]), chance.randint(2, 40)
        order = chance.choice(orders) if orders else None
        component = chance.choice([job for job in live if job.made_for] or [None])
        way = chance.choice(["type", "paste", "import", "update", "rush", "promise"])
        if order and component and chance.random() < 0.7:
            ways = "quantity quantity duplicate remove cancel hold split begin stock drop update_quantity"
            way = chance.choice(ways.split())
        match way:
            case "type":
                shop = Jobs(shop).write([(len(Jobs(shop).rows), 0, name)])
                shop = typed(typed(shop, name, "part", part), name, "quantity", quantity)
            case "paste":
                block = [["Order", "Part", "Quantity"], [name, part, str(quantity)]]
                shop = pasted_by_headings(Jobs(shop), block, 0)
            case "import":
                self.exported[name] = part, quantity
                self.project = imported(
                    self.folder, f"Order,Part,Quantity\n{name},{part},{quantity}", self.project
                )
                shop = self.shop
            case "update" | "update_quantity":
                name = chance.choice([*self.exported, name]) if way != "update" else name
                self.exported[name] = self.exported.get(name, (part,))[0], quantity
                rows = [f"{each},{made},{count}" for each, (made, count) in self.exported.items()]
                self.project = updated(
                    self.folder, self.project, "\n".join(["Order,Part,Quantity", *rows]), 0
                ).project
                shop = self.shop
            case "rush":
                shop = events.rush(
                    self.project, name, order.name if order else part, quantity
                ).project.instance
            case "promise":
                shop = add_order(shop, part, quantity, name)
            case "quantity":
                shop = typed(shop, order.name, "quantity", quantity)
            case "duplicate":
                shop = duplicated(shop, order.name)
            case "remove" if len(orders) > 1:
                shop = removed(shop, order.name)
            case "cancel":
                shop = events.cancel(self.project, order.name).project.instance
            case "hold":
                command = events.lift_hold if order.operations[0].on_hold else events.hold
                shop = command(self.project, order.name).project.instance
            case "split" if order.quantity > 1:
                shop = split_into_lots(shop, order.name, [1, order.quantity - 1])
            case "begin" if not component.after and not component.operations[0].on_hold:
                shop = begun(shop, component.name)
            case "stock" | "drop" if not component.operations[0].actual:
                shop = (
                    typed(shop, component.name, "quantity", 0.25)
                    if way == "stock"
                    else removed(shop, component.name)
                )
                key = component.made_for, component.part
                self.by_hand[key] = sum(job.quantity for job in self.made(shop, *key))
        self.project = replace(self.project, instance=shop)
        orders = {job.order for job in shop.jobs}
        self.by_hand = {key: total for key, total in self.by_hand.items() if key[0] in orders}

    @staticmethod
    def made(shop, order, part):
        return [job for job in shop.jobs if (job.made_for, job.part) == (order, part) and not job.cancelled]

    def check(self):
        shop = self.shop
        assert validate(shop) == []
        parts = {part.name: part for part in shop.parts}
        orders = {job.order for job in shop.jobs}
        assert all(job.made_for in orders for job in shop.jobs if job.made_for)
        for order in orders:
            lots = [job for job in shop.jobs if job.order == order and not job.cancelled]
            own = [job for job in shop.jobs if job.made_for == order and not job.cancelled]
            if not lots:
                assert own == []
                continue
            is_held = all(lot.operations[0].on_hold for lot in lots)
            assert all(any(step.on_hold for step in job.operations) == is_held for job in own)
            assert all(set(lot.after) & pieces(shop).keys() == {job.name for job in own} for lot in lots)
            for part, each in parts[lots[0].part].components.items():
                jobs = self.made(shop, order, part)
                need = each * sum(lot.quantity for lot in lots) if part in parts else 0
                if lots[0].operations[0].actual:
                    continue
                started = sum(job.quantity for job in jobs if job.operations[0].actual)
                expected = self.by_hand.get((order, part), max(need, started))
                assert sum(job.quantity for job in jobs) == pytest.approx(expected, abs=0.002), (order, part)


@pytest.mark.parametrize("seed", range(12))
def test_components_always_cover_what_their_order_needs(seed, tmp_path):
    planner = Planner(seed, tmp_path)
    for number in range(25):
        planner.act(number)
        planner.check()
