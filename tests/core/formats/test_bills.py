from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import core
from core import i18n
from core.formats.export.template import save_template
from core.formats.importer import import_files
from core.model.components import without_components
from core.model.project import Project
from fjsp_desktop.common.language import catalogue
from tests.support.mornings import imported, updated
from tests.support.products import EMPTY_SHOP, PARTS, lamps, pieces

WEEK = Path(__file__).parents[2] / "moulding-week"
NO_BILLS = replace(lamps(A=1), parts=tuple(replace(part, components={}) for part in PARTS))
FANS = replace(
    EMPTY_SHOP, parts=tuple(part if part.name == "Fan" else replace(part, components={}) for part in PARTS)
)


@pytest.fixture
def chinese():
    i18n.install(catalogue("zh_CN"))
    yield i18n._
    i18n.install(catalogue("en"))


def read(folder, text, into):
    (folder / "export.csv").write_text(text, "utf-8-sig")
    return import_files([folder / "export.csv"], {"shifts": "always"}, into)


def test_the_moulding_week_imports_with_its_components():
    shop = import_files([WEEK / "this-week.xlsx"]).valid_instance()
    expected = core.load(WEEK / "shop.json")

    def orders(instance):
        return [(job.name, job.quantity, job.family, job.made_for, job.after) for job in instance.jobs]

    assert orders(shop) == orders(expected)
    assert (len(without_components(shop.jobs)), len(shop.jobs)) == (30, 105)
    later = import_files([WEEK / "next-week.xlsx"], into=shop).valid_instance()
    assert (len(without_components(later.jobs)), len(later.jobs)) == (40, 141)
    assert ("SO201-旋钮", 2400, "红", "SO201", ()) in orders(later)


@pytest.mark.parametrize(
    "text",
    [
        "Parent,Component,Quantity\nFan,Base,1\nFan,Knob,3\nBase,Screw,0.5",
        "Component,Qty per,Assembly\nBase,1,Fan\nKnob,2,\nKnob,1,\nScrew,0.5,Base",
        "Parent Item,Text,Child Item,Base Qty,Qty\nFan,a,Base,10,10\nFan,a,Knob,10,30\nBase,b,Screw,2,1",
        "父项物料编码,子项物料编码,子项物料名称,用量\nFan,Base,底座,1\nFan,Knob,旋钮,3\nBase,Screw,螺丝,0.5",
        "Level,Part,Qty per\n0,Fan,1\n.1,Base,1\n..2,Screw,0.5\n.1,Knob,3",
    ],
)
def test_a_bill_is_read_as_people_write_it(tmp_path, text):
    shop = read(tmp_path, text, NO_BILLS).valid_instance()
    bills = {part.name: part.components for part in shop.parts if part.components}
    assert bills == {"Fan": {"Base": 1, "Knob": 3}, "Base": {"Screw": 0.5}}


def test_a_bill_with_a_cycle_is_refused(tmp_path):
    reading = read(tmp_path, "Parent,Component,Quantity\nFan,Base,1\nBase,Fan,1", NO_BILLS)
    assert "Fan → Base → Fan" in str(reading.error)


@pytest.mark.parametrize(
    "text",
    [
        "Order,Part,Quantity,Parent order\nF1,Fan,10,\nW1,Base,10,F1\nW2,Knob,30,F1",
        "Order,Part,Quantity,Predecessors\nF1,Fan,10,W1; W2\nW1,Base,10,\nW2,Knob,30,",
        "Order,Part,Quantity\nF1,Fan,10\nF1-1,Base,10\nF1-2,Knob,30",
        "Order,Part,Quantity\nF1,Fan,10\nW1,Base,10\nW2,Knob,30",
    ],
)
def test_an_export_with_component_orders_gets_no_second_set(tmp_path, text):
    fan, base, knob = read(tmp_path, text, FANS).valid_instance().jobs
    assert set(fan.after) == {base.name, knob.name}
    assert (base.made_for, knob.made_for) == ("F1", "F1")


def test_finished_components_are_not_ordered_again(tmp_path):
    text = (
        "Order,Part,Quantity,Parent order,Status\nF1,Fan,10,,open\nW1,Base,10,F1,closed\nW2,Knob,30,F1,closed"
    )
    assert pieces(read(tmp_path, text, FANS).valid_instance()) == {"F1": 10}


def test_an_order_for_spares_is_no_component(tmp_path):
    shop = read(tmp_path, "Order,Part,Quantity\nF1,Fan,10\nS1,Knob,50", FANS).valid_instance()
    assert pieces(shop) == {"F1-Base": 10, "F1-Knob": 30, "F1": 10, "S1": 50}


def test_an_update_cancels_holds_and_brings_back_components(tmp_path):
    def export(status):
        return f"Order,Part,Quantity,Status\nF1,Fan,10,{status}\nF2,Fan,1,open"

    project = imported(tmp_path, export("open"), Project(FANS))
    whole = pieces(project.instance)
    result = updated(tmp_path, project, export("cancelled"), 0)
    assert set(pieces(result.project.instance)) == {"F2", "F2-Base", "F2-Knob"}
    assert not [item for item in result.news if "F2-" in str(item)]
    project = updated(tmp_path, result.project, export("On hold"), 0).project
    assert pieces(project.instance) == whole
    assert [job.name for job in project.instance.jobs if job.operations[0].on_hold] == [
        "F1-Base",
        "F1-Knob",
        "F1",
    ]
    project = updated(tmp_path, project, export("open"), 0).project
    assert not any(job.operations[0].on_hold for job in project.instance.jobs)


def test_an_order_that_is_reported_begun_has_its_components(tmp_path):
    project = imported(tmp_path, "Order,Part,Quantity,Status\nF1,Fan,10,open\nF2,Fan,1,open", Project(FANS))
    today = "Order,Part,Quantity,Status\nF1,Fan,10,finished\nF2,Fan,1,open"
    shop = updated(tmp_path, project, today, 5).project.instance
    assert {
        bar.job for bar in core.solve(shop, core.Settings(generations=1)).schedule.operations if bar.end > 5
    } == {"F2", "F2-Base", "F2-Knob"}


def test_an_update_adds_later_orders_beside_typed_ones_with_real_numbers(tmp_path):
    start = datetime(2027, 1, 4)
    shop = lamps(SO101=10)
    jobs = (*shop.jobs[:-1], replace(shop.jobs[-1], due=start))
    project = Project(replace(shop, start=start, jobs=jobs))
    result = updated(tmp_path, project, "Order,Part,Quantity,Due\nSO201,Lamp,10,2027-01-14", 0)
    assert result.open_questions == []
    assert len(result.project.instance.jobs) == 2 * len(shop.jobs)
    assert updated(tmp_path, project, "Order,Part,Quantity,Due\nSO201,Lamp,10,2027-01-05", 0).open_questions


def test_the_workbook_keeps_bills_and_orders_nothing_again(tmp_path):
    shop = lamps(A=10, B=4)
    made_earlier = [replace(job, after=()) for job in shop.jobs if job.name == "A"]
    shop = replace(shop, jobs=(*made_earlier, *(job for job in shop.jobs if job.name.startswith("B"))))
    core.save(shop, tmp_path / "shop.xlsx")
    assert core.load(tmp_path / "shop.xlsx") == shop


def test_the_chinese_template_has_the_windows_terms_and_drop_downs(tmp_path, chinese):
    save_template(tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    headers = [cell.value for cell in book["订单"][1]]
    assert headers[:8] == [
        *map(chinese, ["Job", "Part", "Quantity", "Release", "Due", "Priority", "Family", "Waits for"])
    ]
    routings = {cell.value for cell in book["零件工艺"][1]}
    assert routings >= {*map(chinese, ["Step", "No.", "Per"])}
    assert {*map(chinese, ["Outside", "Worker stays"])} <= {cell.value for cell in book["机器"][1]}
    assert chinese("Bill of materials") in book and chinese("Plan start") == book["车间"]["A4"].value
    assert book["班次"]["B2"].value.startswith("周一, 周二")
    lists = {rule.formula1 for rule in book["机器"].data_validations.dataValidation}
    assert lists == {'"是,否"', '"全程,仅固定时间"'}
    assert all(
        row[1].value.endswith(("。", "：")) for row in book["帮助"].iter_rows(min_row=2) if row[1].value
    )
    machines = book["机器"]
    machines.cell(2, [cell.value for cell in machines[1]].index("看管方式") + 1, "仅固定时间")
    book.save(tmp_path / "filled.xlsx")
    assert core.load(tmp_path / "filled.xlsx").machines[0].tending == "fixed"
