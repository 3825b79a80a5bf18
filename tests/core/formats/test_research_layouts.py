"""The rarer layouts of research, as text and as paired tables."""

import pytest

from tests.support.imports import minutes, questions, read, refusal, routings, text_file, workbook

SHOP = [[{2: 14}, {1: 9}, {3: 21}], [{1: 17}, {3: 8}, {2: 12}]]
TIMES, MACHINES = [[14, 9, 21], [17, 8, 12]], [[2, 1, 3], [1, 3, 2]]
TAILLARD = (
    "Jobs, Machines, Seeds, Bounds\n2 3 840612802 398197754 60 50\nTimes\n14 "
    "9 21\n17 8 12\nMachines\n2 1 3\n1 3 2\n"
)


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        "2 3\n14 9 21\n17 8 12\n2 1 3\n1 3 2\n",
        "Job,O1,O2,O3\nA,14,9,21\nB,17,8,12\n\nJob,O1,O2,O3\nA,M2,M1,M3\nB,M1,M3,M2\n",
    ],
)
def test_times_above_machines(text, tmp_path):
    assert routings(read(text_file(tmp_path, text, "shop.txt"))) == SHOP


@pytest.mark.parametrize(
    "header", [None, [None, "O1", "O2", "O3"], ["Job", "Step 1", "Step 2", "Step 3"], [None, 1, 2, 3]]
)
def test_paired_sheets(header, tmp_path):
    def sheet(grid):
        return [header, *([f"J{at}", *row] for at, row in enumerate(grid, 1))] if header else grid

    assert routings(read(workbook(tmp_path, {"Sheet1": sheet(TIMES), "Sheet2": sheet(MACHINES)}))) == SHOP


def test_paired_times_under_machines_names_are_asked_about(tmp_path):
    sheets = {
        "Times": [["Job", "M1", "M2", "M3"], ["A", 9, 14, 21], ["B", 17, 12, 8]],
        "Order": [["Job", "O1", "O2", "O3"], ["A", *MACHINES[0]], ["B", *MACHINES[1]]],
    }
    path = workbook(tmp_path, sheets)
    assert questions(path) == ["paired_columns"]
    assert routings(read(path, paired_columns="machines")) == SHOP


def test_a_file_of_several_instances_is_refused(tmp_path):
    assert "Line 10: another instance begins here" in refusal(text_file(tmp_path, TAILLARD * 2, "shop.txt"))


def test_taillards_flow_shop(tmp_path):
    text = "jobs, machines, seed\n3 2 873654221 40 30\nprocessing times :\n5 6 7\n8 9 4\n"
    assert minutes(read(text_file(tmp_path, text, "shop.txt"))) == "5 > 8 | 6 > 9 | 7 > 4"


def test_arcs_that_join_make_an_assembly(tmp_path):
    shop = read(text_file(tmp_path, "4 3 2\n0 2\n1 2\n2 3\n1 0 5\n1 1 6\n1 0 7\n1 1 8\n", "shop.txt"))
    assert (minutes(shop), shop.jobs[2].after) == ("5 | 6 | 7 > 8", ("J1", "J2"))


def test_a_job_shop_that_was_cut_off_is_not_taken_for_an_uneven_one(tmp_path):
    path = text_file(tmp_path, "3 2\n0 4 1 3\n1 5 0 2\n0 6\n", "shop.txt")
    assert "may have been cut off" in refusal(path)
    assert minutes(read(path, layout="uneven")) == "4 > 3 | 5 > 2 | 6"
