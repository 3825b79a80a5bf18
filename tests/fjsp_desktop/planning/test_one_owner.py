"""Each command does the same in the window and in `fjsp`, and loses nothing that happens under it."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtWidgets import QComboBox, QLineEdit, QRadioButton, QTableView

from core import Machine, Settings
from core.formats.files import load_project, save_project
from core.model.project import Project
from core.project import by_hand, events, present
from fjsp_desktop.cli.main import main
from fjsp_desktop.common.forms import QuantityBox
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.planning import context
from fjsp_desktop.window.import_export import ImportExport
from tests.support.plans import numbered_plan
from tests.support.workbench import Bench, answering, enter

EXPORT = "Order,Op,Work centre,Run h/pc,Qty,Status\nWO-3,10,Mill,1,2,Open\n"
LIMITS = ["--generations", "2", "--threads", "1"]


def monday(hour):
    return datetime(2027, 1, 11, hour)


def shop():
    """`numbered_plan` with a second lathe, which is idle."""
    plan = numbered_plan()
    lathe, mill = plan.instance.machines

    def with_choice(owner):
        turn, slot = owner.operations
        return replace(owner, operations=[replace(turn, times={"Lathe": 1, "Spare": 1}), slot])

    instance = replace(
        plan.instance,
        machines=[lathe, mill, Machine("Spare", shifts=lathe.shifts)],
        jobs=[with_choice(job) for job in plan.instance.jobs],
        parts=[with_choice(part) for part in plan.instance.parts],
    )
    return Project(
        instance, plan=replace(plan, instance=instance), settings=Settings(generations=2, threads=1)
    )


def form(*moments, choice=None, number=None, name=None, tick=None):
    def fill(dialog, qtbot):
        if choice:
            dialog.findChild(QComboBox).setCurrentText(choice)
        for field, moment in zip(dialog.findChildren(MomentEdit), moments, strict=False):
            field.set_moment(moment)
        if tick:
            next(
                own for own in dialog.findChildren(QRadioButton) if tick in own.text().replace("&", "")
            ).click()
        if number:
            dialog.findChild(QuantityBox).setValue(number)
        if name:
            next(own for own in dialog.findChildren(QLineEdit) if own.parent() is dialog).setText(name)
        qtbot.waitUntil(dialog.ok.isEnabled, timeout=30_000)

    return fill


def type_progress(dialog, _qtbot):
    dialog.findChild(MomentEdit).set_moment(3)
    model = dialog.findChild(QTableView).model()
    model.setData(model.index(0, 5), "1 on Spare")


def rush_promise(dialog, qtbot):
    dialog.quantity.setValue(3)
    dialog.has_date.setChecked(True)
    dialog.date.set_moment(monday(14))
    qtbot.waitUntil(lambda: dialog.basis.text().startswith("With other work"), timeout=30_000)


def at_three(project):
    return present.set_present(project, 3).project


BREAKDOWN = form(monday(11), datetime(2027, 1, 13, 8), choice="Lathe")
# The menu's entry, what is entered, the arguments of `fjsp`, and the project before.
COMMANDS = [
    ("Set the present time", form(3), "change --now 3", None),
    ("Mark as started", form(6), "change --started WO-2 1 6", None),
    ("Mark as finished", form(5, 7), "change --finished WO-2 1 5 7", None),
    ("Mark as not started", None, "change --not-started WO-2 1", lambda p: present.set_present(p, 6).project),
    ("Enter progress in a table", type_progress, "change --now 3 --progress WO-1 1 1_on_Spare", None),
    ("Pin to machine and time", None, "change --pin WO-2 1", None),
    ("Pin to machine only", None, "change --pin-machine WO-2 1", None),
    ("Unpin", None, "change --unpin WO-2 1", lambda p: by_hand.pin(p, ("WO-2", 1), True).project),
    ("Freeze the plan until", form(6), "change --freeze 6", None),
    ("Unfreeze", None, "change --unfreeze", lambda p: by_hand.freeze(p, 6).project),
    ("Move to", form(1, choice="Spare"), "change --move WO-2 1 Spare 1", None),
    (
        "Add a breakdown",
        BREAKDOWN,
        "change --breakdown Lathe 2027-01-11T11:00 2027-01-13T08:00 --take-off WO-1 1",
        at_three,
    ),
    (
        "Add a rush order",
        form(monday(15), number=2, name="R"),
        "change --rush R Shaft 2 2027-01-11T15:00",
        None,
    ),
    ("Hold or cancel a job", form(choice="WO-1", tick="Cancel"), "change --cancel WO-1", None),
    ("Hold or cancel a job", form(choice="WO-1", tick="on hold"), "change --hold WO-1", None),
    ("Work this Saturday", form(), "change --overtime Lathe 2027-01-16T08:00 2027-01-16T16:00", None),
    ("Split into lots", form(), "change --split WO-2 2+1", None),
    ("Join lots", form(), "change --join WO-1", lambda p: events.split(p, "WO-1", [2, 2]).project),
    ("Start the next period", form(3), "change --now 3 --next-period", None),
    ("Keep this plan", form(name="Mine"), "change --keep Mine", None),
    ("Why is it late?", form(), "late WO-2 --remedy 1", None),
    ("When can I promise an order?", rush_promise, "promise Shaft 3 --by 2027-01-11T14:00 LIMITS", None),
    ("Replan from now", form(3), "replan --now 3 LIMITS", lambda p: events.cancel(p, "WO-1").project),
    ("Update from an export", form(3), "update export.csv --now 3 --other-jobs keep LIMITS", None),
    ("Solve", None, "solve LIMITS", lambda p: replace(p, plan=None)),
]


@pytest.fixture
def bench(qtbot, user, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "export.csv").write_text(EXPORT)
    return Bench(qtbot, shop().plan, engine=True)


def begin(bench, qtbot, user, entry, fill):
    """Runs a menu's entry with WO-2's first step selected. A search is then still running."""
    if bench.project.plan:
        bench.chart.select("WO-2", 1)
    if entry.startswith("Update"):
        user.files.append("export.csv")
    if fill:
        answering(lambda dialog: (fill(dialog, qtbot), enter(dialog)))
    if entry in ("Solve", "Improve"):
        getattr(bench.runner, entry.lower())()
    elif entry.startswith("Update"):
        bench.workbench.commands.update.trigger()
    else:
        bench.run(entry)


def finish(bench, qtbot):
    qtbot.waitUntil(lambda: not bench.runner.running, timeout=30_000)


def test_each_command_is_one_undo_step_and_gives_the_same_project_as_fjsp(bench, qtbot, user, tmp_path):
    for entry, fill, arguments, prepare in COMMANDS:
        before = prepare(shop()) if prepare else shop()
        save_project(before, tmp_path / "shop.json")
        command, *flags = [
            word.replace("_", " ") for word in arguments.replace("LIMITS", " ".join(LIMITS)).split()
        ]
        assert main([command, "shop.json", *flags, "--save", "fjsp.json", "--force"]) == 0, entry
        bench.document.reset(before)
        begin(bench, qtbot, user, entry, fill)
        finish(bench, qtbot)
        save_project(bench.project, tmp_path / "window.json")
        assert load_project(tmp_path / "window.json") == load_project(tmp_path / "fjsp.json"), entry
        assert bench.document.undo_stack.count() == 1, entry
        bench.document.undo_stack.undo()
        assert bench.project == before, entry


def with_quantity(instance, quantity):
    first, *others = instance.jobs
    return replace(instance, jobs=[replace(first, quantity=quantity), *others])


def theirs():
    return replace(shop(), instance=replace(shop().instance, name="Theirs"))


SEARCHES = [
    ("Solve", None),
    ("Improve", None),
    ("Replan from now", form(3)),
    ("Update from an export", form(3)),
]


@pytest.mark.parametrize(("entry", "fill"), SEARCHES)
def test_an_edit_an_undo_or_a_reload_under_a_search_loses_nothing(bench, qtbot, user, entry, fill):
    document, now = bench.document, 3 if fill else None
    start = events.cancel(shop(), "WO-2").project

    def under_search(interfere):
        document.reset(shop())
        document.apply("Cancel", start)
        begin(bench, qtbot, user, entry, fill)
        assert bench.runner.running
        interfere()
        finish(bench, qtbot)

    under_search(lambda: document.edit("Quantity", with_quantity(document.instance, 9)))
    assert (document.instance.jobs[0].quantity, document.instance.now) == (9, now)
    assert bench.project.plan != start.plan and bench.project.plan_is_out_of_date
    assert document.undo_stack.count() == 3
    if fill:
        document.undo_stack.undo()
        assert not bench.project.plan_is_out_of_date and document.instance.now == 3
        document.undo_stack.undo()
        assert bench.project == start

    under_search(document.undo_stack.undo)
    assert document.instance == (start.instance if fill else shop().instance)

    under_search(lambda: document.reset(theirs()))
    assert bench.project == theirs() and not document.modified


def test_an_edit_an_undo_or_a_reload_while_a_command_is_worked_out_loses_nothing(
    bench, qtbot, user, monkeypatch
):
    document, interferences = bench.document, []
    perform = document.perform

    def slowly(task):
        outcome = task()
        if interferences:
            interferences.pop()()
        return outcome

    monkeypatch.setattr(document, "perform", lambda text, command, _work=None: perform(text, command, slowly))
    kinds = {
        "Edited": lambda: document.edit("Rename", replace(document.instance, name="Edited")),
        "": document.undo_stack.undo,
        "Theirs": lambda: document.reset(
            replace(bench.project, instance=replace(document.instance, name="Theirs"))
        ),
    }
    for entry, fill, arguments, prepare in COMMANDS:
        if not arguments.startswith("change"):
            continue
        for name, interfere in kinds.items():
            document.reset(prepare(shop()) if prepare else shop())
            document.configure("Seed", seed=7)
            interferences.append(interfere)
            begin(bench, qtbot, user, entry, fill)
            assert not interferences and document.instance.name == name, entry
            assert bench.project.settings.seed == (7 if name else 0), entry
            # Moving and freezing need a current plan, and say so once the data has changed under them.
            if not (name and entry in ("Move to", "Freeze the plan until")):
                assert document.undo_stack.undoText() not in ("", "Rename", "Seed"), entry


def test_a_dialog_does_not_undo_a_search_that_ended_behind_it(window, qtbot, user, tmp_path):
    (tmp_path / "more.csv").write_text("Order,Op,Work centre,Run h/pc,Qty\nWO-3,10,Mill,1,2\n")
    user.files.append(tmp_path / "more.csv")
    entries = {action.text().replace("&", ""): action for action in window.workbench.plan_actions if action}
    for open_dialog in (entries["Split into lots…"].trigger, entries["Work this Saturday…"].trigger, None):
        window.document.reset(replace(shop(), plan=None))

        def confirm(dialog):
            qtbot.waitUntil(lambda: not window.runner.running and dialog.ok.isEnabled(), timeout=200_000)
            dialog.ok.click()

        window.runner.solve()
        answering(confirm)
        (open_dialog or window.findChild(ImportExport).import_into_shop)()
        assert window.document.project.plan is not None and window.document.instance != shop().instance


def test_loading_theirs_while_a_pin_is_worked_out_pins_in_their_shop(
    window, qtbot, user, tmp_path, monkeypatch
):
    save_project(shop(), path := tmp_path / "shop.json")
    window.session.open(path)
    save_project(theirs(), path)
    user.answers = ["Load theirs"]

    def wait_for(_parent, _text, task):
        outcome = task()
        window.session.offer_reload()
        return outcome

    monkeypatch.setattr(context, "wait_for", wait_for)
    monkeypatch.setattr(context.PlanContext, "quick", False)
    window.workbench.chart_area.chart.select("WO-2", 1)
    next(own for own in window.workbench.chart_area.chart.actions() if own.shortcut() == "P").trigger()
    assert window.document.instance.name == "Theirs" and window.document.instance.jobs[1].operations[0].pin


def test_a_move_that_costs_is_offered_a_repair_as_in_fjsp(bench, qtbot, user, tmp_path):
    save_project(shop(), tmp_path / "shop.json")
    move = ["--move", "WO-2", "1", "Lathe", "0", "--repair", *LIMITS]
    assert main(["change", "shop.json", *move, "--save", "fjsp.json"]) == 0
    bench.document.reset(shop())
    begin(bench, qtbot, user, "Move to", form(0, choice="Lathe"))
    offer = bench.workbench.chart_area.offer
    assert "Becomes late: WO-1." in bench.said and offer.isVisible()
    offer.click()
    finish(bench, qtbot)
    assert (bench.slot("WO-2", 1), bench.slot("WO-1", 1)) == (("Lathe", 0, 4), ("Spare", 0, 5))
    assert bench.said.startswith("Replanned around WO-2") and not offer.isVisible()
    assert bench.project.plan == load_project(tmp_path / "fjsp.json")[0].plan
