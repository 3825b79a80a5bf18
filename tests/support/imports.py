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
FIXTURES = Path(__file__).parents[1] / "core" / "formats" / "fixtures"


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


def read(*paths, into=None, **corrections):
    return import_files(paths, corrections, into).valid_instance()


def refusal(*paths, into=None, **corrections):
    error = import_files(paths, corrections, into).error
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
    """The keys of the open questions."""
    return [question.key for question in import_files(paths, corrections, into, profile).guesses.questions()]
