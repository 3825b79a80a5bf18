"""Reads a planner's files into a shop, and keeps all that was guessed on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from core.formats.decoding import decode
from core.formats.guesses import Guess, Guesses
from core.formats.json import text as json_text
from core.formats.json.instance import read_instance, write_instance
from core.formats.json.project import read_shop
from core.formats.json.text import Json
from core.formats.research.reader import TEXT_LAYOUTS, looks_like_research_text, read_research_text
from core.formats.sheets.cells import Sheet
from core.formats.sheets.delimited import read_delimited
from core.formats.sheets.workbooks import is_workbook, read_workbook
from core.formats.source import FilePath, is_json, read_bytes, refuse
from core.formats.tables.detect.kinds import classify, column_key
from core.formats.tables.detect.splitting import find_tables
from core.formats.tables.readers.assembly import read_tables
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import sheet_hint
from core.i18n import _
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.validation import validate

_PLAIN_FJSPLIB = {"utf-8", "fjsplib", "1"}
_DOUBTS = ("due_time", "decimal", "date_order", "cannot")


@dataclass(slots=True)
class Reading:
    """What came of an import. Its guesses and tables are there also when it failed."""

    guesses: Guesses
    tables: list[Table]
    instance: Instance | None = None
    """It may be invalid; `error` then says why."""
    error: InputError | None = None

    def valid_instance(self) -> Instance:
        if self.error:
            raise self.error
        assert self.instance
        return self.instance

    def columns(self, table: Table) -> dict[int, Guess]:
        keys = {at: column_key(table, at) for at in range(len(table.roles))}
        return {at: self.guesses.made[key] for at, key in keys.items() if key in self.guesses.made}

    def statements(self) -> list[str]:
        """Every guess and note, a line each. Of the product's own workbook, only what is in doubt."""
        if not self.tables and {guess.value for guess in self.guesses.made.values()} <= _PLAIN_FJSPLIB:
            return self.guesses.notes
        own = bool(self.tables) and all(table.own for table in self.tables)
        lines = [
            str(guess)
            for key, guess in self.guesses.made.items()
            if guess.value and not key.startswith("column:") and (not own or key.startswith(_DOUBTS))
        ]
        lines += [
            str(self.guesses.made[key])
            for table in self.tables
            if own and table.rows and table.kind == "ignore" and sheet_hint(table.name) != "ignore"
            if (key := f"sheet:{table.name}") in self.guesses.made
        ]
        for table in self.tables:
            by_role: dict[str, list[str]] = {}
            for at, guess in self.columns(table).items():
                if not own or table.roles[at] == "ignore":
                    by_role.setdefault(guess.options[table.roles[at]], []).append(guess.label)
            if listed := "; ".join(f"{role} = {', '.join(headers)}" for role, headers in by_role.items()):
                lines.append(_('Columns of "{table}": {columns}').format(table=table.name, columns=listed))
        if self.instance and not own and any("machine" in table.roles for table in self.tables):
            names = ", ".join(machine.name for machine in self.instance.machines)
            lines.append(str(Problem(_("Machines"), names[:500])))
        return lines + self.guesses.notes


def import_files(
    paths: Sequence[FilePath], corrections: Mapping[str, str] | None = None, into: Instance | None = None
) -> Reading:
    """The tables of all the files make one shop, or are added to `into`. `corrections` go by `Guess.key`."""
    reading = Reading(Guesses(corrections), [])
    try:
        reading.instance = _read(paths, into, reading)
        if problems := validate(reading.instance):
            raise InputError(problems)
    except InputError as error:
        reading.error = error
    return reading


def _read(paths: Sequence[FilePath], into: Instance | None, reading: Reading) -> Instance:
    guesses, tables = reading.guesses, reading.tables
    shop = write_instance(into) if into else {}
    for path in paths:
        content = _content(path, guesses)
        if isinstance(content, dict):
            shop = _joined(shop, content, Path(path).name)
            continue
        taken = {table.name for table in tables}
        sheets = [replace(s, name=f"{Path(path).name} {s.name}") if s.name in taken else s for s in content]
        tables += find_tables(sheets, guesses)
    for table in tables:
        table.alone = len(tables) == 1
    if tables or not shop:
        classify(tables, guesses)
        if all(table.kind == "ignore" for table in tables):
            refuse(
                Path(paths[-1]).name, _("no table of routings, orders, machines or travel times was found")
            )
        shop = read_tables(tables, shop, guesses)
    if not into and not any(table.own for table in tables):
        shop.setdefault("name", Path(paths[0]).stem.encode(errors="replace").decode())
    return read_instance(shop, guesses.notes)


def _content(path: FilePath, guesses: Guesses) -> Json | list[Sheet]:
    """A whole shop, or sheets that are still to be understood."""
    data, name = read_bytes(path), Path(path).name
    if is_workbook(data):
        return read_workbook(data, name)
    text = decode(data, name, guesses)
    if is_json(path):
        return write_instance(read_shop(json_text.parse(text, name), name, guesses.notes))
    if text.lstrip().startswith(("<", "%PDF")):
        refuse(name, _("this is a web page or a document, not a table; save it as .xlsx or .csv"))
    layout = guesses.given("layout") or ""
    if layout in TEXT_LAYOUTS or (not layout and looks_like_research_text(text, name)):
        return read_research_text(text, name, guesses)
    return [read_delimited(text, name, guesses)]


def _joined(shop: Json, other: Json, name: str) -> Json:
    """Records of the same name are replaced, and the others added."""
    if not shop.get("jobs") and not shop.get("parts"):
        shop = {
            key: value for key, value in shop.items() if key not in ("time_unit", "start") or key not in other
        }
    elif "format" in other and shop.get("time_unit") != other.get("time_unit"):
        refuse(name, _("its time unit differs from the shop's"))
    elif shop.get("start") and other.get("start", shop["start"]) != shop["start"]:
        refuse(name, _("its plan starts at another time than the shop's"))
    joined = other | shop | {key: other[key] for key in ("transport",) if key in other}
    for key in ("machines", "parts", "jobs"):
        rows = {row["name"]: row for row in shop.get(key, ())}
        for row in other.get(key, ()):
            rows[row["name"]] = rows.get(row["name"], {}) | row if key == "machines" else row
        joined[key] = list(rows.values())
    return joined
