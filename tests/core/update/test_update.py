"""What an update takes from the export, the plan and the planner, on shops that can be followed on paper."""

from dataclasses import replace
from pathlib import Path

import pytest

from core import Instance, Job, Machine, Operation
from core.formats.files import load_project, save_project
from core.formats.report import State
from core.model.instance import Actual, Tool
from core.model.news import Topic
from core.model.project import Project
from core.model.versions import format_version
from core.planning import pins
from core.planning.changes import events, lots
from core.planning.changes.new_orders import add_order
from core.planning.edits import change_operation
from core.planning.matching import match_steps
from core.planning.progress import recording
from core.planning.progress.catching_up import catch_up
from core.project.plans import with_data
from core.project.present import next_period, record_progress
from core.update.progress_phrases import read_progress
from fjsp_desktop.editors.changes.orders import apply_part_changes
from tests.support.mornings import imported, solved, updated

FILES = Path(__file__).parents[2] / "erp-files"
MONDAY, TUESDAY = ((FILES / f"dropped-step-{day}.csv").read_text() for day in ("monday", "tuesday"))


def export(turn="0,Open", grind="0,Open", due=500, more=""):
    """A: 100 min of turning, then 50 of grinding."""
    return (
        "Work Order,Op No,Machine,Order Qty,Setup Min,Run Min/Pc,Due,Qty Completed,Op Status\n"
        f"A,10,Lathe,80,20,1,{due},{turn}\nA,20,Grinder,80,10,0.5,{due},{grind}\n{more}"
    )


@pytest.fixture
def shop(tmp_path):
    return solved(imported(tmp_path, export()))


def makespan(project):
    return solved(project).plan.schedule.makespan


def topics(update):
    return {(item.topic, item.subject) for item in update.news if item.subject}


def at(project, now):
    return with_data(project, catch_up(project.plan, project.instance, now))


@pytest.mark.parametrize(("now", "hours"), [(6, 17), (8, 17), (20, 31)])
def test_a_dropped_step_is_finished_and_the_listed_ones_are_not_in_any_order_of_working(now, hours, tmp_path):
    monday = solved(imported(tmp_path, MONDAY))
    update = updated(tmp_path, monday, TUESDAY, now).project
    assert makespan(update) == makespan(at(imported(tmp_path, TUESDAY, monday), now)) == hours
    assert makespan(updated(tmp_path, at(monday, now), TUESDAY, now).project) == hours
    assert update.instance.jobs[0].operations[0].actual.end == 6
    assert format_version(update.instance) == 1


def test_with_no_word_of_progress_the_plan_is_assumed_and_the_planner_told(tmp_path):
    update = updated(tmp_path, solved(imported(tmp_path, MONDAY)), MONDAY, 8)
    assert makespan(update.project) == 17 and not topics(update)
    assert "says nothing of progress" in update.summary()


def test_an_edit_before_the_present_moves_on_does_not_rewrite_yesterday(shop):
    edited = change_operation(shop.instance, "A", 1, times={"Lathe": 0.5})
    inserted = replace(
        edited.jobs[0],
        operations=(*edited.jobs[0].operations[:1], Operation({"Lathe": 1}), *edited.jobs[0].operations[1:]),
    )
    steps = catch_up(shop.plan, replace(edited, jobs=(inserted,)), 140).jobs[0].operations
    assert (steps[0].actual.start, steps[0].actual.end, steps[1].actual, steps[2].actual) == (
        0,
        100,
        None,
        None,
    )


def test_no_other_machine_is_recorded_than_the_planned_one(shop):
    edited = change_operation(shop.instance, "A", 1, times={"Grinder": 1})
    assert catch_up(shop.plan, edited, 120).jobs[0].operations[0].actual is None


@pytest.mark.parametrize(
    ("turn", "grind", "now", "end", "topic"),
    [
        ("0,Open", "0,Open", 120, 270, Topic.BEHIND),
        ("40,Started", "0,Open", 120, 210, Topic.BEHIND),
        ("0,Started", "0,Open", 120, 270, Topic.BEHIND),
        ("70,Started", "0,Open", 60, 120, Topic.AHEAD),
        ("80,Complete", "20,Started", 60, 90, Topic.AHEAD),
        ("40,Started", "0,Open", 60, 150, None),
    ],
)
def test_assumed_progress_yields_to_the_export(shop, tmp_path, turn, grind, now, end, topic):
    for project in (shop, at(shop, now)):
        update = updated(tmp_path, project, export(turn, grind), now)
        assert makespan(update.project) == end
        assert topics(update) == ({(topic, "A")} if topic else set())


def test_reported_progress_changes_only_when_overruled(shop, tmp_path):
    marked = with_data(shop, recording.mark(shop.instance, shop.plan.schedule, "A", 1, 0, 100))
    kept, overruled = (
        updated(tmp_path, marked, export("40,Started"), 100, overrule=own) for own in (False, True)
    )
    assert (makespan(kept.project), makespan(overruled.project)) == (150, 190)
    assert (Topic.DISPUTED, "A") in topics(kept) & topics(overruled)


def test_a_reported_start_stays_reported_when_the_plan_supplies_the_end(shop, tmp_path):
    marked = solved(with_data(shop, recording.mark(shop.instance, shop.plan.schedule, "A", 1, 5)))
    save_project(at(marked, 110), tmp_path / "shop.json")
    for project in (marked, load_project(tmp_path / "shop.json")[0]):
        assert (Topic.DISPUTED, "A") in topics(updated(tmp_path, project, export(), 120))
        running = updated(tmp_path, project, export("40,Started"), 120).project
        assert running.instance.jobs[0].operations[0].actual == Actual("Lathe", 5)


def test_what_was_typed_survives_until_the_export_itself_changes(shop, tmp_path):
    instance = events.add_breakdown(
        pins.pin(shop.instance, shop.plan.schedule, "A", 2, True), "Lathe", 900, 950
    )
    instance = change_operation(add_order(instance, "A", None, "Rush"), "A", 2, fixed=30, wait=5)
    rework = Operation({"Lathe": 1}, name="Rework")
    job = replace(instance.jobs[0], due=300, operations=(*instance.jobs[0].operations, rework))
    typed = replace(shop, instance=replace(instance, jobs=(job, instance.jobs[1])), kept_plans=(shop.plan,))
    same = updated(tmp_path, typed, export(), 0).project
    assert same.instance == replace(typed.instance, now=0) and same.kept_plans == typed.kept_plans
    assert updated(tmp_path, same, export(due=700), 0).project.instance.jobs[0].due == 700


def test_a_pin_that_can_no_longer_be_kept_holds_only_the_machine(shop, tmp_path):
    update = updated(
        tmp_path, with_data(shop, pins.pin(shop.instance, shop.plan.schedule, "A", 2, True)), export(), 50
    )
    pin = update.project.instance.jobs[0].operations[1].pin
    assert (pin.machine, pin.start) == ("Grinder", None) and (Topic.PIN, "A") in topics(update)


@pytest.mark.parametrize("now", [50, 300])
def test_a_pin_that_a_breakdown_has_overtaken_does_not_block_the_update(shop, tmp_path, now):
    broken = events.add_breakdown(pins.pin(shop.instance, shop.plan.schedule, "A", 2, True), "Lathe", 10, 40)
    update = updated(tmp_path, with_data(shop, broken), export("10,Started"), now)
    assert (Topic.PIN, "A") in topics(update) and makespan(update.project) == now + 120


def test_orders_come_go_and_come_back(shop, tmp_path):
    with_b = export(more="B,10,Lathe,5,0,1,600,0,Open")
    came = updated(tmp_path, shop, with_b, 0)
    went = updated(tmp_path, came.project, export(), 0)
    back = updated(tmp_path, went.project, with_b, 0)
    assert [topics(each) for each in (came, went, back)] == [
        {(Topic.NEW, "B")},
        {(Topic.GONE, "B")},
        {(Topic.NEW, "B")},
    ]
    assert [each.project.instance.jobs[1].cancelled for each in (came, went, back)] == [False, True, False]
    assert (
        not updated(tmp_path, came.project, export(), 0, unlisted="keep").project.instance.jobs[1].cancelled
    )
    done = updated(tmp_path, shop, export("80,Complete", "80,Complete"), 150)
    assert topics(done) == {(Topic.FINISHED, "A")}


def test_an_assembly_does_not_count_as_begun_while_its_component_is_behind(shop, tmp_path):
    assembly = Job("Set", [Operation({"Lathe": 30})], after=["A"])
    both = solved(replace(shop, instance=replace(shop.instance, jobs=(*shop.instance.jobs, assembly))))
    assert makespan(updated(tmp_path, both, export("80,Complete"), 200).project) == 280


def test_lots_share_their_order_s_count(shop, tmp_path):
    split = solved(replace(shop, instance=lots.split_into_lots(shop.instance, "A", [40, 40]), plan=None))
    jobs = updated(tmp_path, split, export("50,Started"), 100).project.instance.jobs
    turning = sorted((job.operations[0].actual.end is None, job.operations[0].pieces_done) for job in jobs)
    assert turning == [(False, 0), (True, 10)] and [job.name for job in jobs] == ["A/1", "A/2"]


def in_lots(shop, *quantities):
    return solved(replace(shop, instance=lots.split_into_lots(shop.instance, "A", quantities), plan=None))


def wanted(project):
    return [job.quantity for job in project.instance.jobs if not job.cancelled]


def test_a_smaller_quantity_comes_off_the_lots_only_once(shop, tmp_path):
    project, news = in_lots(shop, 40, 20, 20), []
    for quantity, left in [(60, [40, 20]), (60, [40, 20]), (70, [40, 30]), (40, [40]), (40, [40])]:
        update = updated(tmp_path, project, export().replace(",80,", f",{quantity},"), 0)
        project = update.project
        news.append(len(topics(update)))
        assert wanted(project) == left
        assert sum(job.weight for job in project.instance.jobs if not job.cancelled) == pytest.approx(1)
    assert news == [1, 0, 1, 1, 0]


def test_a_lot_that_was_cancelled_here_stays_so_and_keeps_its_pieces(shop, tmp_path):
    split = at(in_lots(shop, 40, 40), 60)
    first = next(job.name for job in split.instance.jobs if job.operations[0].actual)
    without = solved(replace(split, instance=events.cancel_job(split.instance, first)))
    update = updated(tmp_path, without, export("45,Started"), 85)
    (other,) = (job for job in update.project.instance.jobs if not job.cancelled)
    assert (other.quantity, other.operations[0].pieces_done) == (40, 5) and (Topic.KEPT, "A") in topics(
        update
    )


def test_a_typed_quantity_stays_until_the_export_s_own_changes(shop, tmp_path):
    more = replace(shop.instance, jobs=(replace(shop.instance.jobs[0], quantity=85),))
    same = updated(tmp_path, replace(shop, instance=more), export(), 0)
    assert wanted(same.project) == [85] and topics(same) == {(Topic.KEPT, "A")}
    assert wanted(updated(tmp_path, same.project, export().replace(",80,", ",70,"), 0).project) == [70]


def test_a_pin_gives_way_to_running_work_that_holds_its_tool(tmp_path):
    text = (
        "Work Order,Op No,Machine,Order Qty,Run Min/Pc,Tool,Qty Completed,Op Status\n"
        "A,10,Lathe,10,1,Jig,{}\nB,10,Saw,10,1,,{}\nB,20,Mill,10,1,Jig,0,Open"
    ).format
    empty = Instance([Machine(name) for name in ("Lathe", "Saw", "Mill")], [], tools=[Tool("Jig")])
    monday = solved(imported(tmp_path, text("0,Open", "0,Open"), Project(empty)))
    pinned = with_data(monday, pins.pin(monday.instance, monday.plan.schedule, "B", 2, True))
    update = updated(tmp_path, pinned, text("2,Started", "10,Complete"), 8)
    assert (Topic.PIN, "B") in topics(update) and makespan(update.project) == 26


def test_steps_dropped_by_the_next_period_do_not_come_back(tmp_path):
    monday = at(solved(imported(tmp_path, MONDAY)), 6)
    assert makespan(updated(tmp_path, next_period(monday).project, MONDAY, 0).project) == 11


def test_steps_without_numbers_match_by_name_or_else_by_their_times():
    cut, turn, grind = (Operation({name: 1}, name=name) for name in ("Cut", "Turn", "Grind"))
    assert match_steps([cut, turn], [turn, grind]) == {2: 1}
    assert match_steps(
        *([replace(s, name="") for s in own] for own in ([cut, turn, grind], [turn, grind]))
    ) == {2: 1, 3: 2}


@pytest.mark.parametrize("text", ["40", "40 of 80 done", "40/80", " 40 OF 80 "])
def test_a_count_can_be_typed(shop, text):
    assert makespan(record_progress(shop, 120, {("A", 1): read_progress(text, 80)}).project) == 210


@pytest.mark.parametrize("text", ["40 of 70", "-3", "4.5", "soon", "50%", "not 40", "4,5"])
def test_a_count_that_cannot_be_is_refused(text):
    with pytest.raises(ValueError, match="80"):
        read_progress(text, 80)


def test_typed_progress_finishes_the_steps_before_it(shop):
    assert read_progress("80", 80).state == State.FINISHED
    assert makespan(record_progress(shop, 30, {("A", 2): read_progress("60", 80)}).project) == 40


def test_a_change_to_a_part_does_not_bring_back_steps_that_an_import_dropped(tmp_path):
    rows = ["A,Shaft,10,Lathe,5,Complete", "A,Shaft,20,Mill,3,Open"]
    rows += ["B,Shaft,10,Lathe,5,Open", "B,Shaft,20,Mill,3,Open"]
    for order in (rows, rows[2:] + rows[:2]):
        shop = imported(
            tmp_path, "\n".join(["Work Order,Part,Op No,Machine,Hours,Op Status", *order])
        ).instance
        (part,) = shop.parts
        longer = replace(part, operations=(*part.operations, Operation({"Mill": 1}, number="30")))
        jobs = apply_part_changes(shop, {part.name: longer}, {})
        numbers = {job.name: [step.number for step in job.operations] for job in jobs}
        assert numbers == {"A": ["20"], "B": ["10", "20", "30"]}


@pytest.mark.parametrize("done", [0, 5])
def test_the_same_export_again_does_not_take_the_new_plans_machine_for_a_fact(done, tmp_path):
    header = "Work Order,Op No,Work Center,Order Qty,Run Min/Pc,Qty Completed,Op Status\n"
    lathes = Instance([Machine(name, centre="Turn") for name in ("Lathe 1", "Lathe 2")], [])
    monday = solved(imported(tmp_path, f"{header}A,10,Turn,80,1,0,Open", Project(lathes)))
    tuesday = f"{header}A,10,Turn,80,1,30,Started\nB,10,Turn,20,1,{done},Started"
    once = solved(updated(tmp_path, monday, tuesday, 30).project)
    assert once.instance.jobs[1].operations[0].actual is None
    assert updated(tmp_path, once, tuesday, 30).project == once
    assert updated(tmp_path, once, tuesday, 35).project.instance.jobs[1].operations[0].actual.start == 30


def test_operation_numbers_written_with_decimals_are_the_same_steps(shop, tmp_path):
    plain = export("30,Started")
    decimals = plain.replace("A,10,", "A,10.0,").replace("A,20,", "A,20.00,")
    assert updated(tmp_path, shop, decimals, 50) == updated(tmp_path, shop, plain, 50)
