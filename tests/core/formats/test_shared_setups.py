"""Machines with equal setups share one matrix, in memory and in the workbook. Each can be changed alone."""

import pickle
from dataclasses import replace

import pytest

from core import i18n
from core.formats.export.shop_workbook import shop_pages
from core.formats.files import load, save
from core.formats.sheets.writing import workbook_bytes
from core.model.changes.working_time import change_owners
from core.model.fingerprint import fingerprint
from core.model.instance import Instance, Job, Machine, Operation, setup_matrices
from core.model.kinds import Kind, renamed
from core.model.problems import InputError
from core.model.validation import validate
from fjsp_desktop.common.resources import catalogue


def times(families, offset=1):
    return {
        f"F{a}": {f"F{b}": offset + a + 2 * b for b in range(families) if a != b} for a in range(families)
    }


def plant(families=20):
    """M0 to M4 have equal setups, M5 has others, and M6 has none."""
    machines = [Machine(f"M{at}", setups=times(families)) for at in range(5)]
    machines += [Machine("M5", setups=times(families, offset=0.5)), Machine("M6")]
    return Instance(tuple(machines), (Job("A", (Operation({"M0": 5, "M5": 6}),), family="F1"),))


def setups_page(pages):
    return next(page for page in pages if page.name == "Setups")


def loaded(pages, folder):
    (folder / "shop.xlsx").write_bytes(workbook_bytes(pages))
    return load(folder / "shop.xlsx")


@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx"])
def test_equal_setups_are_one_object_also_after_saving_and_loading(name, tmp_path):
    save(plant(), tmp_path / name)
    shop = load(tmp_path / name)
    assert shop == plant()
    assert len(setup_matrices(shop)) == 2
    assert pickle.loads(pickle.dumps(shop.machines[0])).setups is shop.machines[4].setups


def test_a_change_of_one_machine_leaves_the_others_and_a_renaming_reaches_all():
    shop = change_owners(plant(3), "machines", [0], setups={"F0": {"F1": 99}})
    assert shop.machines[0].setups == {"F0": {"F1": 99}}
    assert shop.machines[1].setups == times(3)
    with pytest.raises(TypeError):
        shop.machines[1].setups["F0"]["F1"] = 99
    shop = renamed(shop, Kind.FAMILY, {"F1": "Steel"})
    assert [machine.setups["F0"]["Steel"] for machine in shop.machines[:6]] == [99, 3, 3, 3, 3, 2.5]
    assert len(setup_matrices(shop)) == 3


def test_the_workbook_repeats_a_small_matrix_and_lists_a_large_one_once():
    small = setups_page(shop_pages(plant(3)))
    assert list(small.header) == ["Machine", "From", "To", "Time"]
    assert len(small.rows) == 6 * 6
    large = setups_page(shop_pages(plant()))
    assert large.rows[:4] == [[f"M{at}", None, None, None, "M0"] for at in range(1, 5)]
    assert len(large.rows) == 4 + 2 * 380


def test_a_row_of_its_own_changes_only_that_machine(tmp_path):
    pages = shop_pages(plant())
    setups_page(pages).rows.append(["M2", "F0", "F1", 99, None])
    shop = loaded(pages, tmp_path)
    assert [machine.setups["F0"]["F1"] for machine in shop.machines[:5]] == [3, 3, 99, 3, 3]
    assert shop.machines[2].setups["F1"] == times(20)["F1"]


@pytest.mark.parametrize("language", ["en", "zh_CN"])
def test_a_machine_that_differs_a_little_lists_only_that(language, tmp_path, monkeypatch):
    changed = times(20)
    changed["F3"] |= {"F4": 0.25, "New": 7}
    lacking = times(20)
    del lacking["F3"]["F4"]
    shop = change_owners(
        change_owners(plant(), "machines", [1], setups=changed), "machines", [2], setups=lacking
    )
    rows = setups_page(shop_pages(shop)).rows
    assert [row[1:] for row in rows if row[0] == "M1"] == [
        [None, None, None, "M0"],
        ["F3", "F4", 0.25, None],
        ["F3", "New", 7, None],
    ]
    assert len([row for row in rows if row[0] == "M2"]) == 379
    monkeypatch.setattr(i18n, "_catalogue", catalogue(language))
    assert loaded(shop_pages(shop), tmp_path) == shop


@pytest.mark.parametrize("original", ["M1", "M2", "M6", "Lathe"])
def test_same_as_must_name_a_machine_with_rows(original, tmp_path):
    pages = shop_pages(plant())
    setups_page(pages).rows[0][4] = original
    with pytest.raises(
        InputError, match=f'row 2, column Same as: "{original}" must be a machine whose own rows'
    ):
        loaded(pages, tmp_path)


@pytest.mark.parametrize("bad", [-1, True, float("nan"), "5", [5]])
def test_a_fault_in_a_shared_matrix_is_reported_once(bad):
    machines = [replace(machine, setups={"F0": {"F1": 1, "F2": bad}}) for machine in plant(3).machines]
    problems = validate(replace(plant(3), machines=tuple(machines)))
    assert [problem.path for problem in problems] == [("machines", 0, "setups", "F0", "F2")]


def test_the_fingerprint_is_the_one_that_released_files_keep():
    assert fingerprint(plant(3)) == "9e146fa9f3f3b1c6"


def test_same_as_keeps_the_original_s_exceptions_to_rows_for_all_machines(tmp_path):
    pages = shop_pages(plant())
    setups_page(pages).rows.insert(4, ["All", "F0", "F1", 99, None])
    shop = loaded(pages, tmp_path)
    assert [machine.setups["F0"]["F1"] for machine in shop.machines] == [3, 3, 3, 3, 3, 2.5, 99]


def test_a_matrix_with_no_pair_is_never_named_as_the_original(tmp_path):
    shop = change_owners(plant(), "machines", [5, 6], setups={"F0": {}})
    assert loaded(shop_pages(shop), tmp_path).machines[:5] == shop.machines[:5]
