"""Mornings that go wrong: work that is missing, numbers that change, typed values, holds and scrap."""

from dataclasses import fields, replace
from pathlib import Path

import pytest

from core import Instance, Job, Machine, Operation
from core.analysis.order_states import OrderState, state_of_cancelled
from core.formats.files import load_project, save_project
from core.formats.importer import import_files
from core.model.instance import Pin
from core.model.news import Topic
from core.model.problems import InputError
from core.model.project import Project
from core.planning.changes.lots import split_into_lots
from core.planning.edits import change_operation
from core.project import events, kept_plans
from core.project.outcome import Outcome
from core.project.present import next_period, set_present
from core.project.updating import UnansweredError, update
from core.update.fields import FieldMerger
from core.update.last_export import import_base, remember_export
from core.update.orders import has_ended
from core.update.questions import KEEP, NONE, NUMBERS, REMOVE, Ask
from fjsp_desktop.editors.changes.timebase import convert_unit
from tests.support.imports import imported as read
from tests.support.mornings import imported, solved, updated

HEADER = "Work Order,Part,Op No,Op Description,Work Center,Order Qty,Setup Min,Run Min/Pc"
PROGRESS = ",Qty Completed,Qty Scrap,Op Status"
LATHES = [Machine("Lathe 1", centre="Turn"), Machine("Lathe 2", centre="Turn")]


def order(name="A", saw="0,0,Open", turn="0,0,Open", quantity=10, part="Shaft", time=10):
    """Sawing takes 5 + 10 min, and turning 20 + 100. A step that is None is not listed."""
    steps = [(f"10,Cut,Saw,{quantity},5,1", saw), (f"20,Face,Turn,{quantity},20,{time}", turn)]
    return "".join(f"\n{name},{part},{step},{progress}" for step, progress in steps if progress)


def export(*orders):
    return HEADER + PROGRESS + "".join(orders)


DONE = "10,0,Complete"
OTHER = "\nZ,Plate,10,Mill,Mill,1,0,5000,0,0,Open"


@pytest.fixture
def start(tmp_path):
    empty = Project(Instance([Machine("Saw"), *LATHES, Machine("Mill")], []))
    return lambda *orders: solved(imported(tmp_path, export(*orders), empty))


@pytest.fixture
def morning(tmp_path):
    def run(project, now, *orders, **answers):
        given = {(Ask[key.upper()], subject): value for key, (subject, value) in answers.items()}
        return updated(tmp_path, project, export(*orders), now, given)

    return run


def job(outcome, name="A"):
    return next(job for job in outcome.project.instance.jobs if job.name == name)


def news(outcome, topic):
    return [f"{item.subject}: {item.text}" for item in outcome.news if item.topic == topic]


def asked(outcome):
    return [(question.kind, question.subject, question.answer) for question in outcome.questions]


def typed(project, step, **values):
    return replace(project, instance=change_operation(project.instance, "A", step, **values))


def finish(outcome, name="A"):
    return max(bar.end for bar in solved(outcome.project).plan.schedule.operations if bar.job == name)


def test_an_export_that_lost_much_needs_a_confirmation(start, morning, tmp_path):
    orders = [order(name) for name in "ABCDE"]
    shop = start(*orders)
    assert asked(morning(shop, 0, *orders[:4])) == [(Ask.MISSING, "", REMOVE)]
    cut = morning(shop, 0, *orders[:2])
    assert asked(cut) == [(Ask.MISSING, "", None)] and "6 of 10" in cut.questions[0].text
    reading = import_files([tmp_path / "export.csv"], {}, import_base(shop), shop.import_profile, True)
    with pytest.raises(UnansweredError):
        update(shop, reading, 0)
    for answer, is_cancelled in ((KEEP, False), (REMOVE, True)):
        assert job(update(shop, reading, 0, {(Ask.MISSING, ""): answer}), "E").cancelled == is_cancelled


def test_an_export_that_lost_most_orders_is_doubted_also_when_the_plan_has_ended_them(start, morning):
    orders = [order(name) for name in "ABCDEFG"]
    shop = start(*orders)
    assert asked(morning(shop, 9000, *orders[:2])) == [(Ask.MISSING, "", None)]
    assert finish(morning(shop, 9000, *orders[:2], missing=("", KEEP)), "G") > 9000
    assert job(morning(shop, 9000, *orders[:2], missing=("", REMOVE)), "G").operations[-1].actual.assumed


def test_an_order_with_an_unusable_row_stays_as_it_was(start, tmp_path):
    shop = start(order(), order("B"))
    (tmp_path / "today.csv").write_text(export(order(time="#REF!"), order("B")))
    reading = import_files([tmp_path / "today.csv"], {"bad_rows": "skip"}, import_base(shop), None, True)
    result = update(shop, reading, 0)
    assert job(result) == shop.instance.jobs[0] and not result.questions and news(result, Topic.KEPT)


def test_scrap_comes_off_the_lot_that_is_least_far_on(start, morning):
    shop = start(order())
    shop = solved(replace(shop, instance=split_into_lots(shop.instance, "A", [5, 5]), plan=None))
    for _day in range(2):
        shop = morning(shop, 12, order(saw="6,2,Started")).project
        assert sorted(lot.quantity_of(lot.operations[1]) for lot in shop.instance.jobs) == [3, 5]


def test_a_machine_that_is_named_for_started_work_joins_its_centre(tmp_path):
    text = "Work Order,Op No,Work Center,Actual Machine,Minutes,Op Status\nA,10,Turn,L1,50,Started"
    shop = solved(imported(tmp_path, text))
    result = updated(tmp_path, shop, text + "\nB,10,Turn,L2,50,Started", 10).project.instance
    assert [(machine.name, machine.centre) for machine in result.machines] == [("L1", "Turn"), ("L2", "Turn")]
    assert [each.operations[0].actual.machine for each in result.jobs] == ["L1", "L2"]


def test_a_step_that_is_dropped_as_finished_is_only_assumed_and_may_return(start, morning):
    dropped = morning(start(order()), 30, order(saw=None))
    assert has_ended(job(dropped).operations[0]) and job(dropped).operations[0].actual.assumed
    back = morning(solved(dropped.project), 30, order())
    assert not news(back, Topic.DISPUTED) and finish(back) == 165


def test_an_export_that_lists_finished_steps_does_not_finish_one_by_lacking_it(start, morning):
    shop = start(order(), order("B"))
    first, second = sorted("AB", key=lambda name: finish(Outcome(shop), name))
    result = morning(shop, 15, order(second, saw=None), order(first, saw=DONE))
    assert [step.name for step in job(result, second).operations] == ["Face"]


def test_a_step_that_returns_has_what_was_typed_in_it(start, morning):
    shop = typed(start(order(), OTHER), 2, fixed=50, pin=Pin("Lathe 2"))
    for gone in (order(turn=None), order(turn="0,0,Cancelled")):
        without = morning(shop, 0, gone, OTHER)
        assert len(job(without).operations) == 1
        step = job(morning(solved(without.project), 0, order(time=11), OTHER)).operations[1]
        assert (step.fixed, step.times, step.pin) == (50, {"Turn": 11}, Pin("Lathe 2"))


def test_an_order_that_is_closed_with_open_steps_is_not_finished(tmp_path):
    text = (
        "Work Order,Order Status,Op No,Machine,Minutes,Op Status\nA,{},10,Saw,5,{}\nA,{},20,Mill,9,Open"
    ).format
    shop = solved(imported(tmp_path, text("Released", "Open", "Released")))
    closed = job(updated(tmp_path, shop, text("Closed", "Complete", "Closed"), 100))
    assert closed.cancelled and [has_ended(step) for step in closed.operations] == [True, False]


def test_a_renamed_order_keeps_its_lots_links_and_plans(start, morning):
    shop = start(order("0042"))
    instance = split_into_lots(shop.instance, "0042", [5, 5])
    waiting = Job("Set", [Operation({"Mill": 1})], after=["0042/1", "0042/2"])
    shop = solved(replace(shop, instance=replace(instance, jobs=(*instance.jobs, waiting)), plan=None))
    result = morning(kept_plans.keep(shop, "Monday").project, 0, order("42")).project
    assert [(job.name, job.lot_of) for job in result.instance.jobs[:2]] == [("42/1", "42"), ("42/2", "42")]
    assert result.instance.jobs[2].after == ("42/1", "42/2")
    assert {bar.job for bar in result.kept_plans[0].schedule.operations} == {"42/1", "42/2", "Set"}


def test_a_table_of_progress_alone_may_lose_the_zeros_too(start, tmp_path):
    text = "Order,Op No,Qty Completed,Op Status\n42,20,4,Started"
    assert job(updated(tmp_path, start(order("0042")), text, 30), "42").operations[1].pieces_done == 4


def test_the_next_order_for_a_part_is_not_taken_for_the_last_one(start, morning):
    begun = morning(start(order()), 30, order(saw=DONE, turn="1,0,Started"))
    result = morning(solved(begun.project), 500, order("B"))
    assert not asked(result) and news(result, Topic.FINISHED) and finish(result, "B") == 635


@pytest.mark.parametrize(("quantity", "answer"), [(10, None), (11, None), (50, NONE)])
def test_a_rush_order_may_come_back_under_the_erps_number(start, morning, quantity, answer):
    shop = solved(events.rush(start(order()), "Rush", "Shaft", 10, 300).project)
    today = order(), order("B", quantity=quantity)
    assert asked(morning(shop, 0, *today)) == [(Ask.SAME_ORDER, "Rush", answer)]
    same = morning(shop, 0, *today, same_order=("Rush", "B"))
    assert [job.name for job in same.project.instance.jobs] == ["A", "B"]
    assert (job(same, "B").quantity, job(same, "B").due, job(same, "B").weight) == (quantity, 300, 10)
    both = morning(shop, 0, *today, same_order=("Rush", NONE))
    assert len(both.project.instance.jobs) == 3 and not asked(morning(both.project, 0, *today))


def test_a_number_that_returns_with_the_same_work_is_asked_about(start, morning):
    done = morning(start(order(), OTHER), 200, order(saw=DONE, turn=DONE), OTHER)
    away = morning(done.project, 300, OTHER).project
    assert asked(morning(away, 400, order(), OTHER)) == [(Ask.SAME_ORDER, "A", None)]
    assert asked(morning(away, 400, order(quantity=20), OTHER)) == [(Ask.SAME_ORDER, "A", NONE)]
    assert finish(morning(away, 400, order(), OTHER, same_order=("A", NONE))) == 535
    assert news(morning(away, 400, order(), OTHER, same_order=("A", "A")), Topic.DISPUTED)


def test_renumbered_steps_keep_what_was_typed_unless_the_numbers_are_to_hold(start, morning):
    shop = typed(start(order()), 2, wait=7)
    moved = order().replace(",20,Face", ",30,Face").replace(",10,Cut", ",20,Cut")
    assert [(s.number, s.wait) for s in job(morning(shop, 0, moved)).operations] == [("20", 0), ("30", 7)]
    by_numbers = job(morning(shop, 0, moved, same_steps=("A", NUMBERS)))
    assert [(step.name, step.wait) for step in by_numbers.operations[-2:]] == [("Cut", 7), ("Face", 0)]


def test_a_second_step_of_one_name_is_no_renumbering(start, morning):
    done = morning(start(order()), 20, order(saw=DONE))
    again = morning(solved(done.project), 20, order(saw=None), "\nA,Shaft,30,Cut,Saw,10,5,1,0,0,Open")
    assert not asked(again) and finish(again) == 155


def test_describing_machines_is_not_typing(start, morning):
    shop = typed(start(order()), 2, times={"Lathe 1": 10, "Lathe 2": 10})
    assert not news(morning(shop, 0, order()), Topic.KEPT)
    assert job(morning(shop, 0, order(time=12))).operations[1].times == {"Turn": 12}


def test_a_typed_machine_stays_when_the_time_on_another_changes(start, morning):
    shop = typed(start(order()), 2, times={"Lathe 1": 10, "Mill": 30})
    assert job(morning(shop, 0, order(time=12))).operations[1].times == {"Lathe 1": 12, "Mill": 30}


def test_where_both_changed_a_value_the_news_says_so(start, morning):
    result = morning(typed(start(order()), 2, times={"Turn": 30}), 0, order(time=12))
    assert news(result, Topic.CHANGED) == ["A: 20 Face: other machines or times, in place of what was typed"]


def test_a_time_for_the_whole_lot_changes_with_the_quantity_and_is_still_the_same(tmp_path):
    text = "Work Order,Op No,Machine,Order Qty,Run Min/Lot,Op Status\nA,10,Saw,{},{},Open".format
    shop = typed(solved(imported(tmp_path, text(3, 10))), 1, times={"Saw": 20})
    assert finish(updated(tmp_path, shop, text(6, 20), 0)) == 40


@pytest.mark.parametrize("model", [Job, Operation])
def test_every_field_of_the_model_is_merged_or_is_known_not_to_be(model):
    record = Job("A", ()) if model is Job else Operation({})
    own = {"name", "operations", "lot_of", "cancelled", "unlisted"} if model is Job else set()
    own |= {"number", "pin", "actual", "pieces_done", "new_setup", "on_hold", "per"}
    merger = FieldMerger(Instance([Machine("Saw")], []))
    for name in {field.name for field in fields(model)} - own:
        value = {"Saw": 2} if isinstance(getattr(record, name), dict) else ("B",) if name == "after" else 2
        changed = replace(record, **{name: value})
        changed = replace(changed, times={"Saw": 2}) if model is Operation else changed
        assert merger.merged(record, record, changed).record == changed, name
        assert merger.merged(record, changed, record).record == changed, name


@pytest.mark.parametrize(
    ("saved", "today"), [("monday", "monday"), ("monday", "tuesday"), ("tuesday", "tuesday")]
)
def test_a_file_of_the_second_release_has_nothing_typed_but_what_was(saved, today):
    folder = Path(__file__).parents[2] / "releases" / "99434d0"
    project = load_project(folder / f"{saved}.json")[0]
    name = project.instance.jobs[5].name
    last = len(project.instance.jobs[5].operations)
    project = replace(project, instance=change_operation(project.instance, name, last, fixed=77))
    reading = read([folder / f"{today}.xlsx"], {}, import_base(project), project.import_profile, True)
    result = update(project, reading, 24)
    assert [item.subject for item in result.news if item.topic == Topic.KEPT] == [name]
    assert job(result, name).operations[-1].fixed == 77 and name not in result.project.export_digests


def test_a_deleted_step_or_order_stays_out_until_the_planner_wants_it(start, morning):
    shop = start(order(), order("B"))
    shorter = replace(shop.instance.jobs[0], operations=shop.instance.jobs[0].operations[1:])
    shop = replace(shop, instance=replace(shop.instance, jobs=(shorter,)))
    for _day in range(2):
        shop = morning(shop, 0, order(), order("B")).project
        assert [len(job.operations) for job in shop.instance.jobs] == [1]
    assert job(morning(shop, 0, order(), order("B"), same_order=("B", NONE)), "B")


def test_a_cancellation_here_outlasts_a_day_away(start, morning):
    shop = events.cancel(start(order(), OTHER), "A").project
    assert job(morning(morning(shop, 0, OTHER).project, 0, order(), OTHER)).cancelled


def test_what_was_typed_survives_a_new_unit_a_save_and_the_next_period(start, morning, tmp_path):
    shop = solved(typed(start(order(), OTHER), 2, fixed=60))
    shop = next_period(set_present(shop, 15).project).project
    save_project(
        replace(shop, instance=convert_unit(shop.instance, "s")[0], plan=None), tmp_path / "shop.json"
    )
    result = morning(load_project(tmp_path / "shop.json")[0], 0, order(saw="8,0,Started", time=11), OTHER)
    cut, face = job(result).operations
    assert (cut.pieces_done, face.fixed, face.times) == (8, 3600, {"Turn": 660})


@pytest.mark.parametrize("sizes", [None, [5, 5]])
def test_a_step_that_runs_into_the_next_period_keeps_its_typed_time(start, morning, sizes):
    shop = typed(start(order()), 2, times={"Lathe 1": 30})
    if sizes:
        shop = replace(shop, instance=split_into_lots(shop.instance, "A", sizes), plan=None)
    shop = next_period(set_present(solved(shop), 100).project).project
    result = morning(shop, 10, order(saw=DONE, turn="3,0,Started"))
    assert not news(result, Topic.CHANGED)
    assert solved(result.project).plan.schedule.makespan == 10 + 7 * 30 + (20 if sizes else 0)


def test_older_data_that_was_gone_back_to_is_not_typed(start, morning):
    monday = kept_plans.keep(solved(typed(start(order()), 2, fixed=60)), "Monday").project
    tuesday = order(quantity=20), order("B")
    back = kept_plans.go_back(morning(monday, 0, *tuesday).project, "Monday").project
    again = morning(back, 0, *tuesday)
    assert (job(again).quantity, job(again).operations[1].fixed, job(again, "B").quantity) == (20, 60, 10)


def test_a_typed_part_stays_and_new_orders_get_it(tmp_path):
    def exported(into, orders, setup):
        (tmp_path / "orders.csv").write_text(
            "Order,Part,Quantity\n" + "\n".join(f"{o},Shaft,10" for o in orders)
        )
        (tmp_path / "routings.csv").write_text(
            f"Part,Op No,Machine,Setup Min,Run Min/Pc\nShaft,10,Saw,{setup},1"
        )
        paths = [tmp_path / "orders.csv", tmp_path / "routings.csv"]
        return import_files(paths, {}, into and import_base(into), None, into is not None)

    first = exported(None, "A", 5)
    shop = remember_export(Project(first.valid_instance()), first)
    (part,) = shop.instance.parts
    slower = replace(part, operations=(replace(part.operations[0], times={"Saw": 3}),))
    shop = replace(shop, instance=replace(shop.instance, parts=(slower,)))
    result = update(shop, exported(shop, "AB", 6), 0)
    for step in (result.project.instance.parts[0].operations[0], job(result, "B").operations[0]):
        assert (step.times, step.fixed) == ({"Saw": 3}, 6)


def test_a_started_step_on_no_known_machine_is_asked_about_or_pays_a_new_setup(start, morning):
    shop = start(OTHER)
    today = order(saw=DONE, turn="4,0,Started"), OTHER
    unknown = morning(shop, 100, *today)
    assert asked(unknown) == [(Ask.RUNNING_ON, "A:20", NONE)] and finish(unknown) == 180
    told = morning(shop, 100, *today, running_on=("A:20", "Lathe 2"))
    assert job(told).operations[0].actual.machine == "Lathe 2" and finish(told) == 160


def test_a_machine_never_runs_two(start, morning, tmp_path):
    shop = start(order(saw="2,0,Started"), order("B", saw="1,0,Started"))
    assert [bool(job.operations[0].actual) for job in shop.instance.jobs] == [True, False]
    assert shop.instance.jobs[1].operations[0].new_setup
    today = order(saw="2,0,Started"), order("B", saw="5,0,Started")
    result = morning(shop, 5, *today)
    assert job(result, "B").operations[0].actual and job(result).operations[0].new_setup
    assert job(morning(shop, 5, *today, running_on=("A:10", "Saw"))).operations[0].actual
    both = {(Ask.RUNNING_ON, "A:10"): "Saw", (Ask.RUNNING_ON, "B:10"): "Saw"}
    with pytest.raises(InputError, match="cannot run both"):
        updated(tmp_path, shop, export(*today), 5, both)


def test_an_oven_runs_as_many_as_it_has_room_for(tmp_path):
    text = "Work Order,Op No,Machine,Minutes,Op Status" + "".join(
        f"\n{name},10,Oven,60,Started" for name in "ABC"
    )
    first = solved(imported(tmp_path, text, Project(Instance([Machine("Oven", capacity=2)], []))))
    for shop in (first, solved(updated(tmp_path, first, text, 30).project)):
        assert sorted(bar.end for bar in shop.plan.schedule.operations) == [60, 60, 120]


def test_a_step_that_pieces_are_sent_ahead_to_runs_beside_its_sender(start, morning):
    shop = solved(typed(start(order(turn="0,0,Open")), 1, send_ahead=2))
    for now, saw in ((12, "6,0,Started"), (20, DONE)):
        result = morning(shop, now, order(saw=saw, turn="0,0,Started"))
        cut, face = job(result).operations
        assert (cut.actual.start, face.actual.start, has_ended(face)) == (0, 7, False)
        assert finish(result) == now + 120
        shop = solved(result.project)


def test_a_hold_stops_running_work_which_then_pays_a_new_setup(start, morning):
    held = morning(start(order(saw="2,0,Started"), OTHER), 3, order(saw="4,0,On hold"), OTHER)
    step = job(held).operations[0]
    assert (step.on_hold, step.actual, step.pieces_done, job(held).cancelled) == (True, None, 4, False)
    assert news(held, Topic.HELD) == ["A: It is not planned from 10 Cut on."]
    assert finish(morning(solved(held.project), 100, order(saw="4,0,Open"), OTHER)) == 226


def test_a_hold_that_was_set_or_lifted_here_stays_so(start, morning):
    held = events.hold(start(order(), OTHER), "A").project
    result = morning(solved(held), 20, order(saw=DONE), OTHER)
    assert [step.on_hold for step in job(result).operations] == [False, True] and news(result, Topic.KEPT)
    lifted = events.lift_hold(start(order(turn="0,0,On hold")), "A").project
    assert finish(morning(solved(lifted), 0, order(turn="0,0,On hold"))) == 135


@pytest.mark.parametrize(
    ("saw", "quantities"),
    [("4,3,Started", [7, 7]), ("7,3,Complete", [None, 7]), ("10,3,Complete", [None, None])],
)
def test_scrap_lowers_the_later_steps_unless_it_is_made_again(start, morning, saw, quantities):
    result = morning(start(order()), 9, order(saw=saw))
    assert [step.quantity for step in job(result).operations] == quantities
    short = ["A: 3 of 10 were scrapped at operation 10, so the order will be 3 short."]
    assert news(result, Topic.SHORT) == (short if quantities[1] else [])


def test_scrap_is_remembered_when_its_step_is_no_longer_listed(start, morning):
    shop = morning(start(order()), 9, order(saw="4,3,Started")).project
    later = morning(solved(shop), 100, order(saw=None))
    assert finish(later) == 190 and not news(later, Topic.SHORT)
    assert job(morning(shop, 9, order(saw="4,0,Started"))).operations[1].quantity is None


def test_an_export_that_is_filtered_by_work_centre_finishes_nothing(start, morning):
    names = "ABCD"
    whole = [order(name, saw=None, part="Pin") for name in "MNOPQRSTUVWXY"]
    project = start(*(order(name) for name in names), *whole)
    today = [*(order(name, saw=None) for name in names), *whole]
    assert asked(morning(project, 0, *today)) == [(Ask.MISSING, "", None)]
    kept_on = morning(project, 0, *today, missing=("", KEEP))
    assert [step.actual for step in job(kept_on).operations] == [None, None]


def test_a_running_step_may_be_finished_on_another_machine(start, tmp_path):
    def reported(project, now, progress):
        rows = f"{HEADER}{PROGRESS},Machine\nA,Shaft,10,Cut,Saw,10,5,1,{DONE},"
        return updated(tmp_path, project, f"{rows}\nA,Shaft,20,Face,Turn,10,20,10,{progress}", now)

    running = solved(reported(start(order()), 60, "2,0,Started,Lathe 1").project)
    outcome = reported(running, 120, f"{DONE},Lathe 2")
    actual = job(outcome).operations[1].actual
    assert (actual.machine, actual.start, actual.end) == ("Lathe 2", 60, 120)
    # Eight pieces were left, which take 80 min.
    stalled = solved(reported(running, 300, "2,0,Started,Lathe 1").project)
    actual = job(reported(stalled, 400, f"{DONE},Lathe 2")).operations[1].actual
    assert (actual.machine, actual.start, actual.end) == ("Lathe 2", 300, 380)


def test_an_order_that_vanishes_is_not_called_cancelled_until_that_is_reported(start, morning, tmp_path):
    gone = morning(start(order(), OTHER), 1, OTHER)
    assert state_of_cancelled(job(gone)) is OrderState.UNLISTED
    save_project(gone.project, tmp_path / "shop.json")
    assert load_project(tmp_path / "shop.json")[0].instance == gone.project.instance

    back = job(morning(gone.project, 2, order(), OTHER))
    assert not back.cancelled and not back.unlisted
    cancelled = job(morning(gone.project, 2, order(saw="0,0,Cancelled", turn="0,0,Cancelled"), OTHER))
    assert cancelled.cancelled and state_of_cancelled(cancelled) is OrderState.CANCELLED
