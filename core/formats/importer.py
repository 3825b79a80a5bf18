"""Reads a planner's files into a shop, and keeps all that was guessed or has to be asked on the way."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from core.formats import profiles
from core.formats.components import with_components
from core.formats.decoding import decode
from core.formats.floors.fitting import with_plant
from core.formats.floors.lif import is_lif, read_lif
from core.formats.floors.opentcs import is_opentcs, read_opentcs
from core.formats.floors.plant import Plant
from core.formats.guesses import Guess, Guesses, QuestionError, listed
from core.formats.json import text as json_text
from core.formats.json.project import read_shop
from core.formats.json.text import Json
from core.formats.listed_machines import with_listed_machines
from core.formats.merging import OlderKeys, joined
from core.formats.report import ExportReport
from core.formats.research.reader import (
    TEXT_LAYOUTS,
    ResearchShop,
    ask_about_fleet,
    looks_like_research_text,
    read_research_text,
)
from core.formats.running import with_running
from core.formats.sheets.cells import Sheet
from core.formats.sheets.delimited import read_delimited
from core.formats.sheets.workbooks import is_workbook, read_workbook
from core.formats.source import FilePath, is_json, read_bytes, refuse
from core.formats.tables.bad_rows import read_usable_rows
from core.formats.tables.fields import FIELDS
from core.formats.tables.layout.splitting import find_tables
from core.formats.tables.matching.classify import classify_tables
from core.formats.tables.readers.all_tables import read_tables
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import meaning_of
from core.formats.working_hours import with_working_hours
from core.i18n import _, ngettext
from core.model.instance import Instance
from core.model.problems import InputError
from core.model.project import ImportProfile, Project
from core.model.validation import validate


@dataclass(slots=True)
class Reading:
    """What came of an import. Its guesses and tables are there also when it failed."""

    guesses: Guesses
    tables: list[Table] = field(default_factory=list)
    instance: Instance | None = None
    """It may be invalid; `error` then says why. None while a question is open."""
    error: InputError | None = None
    report: ExportReport = field(default_factory=ExportReport)
    """What the tables said of each order and step, finished ones included."""
    set_aside: frozenset[str] = frozenset()
    """The orders that the tables list, but in a row that cannot be used. `report` does not have them."""
    profile: ImportProfile | None = None
    """The profile that was passed in, with this import's answers."""
    provisional: Instance | None = None
    """While questions are open: the shop as it would be with a likely answer to each, for showing only."""

    def valid_instance(self) -> Instance:
        """Returns the shop, or raises the import's error."""
        if self.error:
            raise self.error
        assert self.instance
        return self.instance

    def project(self, instance: Instance, into: Project | None = None) -> Project:
        """Returns the imported shop with this import's answers, and with the goal that its settings name."""
        project = replace(into or Project(instance), instance=instance, import_profile=self.profile)
        objective = self.report.objective or project.settings.objective
        return replace(project, settings=replace(project.settings, objective=objective))

    def unused(self, corrections: Iterable[str]) -> list[str]:
        """Returns the keys of the corrections that nothing in the files called for."""
        return [key for key in corrections if not self.guesses.is_corrected(key)]

    def columns(self, table: Table) -> dict[int, Guess]:
        """Returns the guess about each of the table's columns."""
        keys = {at: table.column_key(at) for at in range(len(table.roles))}
        return {at: self.guesses.made[key] for at, key in keys.items() if key in self.guesses.made}

    def assumptions(self, routine: bool = False) -> list[Guess]:
        """Returns the guesses that are worth a look, or else the routine ones, without those for columns."""
        return [
            guess
            for key, guess in self.guesses.made.items()
            if guess.value is not None and guess.routine == routine and not key.startswith("column:")
        ]

    def statements(self, everything: bool = False) -> list[str]:
        """Returns a line for each guess that is worth a look, for the columns left out, and for each note."""
        guesses = self.assumptions() + (self.assumptions(routine=True) if everything else [])
        lines = [str(guess) for guess in guesses if everything or not self.guesses.is_corrected(guess.key)]
        return lines + self.left_out(everything) + self.guesses.notes

    def left_out(self, all_roles: bool = False) -> list[str]:
        """Returns for each table, the columns that hold something and are not read."""
        lines = []
        for table in self.tables:
            by_role: dict[str, list[str]] = {}
            for at, guess in self.columns(table).items():
                # A machine's long name is not kept, but other tables may call it by that.
                is_alias = table.kind == "machines" and meaning_of(table.headers[at]) == "name"
                unread = table.roles[at] == "ignore" and not is_alias and table.sample(at)
                if guess.value and (all_roles or unread):
                    by_role.setdefault(_(FIELDS[table.roles[at]].label), []).append(guess.label)
            if columns := "; ".join(f"{role} = {listed(headers, 30)}" for role, headers in by_role.items()):
                lines.append(_('Columns of "{table}": {columns}').format(table=table.name, columns=columns))
        return lines


def import_files(
    paths: Sequence[FilePath],
    corrections: Mapping[str, str] | None = None,
    into: Instance | None = None,
    profile: ImportProfile | None = None,
    is_update: bool = False,
) -> Reading:
    """Makes one shop of all the files' tables, or adds them to `into`.

    `corrections` go by `Guess.key`, and before the answers that `profile` has for tables with these headers.
    An update decides for itself what becomes of unlisted orders, and may find that every order is over.
    """
    implied = {"other_jobs": "keep"} if is_update else {}
    reading = Reading(Guesses({**(corrections or {}), **implied}), profile=profile)
    try:
        reading.instance = _read(paths, into, reading, is_update)
        problems = validate(reading.instance)
        if is_update and reading.report.orders and not reading.instance.jobs:
            problems = [problem for problem in problems if problem.path != ("jobs",)]
        if problems:
            raise InputError(problems)
        if not is_update:
            reading.instance = with_running(reading.instance, reading.report, reading.guesses)
            reading.instance = with_components(reading.instance, into, reading.report, reading.guesses)
    except InputError as error:
        reading.error = error
    if questions := reading.guesses.questions():
        # Any other fault may come of an answer that was only assumed.
        reading.provisional = None if reading.error else reading.instance
        reading.instance = None
        reading.error = QuestionError(questions)
    reading.profile = profiles.profile_of(
        reading.tables, reading.guesses, profile, reading.report.has_progress
    )
    return reading


def _read(paths: Sequence[FilePath], into: Instance | None, reading: Reading, is_update: bool) -> Instance:
    guesses = reading.guesses
    tables = reading.tables
    older_keys = OlderKeys()
    shop = older_keys.write(into) if into else {}
    research = None
    has_whole_shops = False
    plant = None
    for path in paths:
        name = Path(path).name
        content = _content(path, guesses, reading.profile, len(paths) > 1)
        has_whole_shops |= isinstance(content, Instance | ResearchShop)
        if isinstance(content, Instance):
            shop = joined(shop, older_keys.write(content), name)
        elif isinstance(content, ResearchShop):
            shop = joined(shop, content.shop, name)
            research = content
        elif isinstance(content, Plant):
            if plant:
                refuse(name, _("a shop has one floor, and another layout was given already"))
            plant = content
        else:
            tables += _tables_of(content, name, reading)
    if plant and not (tables or shop.get("machines")):
        refuse(plant.file, _("this is a floor layout; add it to a shop that has its machines"))
    for table in tables:
        table.alone = len(tables) == 1
    if tables or not shop:
        if reading.profile:
            profiles.recall(reading.profile, tables, guesses)
        classify_tables(tables, shop, guesses)
        if all(table.kind == "ignore" for table in tables):
            refuse(
                Path(paths[-1]).name, _("no table of routings, orders, machines or travel times was found")
            )
        if into and not has_whole_shops and (described := with_listed_machines(into, tables)) is not into:
            if is_update:
                cause = _(
                    "the plan knows these work centres as single machines; import the table of machines "
                    "into the shop and solve it first, and then update"
                )
                refuse(Path(paths[-1]).name, cause)
            into = described
            shop = older_keys.write(into)
        read = partial(read_tables, tables, shop, guesses, older_keys)
        reading.report, left_out = read_usable_rows(tables, shop, guesses, read)
        reading.set_aside = frozenset(left_out.faulty.values())
        _note_idle_steps(shop, reading)
    if research:
        ask_about_fleet(research, shop, guesses)
    if not into and not any(table.own for table in tables):
        shop.setdefault("name", Path(paths[0]).stem.encode(errors="replace").decode())
    instance = older_keys.read(shop, guesses.notes)
    if plant:
        instance = with_plant(instance, plant)
    return with_working_hours(instance, into, tables, reading.report.orders, guesses)


def _content(
    path: FilePath, guesses: Guesses, profile: ImportProfile | None, among_others: bool
) -> Instance | ResearchShop | Plant | list[Sheet]:
    """A whole shop, a floor layout, or sheets that are still to be understood."""
    data = read_bytes(path)
    name = Path(path).name
    if is_workbook(data):
        return read_workbook(data, name)
    if is_opentcs(data):
        return read_opentcs(data, name, guesses)
    if profile:
        profiles.recall_file(profile, guesses, name, data)
    text = decode(data, name, guesses, may_ask=not is_json(path), among_others=among_others)
    if is_json(path):
        document = json_text.parse(text, name)
        if is_lif(document):
            return read_lif(document, name, guesses)
        return read_shop(document, name, guesses.notes)
    if text.lstrip().startswith(("<", "%PDF", "{\\rtf")):
        refuse(name, _("this is a web page or a document, not a table; save it as .xlsx or .csv"))
    layout = guesses.given("layout") or ""
    if layout in TEXT_LAYOUTS or (not layout and looks_like_research_text(text, name)):
        return read_research_text(text, name, guesses)
    return [read_delimited(text, name, guesses)]


def _tables_of(sheets: list[Sheet], file: str, reading: Reading) -> list[Table]:
    taken = {table.name for table in reading.tables}
    sheets = [
        replace(sheet, name=f"{file} {sheet.name}") if sheet.name in taken else sheet for sheet in sheets
    ]
    if reading.profile:
        for sheet in sheets:
            profiles.recall_header_row(reading.profile, reading.guesses, sheet.name, sheet.rows)
    return find_tables(sheets, file, reading.guesses)


def _note_idle_steps(shop: Json, reading: Reading) -> None:
    """A step of no length is legal, but in an export it is more often a time that was not read."""
    if any(table.own for table in reading.tables):
        return
    idle = [
        job["name"]
        for job in shop["jobs"]
        if job["name"] in reading.report.orders
        for step in job["operations"]
        if not any(step["times"].values()) and not any(map(step.get, ("fixed", "fixed_by_machine", "wait")))
    ]
    if idle:
        text = ngettext(
            "{count} step takes no time at all, in: {names}",
            "{count} steps take no time at all, in: {names}",
            len(idle),
        )
        reading.guesses.note("", text, count=len(idle), names=listed(list(dict.fromkeys(idle))))
