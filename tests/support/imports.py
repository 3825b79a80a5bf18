"""Writing a planner's files, and reading what came of them."""

import io
import zipfile
from pathlib import Path
from textwrap import dedent

import xlsxwriter

from core.formats.importer import import_files
from core.model.capabilities import Capabilities
from core.model.instance import SECONDS_PER_UNIT

PLANNER_FILES = Path(__file__).parents[1] / "planner-files"
MISREAD_FILES = Path(__file__).parents[1] / "misread-files"
ERP_FILES = Path(__file__).parents[1] / "erp-files"
SAMPLES = Path(__file__).parents[2] / "resources" / "samples"
FIXTURES = Path(__file__).parents[1] / "core" / "formats" / "fixtures"
ROUND_THE_CLOCK = ("--shifts", "always")


def text_file(folder, text, name="shop.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(dedent(text).lstrip("\n").encode(encoding))
    return path


def workbook(folder, sheets, name="shop.xlsx", finish=lambda book: None):
    path = folder / name
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        finish(book)
    return path


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def imported(paths, corrections=None, into=None, profile=None, is_update=False):
    """As `import_files`, but the shop works round the clock, and the suggested code page is confirmed."""
    corrections = dict(corrections or {})
    while True:
        reading = import_files(paths, corrections, into, profile, is_update)
        answers = {
            question.key: next(iter(question.options))
            for question in reading.guesses.questions()
            if question.key.partition(":")[0] in ("shifts", "encoding")
        }
        if not answers:
            return reading
        corrections |= answers


def read(*paths, into=None, **corrections):
    return imported(paths, corrections, into).valid_instance()


def refusal(*paths, into=None, **corrections):
    error = imported(paths, corrections, into).error
    assert error is not None, "it was not refused"
    return str(error)


def routings(instance):
    """With machines by their position, so that names do not count."""
    number = {machine.name: at for at, machine in enumerate(instance.machines, 1)}
    return [
        [{number[m]: time for m, time in step.times.items()} for step in job.operations]
        for job in instance.jobs
    ]


def minutes(instance):
    """Each step's whole length: | between jobs, > between steps and / between machines."""
    can, scale = Capabilities(instance), SECONDS_PER_UNIT[instance.time_unit] / 60_000
    return " | ".join(
        " > ".join(
            "/".join(f"{can.work(job, step, machine).length * scale:g}" for machine in can.machines_for(step))
            for step in job.operations
        )
        for job in instance.jobs
    )


def questions(*paths, into=None, profile=None, **corrections):
    """The keys of the open questions, but for those that `imported` answers."""
    return [question.key for question in imported(paths, corrections, into, profile).guesses.questions()]
